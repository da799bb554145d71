-- No flags, as for submit.lua. Accepts a whole batch from its draft, in one step. Returns the outcome, its summary, a wait.
-- After the batch's own arguments come each study's id, reference and room, which is empty for one that has failed.
-- Its studies all bear its format and needs, since whoever ends one of them may have to end the batch.
local post, rest = read_post()
local id, tenant, refused, size, room = post.id, post.tenant, given(ARGV[rest]), (#ARGV - rest) / 3, 0
for place = rest + 3, #ARGV, 3 do room = room + (tonumber(ARGV[place]) or 0) end

if call('EXISTS', batch_key_of(id)) == 1 then return {'accepted', batch_summary(id), 0} end
local refusal = objection(post, batch_key_of, size, room)
if refusal then return refusal[1] == 'repeat' and {'repeat', batch_summary(refusal[2]), 0} or refusal end
if call('SCARD', draft_of(id)) < size then return {'no_draft', '', 0} end

local first = admit(post, size, room)
now = math.max(now, first + size - 1)
local batch = {
  id = id, key = batch_key_of(id), tenant = tenant, created = whole(first), reference = post.reference,
  needs = post.needs,
}
call('HSET', batch.key, 'size', size, 'labels', post.labels, unpack(first_fields(batch, post.format)))
if refused then call('HSET', batch.key, 'refused', refused) end
keep_key(batch, post)
for _, list in ipairs(batch_lists_of(batch)) do call('ZADD', list, batch.created, id) end
call('ZADD', OPEN_BATCHES, batch.created, id)
move_batch(batch, 'queued')

-- The store answers nobody else meanwhile, so each list gets its studies a thousand to a command.
local pending, failed, line = {}, 0, line_of(tenant, post.needs)
local function add(list, score, study_id)
  local entries = pending[list] or {}
  entries[#entries + 1], entries[#entries + 2] = score, study_id
  pending[list] = entries
end

for index = 0, size - 1 do
  local study_id, reference, own_room = unpack(ARGV, rest + 1 + 3 * index, rest + 3 + 3 * index)
  local study = {
    kind = post.kind, tenant = tenant, batch = id, created = whole(first + index), reference = given(reference),
    needs = post.needs, room = given(own_room),
  }
  local status, fields = study.room and 'queued' or 'failed', first_fields(study, post.format)
  if status == 'failed' then
    fields[#fields + 1], fields[#fields + 2], failed = 'finished', whole(now), failed + 1
  else
    add(waiting_of(study.kind, study.needs), study.created, study_id)
    add(line, place_in_line(study), study_id)
  end
  call('HSET', key_of(study_id), 'status', status, 'attempts', '0', unpack(fields))
  for _, list in ipairs(lists_of(study)) do
    add(list, study.created, study_id)
    add(list .. ':' .. status, study.created, study_id)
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
  open_line(tenant, post.needs)
  dispatch(tenant)
end
return {'accepted', batch_summary(id), time_for(tenant, post.kind, queued_of(tenant, post.kind))}
