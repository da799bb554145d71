#!lua flags=no-writes
-- The newest jobs of a list that were created before a given time, each as its id and summary. A filter that the
-- list's name does not hold is applied here, to a bounded stretch: the second value is then where to go on from.
local kind, list, before, size, batch, finished_after = unpack(ARGV)
local is_filtered = batch ~= '' or finished_after ~= ''
local stretch = is_filtered and 1000 or tonumber(size)

local function is_wanted(id)
  local own_batch, finished = unpack(call('HMGET', key_of(id), 'batch', 'finished'))
  return (batch == '' or own_batch == batch)
    and (finished_after == '' or (finished and tonumber(finished) > tonumber(finished_after)))
end

local ids = call('ZRANGE', list_of(list, kind), '(' .. before, '-inf', 'BYSCORE', 'REV', 'LIMIT', 0, stretch)
local page = {}
for _, id in ipairs(ids) do
  if not is_filtered or is_wanted(id) then
    table.insert(page, {id, call('HMGET', key_of(id), unpack(RECORD_FIELDS, 1, #RECORD_FIELDS - 1))})
    if #page == tonumber(size) then return {page, false} end
  end
end
return {page, #ids == stretch and call('HGET', key_of(ids[#ids]), 'created')}
