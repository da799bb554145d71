-- What a new study and a new batch both go through. They share a tenant's idempotency keys.

local function queued_of(tenant)
  return call('ZCARD', PREFIX .. 'list:' .. tenant .. ':queued')
end

-- Nil if `size` more studies may wait. Else the outcome, an id, and the time that the tenant's line should take.
local function objection(tenant, key, fingerprint, key_of_kind, size, most_queued, room)
  local earlier = key ~= '' and call('HGET', keys_of(tenant), key)
  if earlier then
    return {call('HGET', key_of_kind(earlier), 'fingerprint') == fingerprint and 'repeat' or 'key_reused', earlier, 0}
  end
  local queued = queued_of(tenant)
  if queued + size > tonumber(most_queued) then return {'queue_full', '', time_for(tenant, queued)} end
  if room ~= '' and call('ZCARD', WAITING) + size > tonumber(room) then return {'disk_full', '', 0} end
end

-- The first of `size` times of creation. No two studies share one, so it orders the queue and marks a place in a list.
local function take_times(size, shared)
  local first = math.max(now - size + 1, (call('HGET', TOTALS, 'created') or 0) + 1)
  call('HSET', TOTALS, 'created', whole(first + size - 1), 'shared', shared)
  return first
end

local function keep_key(record, key, fingerprint)
  if key == '' then return end
  call('HSET', record.key, 'key', key, 'fingerprint', fingerprint)
  call('HSET', keys_of(record.tenant), key, record.id)
end

