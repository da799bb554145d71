-- No flags: a store that is out of memory stops this script at its first write, but still answers a repeat.
-- Returns the outcome, an id or the time of creation, and the expected wait.
local id, tenant, key, fingerprint, reference, labels, terms, request, most_queued, room, shared = unpack(ARGV)
local keys = PREFIX .. 'keys:' .. tenant

local resent = call('HGET', key_of(id), 'created')
if resent then return {'accepted', resent, 0} end
if key ~= '' then
  local earlier = call('HGET', keys, key)
  if earlier then
    return {call('HGET', key_of(earlier), 'fingerprint') == fingerprint and 'repeat' or 'key_reused', earlier, 0}
  end
end
local queued = call('ZCARD', PREFIX .. 'list:' .. tenant .. ':queued')
if queued >= tonumber(most_queued) then return {'queue_full', id, time_for(tenant, queued)} end
if room ~= '' and call('ZCARD', WAITING) >= tonumber(room) then return {'disk_full', id, 0} end

-- No two studies share a time of creation, so it orders the queue and marks a place in a list.
local created = whole(math.max(now, (call('HGET', TOTALS, 'created') or 0) + 1))
local study = {id = id, key = key_of(id), tenant = tenant, created = created, reference = reference ~= '' and reference}

call('HSET', study.key, 'format', FORMAT, 'tenant', tenant, 'created', created,
  'labels', labels, 'terms', terms, 'request', request)
if study.reference then call('HSET', study.key, 'reference', reference) end
if key ~= '' then
  call('HSET', study.key, 'key', key, 'fingerprint', fingerprint)
  call('HSET', keys, key, id)
end
for _, list in ipairs(lists_of(study)) do call('ZADD', list, created, id) end
call('HSET', TOTALS, 'created', created, 'shared', shared)
enqueue(study, 0)
join_line(study)
dispatch(tenant)
count('accepted')
return {'accepted', created, expected_wait(tenant, id)}
