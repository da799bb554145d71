-- The record of a job, which is a study or a close, and the only functions that change its status.
--
-- Format 2 adds the flexible law, 3 batches, whose keys batch.lua lists, and 4 `needs` and `kind`. A record bears the
-- oldest format that holds it. Under PREFIX, with times in microseconds since 1970 by the store's clock:
--   study:ID                          hash: format, needs, kind (if not a study), tenant, status, created, started,
--                                     finished, attempts, worker, stage, fraction, batch, room (bytes);
--                                     reference, key and fingerprint (SHA-256 digests);
--                                     labels, request, terms, result and error (JSON); predictive (arrays)
--   list:TENANT[:REFERENCE][:STATUS]  studies' ids by time of creation; KIND-list:… has those of another kind
--   keys:TENANT                       hash from an idempotency key's digest to the id of a job or a batch
--   waiting, leases, ended            ids by time of creation, of the lease's expiry, and of a single job's end
--   totals                            hash: the metrics' counters, the last time of creation, whether tenants share
--                                     the workers, the room that is reserved, and each tenant's pace and last long turn

local function keys_of(tenant)
  return PREFIX .. 'keys:' .. tenant
end

-- Nil if there is no such job, or if it is in a later format.
local function open(id)
  local key = key_of(id)
  local v = call('HMGET', key, 'format', 'tenant', 'status', 'created', 'started', 'attempts', 'worker', 'reference',
    'batch', 'kind', 'needs', 'room')
  if not is_known(v[1]) then return nil end
  return {
    id = id, key = key, format = tonumber(v[1]), tenant = v[2], status = v[3], created = v[4], started = v[5],
    attempts = tonumber(v[6]), worker = v[7], reference = v[8], batch = v[9], kind = v[10] or 'study', needs = v[11],
    room = v[12],
  }
end

local function open_own(id, tenant, kind)
  local job = open(id)
  return job and job.tenant == tenant and job.kind == kind and job
end

local function is_held_by(job, worker)
  return job.status == 'running' and job.worker == worker
end

local function list_of(tenant, kind)
  return PREFIX .. named(kind, 'list:') .. tenant
end

local function lists_of(job)
  local all = list_of(job.tenant, job.kind)
  local lists = {all}
  if job.reference then table.insert(lists, all .. ':' .. job.reference) end
  if job.batch then table.insert(lists, members_of(job.tenant, job.batch)) end
  return lists
end

-- The fields and values of a new job, but for its status and its bulk.
local function first_fields(job, format)
  local fields = {'format', format}
  for _, name in ipairs({'tenant', 'created', 'reference', 'batch', 'needs', 'room', 'kind'}) do
    if job[name] and not (name == 'kind' and job.kind == 'study') then
      fields[#fields + 1], fields[#fields + 2] = name, job[name]
    end
  end
  return fields
end

local function leave_status(job)
  for _, list in ipairs(lists_of(job)) do call('ZREM', list .. ':' .. job.status, job.id) end
  call('ZREM', is_final(job) and ENDED or job.status == 'queued' and waiting_of(job.kind, job.needs) or LEASES, job.id)
end

-- Further arguments are fields and values to set with the status.
local function move(job, status, ...)
  if job.status then
    assert(not is_final(job), 'a final status never changes')
    leave_status(job)
  end
  call('HSET', job.key, 'status', status, ...)
  for _, list in ipairs(lists_of(job)) do call('ZADD', list .. ':' .. status, job.created, job.id) end
  job.status = status
end

local function observe(job, name, since)
  local histogram, elapsed, bucket = named(job.kind, name), math.max(now - since, 0), 'inf'
  for _, bound in ipairs(BUCKETS) do
    if elapsed <= bound * 1e6 then bucket = bound break end
  end
  count(histogram .. ':' .. bucket)
  count(histogram .. ':microseconds', whole(elapsed))
  return elapsed
end

local function enqueue(job, attempts)
  move(job, 'queued', 'attempts', attempts)
  call('ZADD', waiting_of(job.kind, job.needs), job.created, job.id)
end

-- It has had its wait, so it goes to the front.
local function requeue(job)
  call('HDEL', job.key, 'started', 'worker', 'stage', 'fraction')
  enqueue(job, job.attempts)
  if not queue_for(job) then return join_line(job) end
  give_turn(job)
  send(job.id, queue_for(job), 'RPUSH')
end

-- Returns its id, kind, attempt and request, and the studies lent with it; or nil if it is not this worker's to run now.
local function start(job, worker, lease, most_lent)
  if job.needs and not holds_all(VOCABULARY, job.needs) then return nil end
  local lent = {}
  if job.status == 'queued' then
    give_turn(job)
    local most, is_shared = share()
    -- The share has shrunk since the message was sent.
    if is_shared and turns_held(job.tenant) > most then return join_line(job) end
    if job.attempts == 0 then observe(job, 'wait', job.created) end
    job.attempts = job.attempts + 1
    move(job, 'running', 'started', whole(now), 'worker', worker, 'attempts', job.attempts)
    dispatch(job.tenant)
    if job.batch then
      note_start(job)
      -- If one of them kills the worker, this study is blamed. That must not happen twice.
      if job.attempts == 1 then lent = lend(job, tonumber(most_lent)) end
    end
  elseif not is_held_by(job, worker) then
    return nil
  end
  call('ZADD', LEASES, whole(now + lease * 1e6), job.id)
  return {job.id, job.kind, job.attempts, call('HGET', job.key, 'request'), lent}
end

-- Times a study that shared a round trip by its own seconds. One that was lent is only now known to have started.
local function note_run(study, seconds)
  study.started = whole(math.max(now - seconds * 1e6, study.created))
  if study.status == 'queued' then
    if study.attempts == 0 then observe(study, 'wait', study.created) end
    call('HSET', study.key, 'started', study.started, 'attempts', study.attempts + 1)
  end
end

-- For a job that will never run again.
local function let_go(job)
  leave_queue(job)
  if job.room then count('reserved', whole(0 - job.room)) end
end

-- The notice of a single study's success carries the result, which saves whoever waits for it a round trip.
local function end_job(job, status, ...)
  if job.started then note_pace(job, observe(job, 'run', job.started)) end
  let_go(job)
  move(job, status, 'finished', whole(now), ...)
  if not job.batch then call('ZADD', ENDED, whole(now), job.id) end
  count(named(job.kind, status))
  local result = status == 'succeeded' and job.kind == 'study' and not job.batch and select(2, ...)
  local notice = result and {job.id, job.started or '', whole(now), result} or {job.id}
  call('PUBLISH', NOTICES, table.concat(notice, ' '))
end

local function forget_key(record)
  local key = call('HGET', record.key, 'key')
  if key then call('HDEL', keys_of(record.tenant), key) end
end

local function erase(job)
  if not is_final(job) then let_go(job) end
  leave_status(job)
  for _, list in ipairs(lists_of(job)) do call('ZREM', list, job.id) end
  if not job.batch then forget_key(job) end
  call('UNLINK', job.key)
  if not is_final(job) then call('PUBLISH', NOTICES, job.id) end
end

-- What follows when one job ends or goes. A change to a whole batch does this once.
local function move_on(job)
  if job.batch then finish_batch_if_done(job) end
  if job.kind ~= 'study' then dispatch_marked() end
  dispatch(job.tenant)
end

local function finish(job, ...)
  end_job(job, ...)
  move_on(job)
end

local function remove(job)
  erase(job)
  move_on(job)
end

-- Returns the ids in the list.
local function for_each_job(list, act)
  local ids = call('ZRANGE', list, 0, -1)
  for _, id in ipairs(ids) do
    local job = open(id)
    if job then act(job) end
  end
  return ids
end

local function remove_batch(batch)
  local ids = for_each_job(batch.members, erase)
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

