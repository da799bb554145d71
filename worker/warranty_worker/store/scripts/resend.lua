#!lua flags=allow-oom
-- Makes the queues agree with the records. A job may have lost its message, or a worker may have just taken it, so it
-- is sent again only if it was also missing last time: ARGV holds those. Returns the ids and kinds of those sent, and
-- the ids of those newly missing.

-- The jobs that have their turn and still wait for a worker.
local function survey(is_marked)
  local jobs = {}
  for _, tenant in ipairs(call('SMEMBERS', tenants_of(is_marked))) do
    for _, id in ipairs(call('SMEMBERS', turns_of(tenant, is_marked))) do
      local status = call('HGET', key_of(id), 'status')
      if status == 'queued' then
        jobs[#jobs + 1] = open(id)
      elseif status ~= 'running' then
        call('SREM', turns_of(tenant, is_marked), id)
        -- Its record may have been evicted.
        for _, kind in ipairs(KINDS) do call('ZREM', waiting_of(kind, is_marked), id) end
      end
    end
  end
  return jobs
end

-- A version without lines gave every study a message at once. Those studies join their lines instead.
local function adopt_strays(jobs)
  local accounted_for = #jobs
  for _, tenant in ipairs(call('SMEMBERS', tenants_of(false))) do
    accounted_for = accounted_for + call('ZCARD', line_of(tenant))
  end
  if accounted_for >= call('ZCARD', WAITING) then return end
  for _, id in ipairs(call('ZRANGE', WAITING, 0, -1)) do
    local tenant, created, batch = unpack(call('HMGET', key_of(id), 'tenant', 'created', 'batch'))
    if not tenant then
      call('ZREM', WAITING, id) -- evicted
    elseif call('SISMEMBER', turns_of(tenant), id) == 0 then
      join_line({id = id, tenant = tenant, created = created, batch = batch})
    end
  end
  call('UNLINK', QUEUE)
  for _, job in ipairs(jobs) do send(job.id, QUEUE, 'LPUSH') end
end

local has_message, missed_before, sent, missing = {}, {}, {}, {}
for _, id in ipairs(ARGV) do missed_before[id] = true end

local function note_messages(queue)
  for _, message in ipairs(call('LRANGE', queue, 0, -1)) do has_message[id_in(message)] = true end
end

local function see_to_message(job)
  if has_message[job.id] then return end
  if not queue_for(job) then
    join_line(job)
  elseif missed_before[job.id] then
    send(job.id, queue_for(job), 'RPUSH')
    count(named(job.kind, 'requeued'))
    table.insert(sent, {job.id, job.kind})
  else
    table.insert(missing, job.id)
  end
end

local unmarked = survey(false)
adopt_strays(unmarked)
note_messages(QUEUE)
for _, crew in ipairs(crews()) do
  if crew.workers > 0 then
    note_messages(crew.queue)
  else
    call('UNLINK', crew.queue)
    call('HDEL', CREWS, crew.name)
  end
end
for _, job in ipairs(unmarked) do see_to_message(job) end
for _, job in ipairs(survey(true)) do see_to_message(job) end

-- Shares grow when workers join, and so does what can be run.
dispatch_marked()
for _, tenant in ipairs(call('SMEMBERS', tenants_of(true))) do
  if call('EXISTS', needs_of(tenant), turns_of(tenant, true)) == 0 then call('SREM', tenants_of(true), tenant) end
end
for _, tenant in ipairs(call('SMEMBERS', tenants_of(false))) do
  dispatch(tenant)
  if call('EXISTS', line_of(tenant), turns_of(tenant)) == 0 then call('SREM', tenants_of(false), tenant) end
end
return {sent, missing}
