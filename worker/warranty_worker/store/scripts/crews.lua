-- Which workers can run a job. One that has `needs` (see needs.py) is marked, and only a crew whose vocabulary holds
-- them all may run it. A crew is the workers of one vocabulary. They take messages from QUEUE, and from QUEUE:CREW.
--
-- Under PREFIX:
--   crews  hash from a crew's name to its vocabulary. Workers write it, and resend.lua removes a crew that has gone
local CREWS = PREFIX .. 'crews'

local function queue_of(crew)
  return QUEUE .. ':' .. crew
end

-- Where PUBSUB is forbidden, an empty message counts them too.
local function count_listeners(channel)
  local counts = redis.pcall('PUBSUB', 'NUMSUB', channel)
  return counts.err and call('PUBLISH', channel, '') or counts[2]
end

-- Each worker process listens on READINESS, and on READINESS:CREW.
local workers
local function count_workers()
  workers = workers or count_listeners(READINESS)
  return workers
end

local known_crews
local function crews()
  if not known_crews then
    known_crews = {}
    local flat = call('HGETALL', CREWS)
    for place = 1, #flat, 2 do
      local name = flat[place]
      local size = count_listeners(READINESS .. ':' .. name)
      table.insert(known_crews, {name = name, vocabulary = flat[place + 1], queue = queue_of(name), workers = size})
    end
  end
  return known_crews
end

local function holds_all(vocabulary, needs)
  vocabulary = ' ' .. vocabulary .. ' '
  for need in string.gmatch(needs, '%S+') do
    if not string.find(vocabulary, ' ' .. need .. ' ', 1, true) then return false end
  end
  return true
end

-- The largest crew at work that can meet the needs, or false.
local crew_by_needs = {}
local function crew_for(needs)
  if crew_by_needs[needs] == nil then
    local best = false
    for _, crew in ipairs(crews()) do
      if crew.workers > (best and best.workers or 0) and holds_all(crew.vocabulary, needs) then best = crew end
    end
    crew_by_needs[needs] = best
  end
  return crew_by_needs[needs]
end

-- Where a job's message goes. False while no worker can run it.
local function queue_for(job)
  if not job.needs then return QUEUE end
  return crew_for(job.needs) and crew_for(job.needs).queue
end

-- Where its message may be.
local function queues_of(job)
  if not job.needs then return {QUEUE} end
  local queues = {}
  for place, crew in ipairs(crews()) do queues[place] = crew.queue end
  return queues
end

