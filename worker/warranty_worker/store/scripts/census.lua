#!lua flags=allow-oom
-- For each kind of job, the numbers waiting and running and the longest wait in microseconds. Then the unfinished
-- batches, the waiting jobs that no worker can run, the workers, and the counters.
-- It writes nothing, but is not flagged so: a replica's figures must not pass for a store at work.
local running = {}
for _, id in ipairs(call('ZRANGE', LEASES, 0, -1)) do
  local kind = call('HGET', key_of(id), 'kind') or 'study'
  running[kind] = (running[kind] or 0) + 1
end

local by_kind = {}
for place, kind in ipairs(KINDS) do
  local waiting, oldest = 0, now
  for _, key in ipairs({waiting_of(kind, true), kind == 'study' and WAITING or nil}) do
    waiting = waiting + call('ZCARD', key)
    oldest = math.min(oldest, call('ZRANGE', key, 0, 0, 'WITHSCORES')[2] or now)
  end
  by_kind[place] = {waiting, running[kind] or 0, now - oldest}
end

local unmet = 0
for _, tenant in ipairs(call('SMEMBERS', tenants_of(true))) do
  for _, needs in ipairs(call('SMEMBERS', needs_of(tenant))) do
    if not crew_for(needs) then unmet = unmet + call('ZCARD', line_of(tenant, needs)) end
  end
end
return {by_kind, call('ZCARD', OPEN_BATCHES), unmet, count_workers(), call('HGETALL', TOTALS)}
