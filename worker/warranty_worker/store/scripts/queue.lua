-- How tenants take turns. A waiting study stands in its tenant's line, and becomes a job, with a message in Celery's
-- queue, only while the tenant has fewer jobs than its share of the workers. A job that ends makes room for the
-- tenant's next, whose message goes to the back. So the queue is short, and no backlog is ever ahead of a newcomer.
--
-- Under PREFIX. The records are the truth: resend.lua makes all of these again from `waiting`.
--   queue        list: Celery's messages
--   line:TENANT  ids of the waiting studies that are not yet jobs: single ones, then those of batches, each by age
--   jobs:TENANT  set: ids of the studies that have a message or a worker
--   tenants      set: those that may have either
local TENANTS = PREFIX .. 'tenants'
-- Taken as a tenant's time for a study, in microseconds, until one has run.
local FIRST_PACE = 50000
-- Added to the time of creation of a batch's study. The sum is still exact in a double.
local BEHIND_SINGLES = 4e15

local function line_of(tenant)
  return PREFIX .. 'line:' .. tenant
end

local function jobs_of(tenant)
  return PREFIX .. 'jobs:' .. tenant
end

local function message_for(id)
  return (string.gsub(MESSAGE, '@', id))
end

local function id_in(message)
  return string.match(message, '"id":"(%x+)"') or ''
end

-- Workers take from the right: LPUSH joins the back of the queue, and RPUSH the front.
local function send(id, push)
  call(push, QUEUE, message_for(id))
end

-- Each worker process listens on READINESS. Where PUBSUB is forbidden, an empty message counts them too.
local workers
local function count_workers()
  if not workers then
    local counts = redis.pcall('PUBSUB', 'NUMSUB', READINESS)
    workers = counts.err and call('PUBLISH', READINESS, '') or counts[2]
  end
  return workers
end

-- The most jobs for one tenant, and whether there are others to leave a worker for.
-- A tenant alone gets one more than there are workers, so that a worker that joins finds a message.
local function share()
  if call('HGET', TOTALS, 'shared') == '1' then return math.max(count_workers() - 1, 1), true end
  return count_workers() + 1, false
end

local function place_in_line(study)
  return study.batch and whole(study.created + BEHIND_SINGLES) or study.created
end

local function join_line(study)
  call('ZADD', line_of(study.tenant), 'NX', place_in_line(study), study.id)
  call('SADD', TENANTS, study.tenant)
end

local function make_job(study)
  if call('SADD', jobs_of(study.tenant), study.id) == 1 then
    call('ZREM', line_of(study.tenant), study.id)
    call('SADD', TENANTS, study.tenant)
  end
end

local function dispatch(tenant)
  local line, jobs = line_of(tenant), jobs_of(tenant)
  if call('EXISTS', line) == 0 then return end
  local held = call('SCARD', jobs)
  while held < share() do
    local id, place = unpack(call('ZRANGE', line, 0, 0, 'WITHSCORES'))
    -- A batch gets no more jobs than there are workers, so that none stands in the queue ahead of a single study.
    if not id or (tonumber(place) > BEHIND_SINGLES and held >= math.max(count_workers(), 1)) then return end
    call('ZREM', line, id)
    -- A worker of a version without lines may have run it.
    if call('ZSCORE', WAITING, id) then
      call('SADD', jobs, id)
      send(id, 'LPUSH')
      held = held + 1
    end
  end
end

-- For a study that is about to end or be removed.
local function leave_queue(study)
  if call('SREM', jobs_of(study.tenant), study.id) == 1 then
    call('LREM', QUEUE, 0, message_for(study.id))
  else
    call('ZREM', line_of(study.tenant), study.id)
  end
end

local function pace_of(tenant)
  return tonumber(call('HGET', TOTALS, 'pace:' .. tenant))
end

-- A mean that follows about the last ten studies.
local function note_pace(tenant, elapsed)
  call('HSET', TOTALS, 'pace:' .. tenant, whole(0.9 * (pace_of(tenant) or elapsed) + 0.1 * elapsed))
end

-- About how long, in microseconds, the tenant's share of the workers needs for so many of its studies.
local function time_for(tenant, studies)
  if studies == 0 then return 0 end
  return math.floor(studies * (pace_of(tenant) or FIRST_PACE) / share())
end

local function expected_wait(tenant, id)
  return time_for(tenant, (call('ZRANK', line_of(tenant), id) or -1) + 1)
end
