#!lua flags=no-writes
-- The newest studies of a list that were created before a given time, each as its id and summary.
local list, before, size = unpack(ARGV)
local ids = call('ZRANGE', PREFIX .. 'list:' .. list, '(' .. before, '-inf', 'BYSCORE', 'REV', 'LIMIT', 0, size)
local page = {}
for _, id in ipairs(ids) do
  table.insert(page, {id, call('HMGET', key_of(id), unpack(SUMMARY))})
end
return page
