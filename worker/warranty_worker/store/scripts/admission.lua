-- What a new job and a new batch both go through. They share a tenant's idempotency keys.

local function queued_of(tenant, kind)
  return call('ZCARD', list_of(tenant, kind) .. ':queued')
end

-- The bytes that the results of unfinished jobs should take. Releases up to format 3 end a job without giving its
-- room back, so the sum starts afresh whenever nothing is unfinished.
local function reserved()
  if call('EXISTS', WAITING, LEASES, tenants_of(true)) == 0 then return 0 end
  return math.max(call('HGET', TOTALS, 'reserved') or 0, 0)
end

-- The bytes left under maxmemory. No limit is known where INFO is forbidden.
local function free_memory()
  local info = redis.pcall('INFO', 'memory')
  local function figure(name)
    return type(info) == 'string' and tonumber(string.match(info, '\n' .. name .. ':(%d+)')) or 0
  end
  if figure('maxmemory') == 0 then return math.huge end
  return figure('maxmemory') - figure('used_memory') + figure('mem_not_counted_for_evict')
end

-- Nil if `size` more jobs, whose results need `room`, may wait. Else the outcome, an id, and the time that the tenant's
-- line should take.
local function objection(post, key_of_record, size, room)
  local earlier = post.key and call('HGET', keys_of(post.tenant), post.key)
  if earlier then
    local is_repeat = call('HGET', key_of_record(earlier), 'fingerprint') == post.fingerprint
    return {is_repeat and 'repeat' or 'key_reused', earlier, 0}
  end
  local queued = queued_of(post.tenant, post.kind)
  if queued + size > post.most_queued then return {'queue_full', '', time_for(post.tenant, post.kind, queued)} end
  local needed = reserved() + room
  if post.free_disk and needed > post.free_disk then return {'disk_full', '', 0} end
  if needed > free_memory() then return {'memory_full', '', 0} end
end

-- The arguments that submit.lua and batch_submit.lua both start with, and the place of the next.
local function read_post()
  local id, tenant, key, most_queued, free_disk, shared, kind, format, needs, fingerprint, reference, labels =
    unpack(ARGV, 1, 12)
  return {
    id = id, tenant = tenant, key = given(key), most_queued = tonumber(most_queued), free_disk = tonumber(free_disk),
    shared = shared, kind = kind, format = format, needs = given(needs), fingerprint = fingerprint,
    reference = given(reference), labels = labels,
  }, 13
end

-- Reserves the room, and returns the first of `size` times of creation. No two jobs share one, so it orders the queue
-- and marks a place in a list.
local function admit(post, size, room)
  local first = math.max(now - size + 1, (call('HGET', TOTALS, 'created') or 0) + 1)
  call('HSET', TOTALS, 'created', whole(first + size - 1), 'shared', post.shared, 'reserved', whole(reserved() + room))
  return first
end

local function keep_key(record, post)
  if not post.key then return end
  call('HSET', record.key, 'key', post.key, 'fingerprint', post.fingerprint)
  call('HSET', keys_of(record.tenant), post.key, record.id)
end

