#!lua flags=allow-oom
-- Makes the queue agree with the records. A job may have lost its message, or a worker may have just taken it, so it
-- is sent again only if it was also missing last time: ARGV holds those. Returns the ids sent, and those newly missing.
local function status_of(id)
  return call('HGET', key_of(id), 'status')
end

-- The jobs that still wait for a worker, and the number of studies in the lines.
local function survey()
  local jobs, in_line = {}, 0
  for _, tenant in ipairs(call('SMEMBERS', TENANTS)) do
    for _, id in ipairs(call('SMEMBERS', jobs_of(tenant))) do
      local status = status_of(id)
      if status == 'queued' then
        table.insert(jobs, id)
      elseif status ~= 'running' then
        call('SREM', jobs_of(tenant), id)
        call('ZREM', WAITING, id) -- if its record was evicted
      end
    end
    in_line = in_line + call('ZCARD', line_of(tenant))
  end
  return jobs, in_line
end

-- A version without lines gave every study a message at once. Those studies join their lines instead.
local function adopt(jobs)
  for _, id in ipairs(call('ZRANGE', WAITING, 0, -1)) do
    local tenant, created, batch = unpack(call('HMGET', key_of(id), 'tenant', 'created', 'batch'))
    if not tenant then
      call('ZREM', WAITING, id) -- evicted
    elseif call('SISMEMBER', jobs_of(tenant), id) == 0 then
      join_line({id = id, tenant = tenant, created = created, batch = batch})
    end
  end
  call('UNLINK', QUEUE)
  for _, id in ipairs(jobs) do send(id, 'LPUSH') end
end

local jobs, in_line = survey()
if #jobs + in_line < call('ZCARD', WAITING) then adopt(jobs) end

local has_message, missed_before, sent, missing = {}, {}, {}, {}
for _, message in ipairs(call('LRANGE', QUEUE, 0, -1)) do has_message[message] = true end
for _, id in ipairs(ARGV) do missed_before[id] = true end
for _, id in ipairs(jobs) do
  if not has_message[message_for(id)] then
    if missed_before[id] then
      send(id, 'RPUSH')
      count('requeued')
    end
    table.insert(missed_before[id] and sent or missing, id)
  end
end

-- Shares grow when workers join.
for _, tenant in ipairs(call('SMEMBERS', TENANTS)) do
  dispatch(tenant)
  if call('EXISTS', line_of(tenant), jobs_of(tenant)) == 0 then call('SREM', TENANTS, tenant) end
end
return {sent, missing}
