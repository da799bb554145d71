-- The record's keys, and the only functions that change a study's status.
--
-- Format 3 adds batches, whose keys batch.lua lists; a single study is still written as format 1.
-- Under PREFIX, with times in microseconds since 1970 by the store's clock:
--   study:ID                          hash: format, tenant, status, created, started, finished, attempts, worker,
--                                     stage, fraction, batch; reference, key and fingerprint (SHA-256 digests);
--                                     labels, request, terms, result and error (JSON); predictive (arrays)
--   list:TENANT[:REFERENCE][:STATUS]  ids by time of creation
--   keys:TENANT                       hash from an idempotency key's digest to the id of a study or a batch
--   waiting, leases, ended            ids by time of creation, of the lease's expiry, and of a single study's end
--   totals                            hash: the metrics' counters, the last time of creation, whether tenants share
--                                     the workers, and each tenant's pace

local function keys_of(tenant)
  return PREFIX .. 'keys:' .. tenant
end

-- Nil if there is no such study, or if a later version wrote it.
local function open(id)
  local key = key_of(id)
  local v = call('HMGET', key, 'format', 'tenant', 'status', 'created', 'started', 'attempts', 'worker', 'reference',
    'batch')
  if not is_known(v[1]) then return nil end
  return {
    id = id, key = key, tenant = v[2], status = v[3], created = v[4], started = v[5],
    attempts = tonumber(v[6]), worker = v[7], reference = v[8], batch = v[9],
  }
end

local function is_held_by(study, worker)
  return study.status == 'running' and study.worker == worker
end

local function lists_of(study)
  local all = PREFIX .. 'list:' .. study.tenant
  local lists = {all}
  if study.reference then table.insert(lists, all .. ':' .. study.reference) end
  if study.batch then table.insert(lists, members_of(study.tenant, study.batch)) end
  return lists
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

-- Returns its id, its attempt, its request and the studies lent with it; or nil if it is not waiting, or must wait longer.
local function start(study, worker, lease, most_lent)
  local lent = {}
  if study.status == 'queued' then
    make_job(study)
    local most, is_shared = share()
    if is_shared and call('SCARD', jobs_of(study.tenant)) > most then
      -- The share has shrunk since the message was sent.
      call('SREM', jobs_of(study.tenant), study.id)
      join_line(study)
      return nil
    end
    if study.attempts == 0 then observe('wait', study.created) end
    study.attempts = study.attempts + 1
    move(study, 'running', 'started', whole(now), 'worker', worker, 'attempts', study.attempts)
    dispatch(study.tenant)
    if study.batch then
      note_start(study)
      -- If one of them kills the worker, this study is blamed. That must not happen twice.
      if study.attempts == 1 then lent = lend(study, tonumber(most_lent)) end
    end
  elseif not is_held_by(study, worker) then
    return nil
  end
  call('ZADD', LEASES, whole(now + lease * 1e6), study.id)
  return {study.id, study.attempts, call('HGET', study.key, 'request'), lent}
end

-- Times a study that shared a round trip by its own seconds. One that was lent is only now known to have started.
local function note_run(study, seconds)
  study.started = whole(math.max(now - seconds * 1e6, study.created))
  if study.status == 'queued' then
    if study.attempts == 0 then observe('wait', study.created) end
    call('HSET', study.key, 'started', study.started, 'attempts', study.attempts + 1)
  end
end

-- The notice of a single study's success carries the result, which saves whoever waits for it a round trip.
local function end_study(study, status, ...)
  if study.started then note_pace(study.tenant, observe('run', study.started)) end
  leave_queue(study)
  move(study, status, 'finished', whole(now), ...)
  if not study.batch then call('ZADD', ENDED, whole(now), study.id) end
  count(status)
  local result = status == 'succeeded' and not study.batch and select(2, ...)
  local notice = result and {study.id, study.started or '', whole(now), result} or {study.id}
  call('PUBLISH', NOTICES, table.concat(notice, ' '))
end

local function forget_key(record)
  local key = call('HGET', record.key, 'key')
  if key then call('HDEL', keys_of(record.tenant), key) end
end

local function erase(study)
  if not is_final(study) then leave_queue(study) end
  leave_status(study)
  for _, list in ipairs(lists_of(study)) do call('ZREM', list, study.id) end
  if not study.batch then forget_key(study) end
  call('UNLINK', study.key)
  if not is_final(study) then call('PUBLISH', NOTICES, study.id) end
end

-- What follows when one study ends or goes. A change to a whole batch does this once.
local function move_on(study)
  if study.batch then finish_batch_if_done(study) end
  dispatch(study.tenant)
end

local function finish(study, ...)
  end_study(study, ...)
  move_on(study)
end

local function remove(study)
  erase(study)
  move_on(study)
end

-- Returns the ids in the list.
local function for_each_study(list, act)
  local ids = call('ZRANGE', list, 0, -1)
  for _, id in ipairs(ids) do
    local study = open(id)
    if study then act(study) end
  end
  return ids
end

local function remove_batch(batch)
  local ids = for_each_study(batch.members, erase)
  for _, list in ipairs(batch_lists_of(batch)) do
    call('ZREM', list, batch.id)
    call('ZREM', list .. ':' .. batch.status, batch.id)
  end
  call('ZREM', is_final(batch) and ENDED_BATCHES or OPEN_BATCHES, batch.id)
  forget_key(batch)
  call('UNLINK', batch.key)
  call('PUBLISH', NOTICES, batch.id)
  dispatch(batch.tenant)
  return ids
end

