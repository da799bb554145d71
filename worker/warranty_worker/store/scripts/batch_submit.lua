-- No flags, as for submit.lua. Accepts a whole batch from its draft, in one step. Returns the outcome, its summary, a wait.
-- After the batch's own arguments come each study's id, reference and first status.
local id, tenant, key, fingerprint, reference, labels, most_queued, room, shared = unpack(ARGV, 1, 9)
local size = (#ARGV - 9) / 3

if call('EXISTS', batch_key_of(id)) == 1 then return {'accepted', batch_summary(id), 0} end
local refusal = objection(tenant, key, fingerprint, batch_key_of, size, most_queued, room)
if refusal then return refusal[1] == 'repeat' and {'repeat', batch_summary(refusal[2]), 0} or refusal end
if call('SCARD', draft_of(id)) < size then return {'no_draft', '', 0} end

local first = take_times(size, shared)
now = math.max(now, first + size - 1)
local batch = {
  id = id, key = batch_key_of(id), tenant = tenant, created = whole(first), reference = reference ~= '' and reference,
}
call('HSET', batch.key, 'format', FORMAT, 'tenant', tenant, 'created', batch.created, 'size', size, 'labels', labels)
if batch.reference then call('HSET', batch.key, 'reference', reference) end
keep_key(batch, key, fingerprint)
for _, list in ipairs(batch_lists_of(batch)) do call('ZADD', list, batch.created, id) end
call('ZADD', OPEN_BATCHES, batch.created, id)
move_batch(batch, 'queued')

-- The store answers nobody else meanwhile, so each list gets its studies a thousand to a command.
local pending, failed = {}, 0
local function add(list, score, study_id)
  local entries = pending[list] or {}
  entries[#entries + 1], entries[#entries + 2] = score, study_id
  pending[list] = entries
end

for index = 0, size - 1 do
  local study_id, own_reference, status = unpack(ARGV, 10 + 3 * index, 12 + 3 * index)
  local created = whole(first + index)
  local fields = {'format', FORMAT, 'tenant', tenant, 'batch', id, 'created', created, 'status', status, 'attempts', '0'}
  if own_reference ~= '' then fields[#fields + 1], fields[#fields + 2] = 'reference', own_reference end
  if status == 'failed' then
    fields[#fields + 1], fields[#fields + 2], failed = 'finished', whole(now), failed + 1
  else
    add(WAITING, created, study_id)
    add(line_of(tenant), place_in_line({created = created, batch = id}), study_id)
  end
  call('HSET', key_of(study_id), unpack(fields))
  for _, list in ipairs(lists_of({tenant = tenant, batch = id, reference = own_reference ~= '' and own_reference})) do
    add(list, created, study_id)
    add(list .. ':' .. status, created, study_id)
  end
end
for list, entries in pairs(pending) do
  for start = 1, #entries, 2000 do call('ZADD', list, unpack(entries, start, math.min(start + 1999, #entries))) end
end

call('UNLINK', draft_of(id))
call('ZREM', DRAFTS, id)
count('accepted', size)
count('failed', failed)
count('batches:accepted')
if failed == size then
  finish_batch(batch, 'succeeded')
else
  call('SADD', TENANTS, tenant)
  dispatch(tenant)
end
return {'accepted', batch_summary(id), time_for(tenant, queued_of(tenant))}
