#!lua flags=allow-oom
-- The numbers of studies waiting and running and of unfinished batches, the longest wait in microseconds, the workers,
-- and the counters.
-- It writes nothing, but is not flagged so: a replica's figures must not pass for a store at work.
local oldest = call('ZRANGE', WAITING, 0, 0, 'WITHSCORES')[2]
local longest_wait = oldest and math.max(now - oldest, 0) or 0
return {
  call('ZCARD', WAITING), call('ZCARD', LEASES), call('ZCARD', OPEN_BATCHES), longest_wait, count_workers(),
  call('HGETALL', TOTALS),
}
