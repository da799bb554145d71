-- No flags: a store that is out of memory stops this script at its first write, but still answers a repeat.
-- Returns the outcome, an id or the time of creation, and the expected wait.
local id, tenant, key, fingerprint, reference, labels, terms, request, most_queued, room, shared = unpack(ARGV)

local resent = call('HGET', key_of(id), 'created')
if resent then return {'accepted', resent, 0} end
local refusal = objection(tenant, key, fingerprint, key_of, 1, most_queued, room)
if refusal then return refusal end

local created = whole(take_times(1, shared))
local study = {id = id, key = key_of(id), tenant = tenant, created = created, reference = reference ~= '' and reference}

-- Format 1 holds it, so a release that knows no batches can read it.
call('HSET', study.key, 'format', 1, 'tenant', tenant, 'created', created,
  'labels', labels, 'terms', terms, 'request', request)
if study.reference then call('HSET', study.key, 'reference', reference) end
keep_key(study, key, fingerprint)
for _, list in ipairs(lists_of(study)) do call('ZADD', list, created, id) end
enqueue(study, 0)
join_line(study)
dispatch(tenant)
count('accepted')
return {'accepted', created, expected_wait(tenant, id)}
