-- How tenants take turns. A waiting job stands in its tenant's line, and gets its turn, with a message in Celery's
-- queue, only while the tenant has fewer turns than its share of the workers. A job that ends makes room for the
-- tenant's next, whose message goes to the back. So the queue is short, and no backlog is ever ahead of a newcomer.
--
-- Under PREFIX. The records are the truth: resend.lua makes all of these again from `waiting`.
--   queue        list: Celery's messages
--   line:TENANT  ids of the waiting jobs whose turn has not come: single ones, then those of batches, each by age
--   jobs:TENANT  set: ids of the jobs that have a message or a worker
--   tenants      set: those that may have either
--
-- Releases up to format 3 send a message for all that they find in these, whether or not they can run it. So a marked
-- job has the same keys under MARKED, where they never look. There each set of needs has a line of its own, so that
-- one which no worker can meet holds up no other:
--   line:TENANT:DIGEST, waiting:KIND
--   needs:TENANT  set: the needs that have a line
local MARKED = PREFIX .. 'marked:'
-- Taken as a tenant's time for a job, in microseconds, until one has run.
local FIRST_PACE = 50000
-- Added to the time of creation of a batch's study. The sum is still exact in a double.
local BEHIND_SINGLES = 4e15

local function tenants_of(is_marked)
  return (is_marked and MARKED or PREFIX) .. 'tenants'
end

local function turns_of(tenant, is_marked)
  return (is_marked and MARKED or PREFIX) .. 'jobs:' .. tenant
end

local function line_of(tenant, needs)
  return needs and MARKED .. 'line:' .. tenant .. ':' .. redis.sha1hex(needs) or PREFIX .. 'line:' .. tenant
end

local function needs_of(tenant)
  return MARKED .. 'needs:' .. tenant
end

local function waiting_of(kind, is_marked)
  return is_marked and MARKED .. 'waiting:' .. kind or WAITING
end

local function message_for(id, queue)
  return (string.gsub(string.gsub(MESSAGE, '@', id), QUEUE, queue))
end

local function id_in(message)
  return string.match(message, '"id":"(%x+)"') or ''
end

-- Workers take from the right: LPUSH joins the back of the queue, and RPUSH the front.
local function send(id, queue, push)
  call(push, queue, message_for(id, queue))
end

-- The most turns for one tenant, and whether there are others to leave a worker for.
-- A tenant alone gets one more than there are workers, so that a worker that joins finds a message.
local function share()
  if call('HGET', TOTALS, 'shared') == '1' then return math.max(count_workers() - 1, 1), true end
  return count_workers() + 1, false
end

-- The turns of marked jobs do not count once their crews have gone.
local function turns_held(tenant)
  local held, marked = call('SCARD', turns_of(tenant)), call('SCARD', turns_of(tenant, true))
  if marked == 0 then return held end
  for _, crew in ipairs(crews()) do
    if crew.workers > 0 then return held + marked end
  end
  return held
end

-- Any job but a study may run for minutes. Only those have a kind in their record.
local function is_long(id)
  return call('HEXISTS', key_of(id), 'kind') == 1
end

-- Long jobs leave one of the crew's workers to studies, and one turn of their tenant's share.
local function has_room_for_long(tenant, crew)
  local all, own = 0, 0
  for _, other in ipairs(call('SMEMBERS', tenants_of(true))) do
    for _, id in ipairs(call('SMEMBERS', turns_of(other, true))) do
      if is_long(id) then all, own = all + 1, own + (other == tenant and 1 or 0) end
    end
  end
  return all < math.max(crew.workers - 1, 1) and own < math.max(share() - 1, 1)
end

local function place_in_line(job)
  return job.batch and whole(job.created + BEHIND_SINGLES) or job.created
end

local function open_line(tenant, needs)
  call('SADD', tenants_of(needs), tenant)
  if needs then call('SADD', needs_of(tenant), needs) end
  return line_of(tenant, needs)
end

local function join_line(job)
  call('SREM', turns_of(job.tenant, job.needs), job.id)
  call('ZADD', open_line(job.tenant, job.needs), 'NX', place_in_line(job), job.id)
end

local function give_turn(job)
  if call('SADD', turns_of(job.tenant, job.needs), job.id) == 1 then
    call('ZREM', line_of(job.tenant, job.needs), job.id)
    call('SADD', tenants_of(job.needs), job.tenant)
  end
end

-- The foremost of the tenant's waiting jobs that a worker could take.
local function next_in_line(tenant)
  local function front_of(needs)
    local id, place = unpack(call('ZRANGE', line_of(tenant, needs), 0, 0, 'WITHSCORES'))
    return id and {id = id, tenant = tenant, needs = needs, place = tonumber(place)}
  end
  local first = front_of(nil)
  for _, needs in ipairs(call('SMEMBERS', needs_of(tenant))) do
    local job = front_of(needs)
    if not job then
      call('SREM', needs_of(tenant), needs)
    elseif (not first or job.place < first.place) and crew_for(needs) then
      if not is_long(job.id) or has_room_for_long(tenant, crew_for(needs)) then first = job end
    end
  end
  return first
end

local function dispatch(tenant)
  while call('EXISTS', line_of(tenant), needs_of(tenant)) > 0 do
    local held = turns_held(tenant)
    local job = held < share() and next_in_line(tenant)
    -- A batch gets no more turns than there are workers, so that none stands in the queue ahead of a single job.
    if not job or (job.place > BEHIND_SINGLES and held >= math.max(count_workers(), 1)) then return end
    call('ZREM', line_of(tenant, job.needs), job.id)
    -- A worker of a version without lines may have run it.
    if job.needs or call('ZSCORE', WAITING, job.id) then
      give_turn(job)
      send(job.id, queue_for(job), 'LPUSH')
      if is_long(job.id) then call('HSET', TOTALS, 'long-turn:' .. tenant, whole(now)) end
    end
  end
end

-- All tenants share the room for long jobs, so the one whose last turn for one is longest ago comes first.
local function dispatch_marked()
  local tenants, last_turn = call('SMEMBERS', tenants_of(true)), {}
  for _, tenant in ipairs(tenants) do last_turn[tenant] = tonumber(call('HGET', TOTALS, 'long-turn:' .. tenant)) or 0 end
  table.sort(tenants, function(one, other) return last_turn[one] < last_turn[other] end)
  for _, tenant in ipairs(tenants) do dispatch(tenant) end
end

-- For a job that is about to end or be removed.
local function leave_queue(job)
  if call('SREM', turns_of(job.tenant, job.needs), job.id) == 1 then
    for _, queue in ipairs(queues_of(job)) do call('LREM', queue, 0, message_for(job.id, queue)) end
  else
    call('ZREM', line_of(job.tenant, job.needs), job.id)
  end
end

local function pace_of(tenant, kind)
  return tonumber(call('HGET', TOTALS, named(kind, 'pace:') .. tenant))
end

-- A mean that follows about the last ten jobs of the kind.
local function note_pace(job, elapsed)
  local pace = 0.9 * (pace_of(job.tenant, job.kind) or elapsed) + 0.1 * elapsed
  call('HSET', TOTALS, named(job.kind, 'pace:') .. job.tenant, whole(pace))
end

-- About how long, in microseconds, the tenant's share of the workers needs for so many of its jobs.
local function time_for(tenant, kind, jobs)
  if jobs == 0 then return 0 end
  return math.floor(jobs * (pace_of(tenant, kind) or FIRST_PACE) / share())
end

local function expected_wait(job)
  return time_for(job.tenant, job.kind, (call('ZRANK', line_of(job.tenant, job.needs), job.id) or -1) + 1)
end

