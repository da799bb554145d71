#!lua flags=no-writes
-- The numbers of studies waiting and running, the longest wait in microseconds, and the counters.
local oldest = call('ZRANGE', WAITING, 0, 0, 'WITHSCORES')[2]
local longest_wait = oldest and math.max(now - oldest, 0) or 0
return {call('ZCARD', WAITING), call('ZCARD', LEASES), longest_wait, call('HGETALL', TOTALS)}
