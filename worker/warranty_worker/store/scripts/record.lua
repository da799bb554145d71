-- The record's keys, and the only functions that change a study's status.
--
-- Format 1. Under PREFIX, with times in microseconds since 1970 by the store's clock:
--   study:ID                          hash: format, tenant, status, created, started, finished, attempts, worker,
--                                     stage, fraction; reference, key and fingerprint (SHA-256 digests);
--                                     labels, request, terms, result and error (JSON); predictive (arrays)
--   list:TENANT[:REFERENCE][:STATUS]  ids by time of creation
--   keys:TENANT                       hash from an idempotency key's digest to an id
--   waiting, leases, ended            ids by time of creation, of the lease's expiry, and of the end
--   totals                            hash: the metrics' counters, the last time of creation, whether tenants share
--                                     the workers, and each tenant's pace

local function key_of(id)
  return PREFIX .. 'study:' .. id
end

-- Nil if there is no such study, or if a later version wrote it.
local function open(id)
  local key = key_of(id)
  local v = call('HMGET', key, 'format', 'tenant', 'status', 'created', 'started', 'attempts', 'worker', 'reference')
  if v[1] ~= FORMAT then return nil end
  return {
    id = id, key = key, tenant = v[2], status = v[3], created = v[4], started = v[5],
    attempts = tonumber(v[6]), worker = v[7], reference = v[8],
  }
end

local function is_final(study)
  return study.status ~= 'queued' and study.status ~= 'running'
end

local function is_held_by(study, worker)
  return study.status == 'running' and study.worker == worker
end

local function lists_of(study)
  local all = PREFIX .. 'list:' .. study.tenant
  return {all, study.reference and all .. ':' .. study.reference or nil}
end

local function leave_status(study)
  for _, list in ipairs(lists_of(study)) do call('ZREM', list .. ':' .. study.status, study.id) end
  call('ZREM', is_final(study) and ENDED or study.status == 'queued' and WAITING or LEASES, study.id)
end

-- Further arguments are fields and values to set with the status.
local function move(study, status, ...)
  if study.status then
    assert(not is_final(study), 'a final status never changes')
    leave_status(study)
  end
  call('HSET', study.key, 'status', status, ...)
  for _, list in ipairs(lists_of(study)) do call('ZADD', list .. ':' .. status, study.created, study.id) end
  study.status = status
end

local function count(name)
  call('HINCRBY', TOTALS, name, 1)
end

local function observe(histogram, since)
  local elapsed, bucket = math.max(now - since, 0), 'inf'
  for _, bound in ipairs(BUCKETS) do
    if elapsed <= bound * 1e6 then bucket = bound break end
  end
  count(histogram .. ':' .. bucket)
  call('HINCRBY', TOTALS, histogram .. ':microseconds', whole(elapsed))
  return elapsed
end

local function enqueue(study, attempts)
  move(study, 'queued', 'attempts', attempts)
  call('ZADD', WAITING, study.created, study.id)
end

-- It has had its wait, so it goes to the front.
local function requeue(study)
  call('HDEL', study.key, 'started', 'worker', 'stage', 'fraction')
  enqueue(study, study.attempts)
  make_job(study)
  send(study.id, 'RPUSH')
end

-- The notice of a success carries the result, which saves whoever waits for it a round trip.
local function finish(study, status, ...)
  if study.status == 'running' then note_pace(study.tenant, observe('run', study.started)) end
  leave_queue(study)
  move(study, status, 'finished', whole(now), ...)
  call('ZADD', ENDED, whole(now), study.id)
  count(status)
  local result = status == 'succeeded' and select(2, ...)
  local notice = result and {study.id, study.started or '', whole(now), result} or {study.id}
  call('PUBLISH', NOTICES, table.concat(notice, ' '))
end

local function remove(study)
  if not is_final(study) then leave_queue(study) end
  leave_status(study)
  for _, list in ipairs(lists_of(study)) do call('ZREM', list, study.id) end
  local key = call('HGET', study.key, 'key')
  if key then call('HDEL', PREFIX .. 'keys:' .. study.tenant, key) end
  call('UNLINK', study.key)
  call('PUBLISH', NOTICES, study.id)
end

