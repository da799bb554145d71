#!lua flags=allow-oom,no-cluster
-- Publishes a message, and returns how many listen on this server. It doubles as the test of a store: it runs only on
-- a primary that takes writes, full or not, and that lets a script use a key which it has not declared, as all ours do.
call('EXISTS', TOTALS)
return call('PUBLISH', ARGV[1], ARGV[2])
