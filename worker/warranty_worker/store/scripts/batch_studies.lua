#!lua flags=no-writes
-- The next studies of a batch after a time of creation, with their results: no more once those pass `most_bytes`.
local id, tenant, after, most_studies, most_bytes = unpack(ARGV)
if call('HGET', batch_key_of(id), 'tenant') ~= tenant then return nil end

local studies, room = {}, tonumber(most_bytes)
for _, study_id in ipairs(call('ZRANGE', members_of(tenant, id), '(' .. after, '+inf', 'BYSCORE', 'LIMIT', 0, most_studies)) do
  local values = call('HMGET', key_of(study_id), unpack(RECORD_FIELDS))
  table.insert(studies, {study_id, values})
  room = room - #(values[#values] or '')
  if room < 0 then break end
end
return studies
