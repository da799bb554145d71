-- No flags: a store that is out of memory stops this script at its first write, but still answers a repeat.
local id, tenant, key, fingerprint, reference, labels, terms, request, most_queued, room = unpack(ARGV)
local keys = PREFIX .. 'keys:' .. tenant

local resent = call('HGET', key_of(id), 'created')
if resent then return {'accepted', resent} end
if key ~= '' then
  local earlier = call('HGET', keys, key)
  if earlier then
    return {call('HGET', key_of(earlier), 'fingerprint') == fingerprint and 'repeat' or 'key_reused', earlier}
  end
end
if call('ZCARD', PREFIX .. 'list:' .. tenant .. ':queued') >= tonumber(most_queued) then return {'queue_full', id} end
if room ~= '' and call('ZCARD', WAITING) >= tonumber(room) then return {'disk_full', id} end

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
enqueue(study, 'LPUSH', 'attempts', 0)
call('HSET', TOTALS, 'created', created)
count('accepted')
return {'accepted', created}
