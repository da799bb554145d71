#!lua flags=allow-oom,no-cluster
-- Publishes a message, and returns how many listen on this server. It doubles as the test of a store: it runs only on
-- a primary that takes writes, full or not, and that lets a script use a key which it has not declared, as all ours do.
call('EXISTS', TOTALS)
-- With replica-read-only off, a replica takes writes, and then loses them.
local replication = redis.pcall('INFO', 'replication')
if type(replication) == 'string' and string.find(replication, 'role:slave', 1, true) then
  return redis.error_reply('READONLY The store is a replica, not the primary')
end
return call('PUBLISH', ARGV[1], ARGV[2])
