#!lua flags=allow-oom
-- Extends a lease and notes the progress. Nil tells the worker that the study is no longer its own.
local id, worker, lease, stage, fraction = unpack(ARGV)
local study = open(id)
if not (study and is_held_by(study, worker)) then return nil end

call('ZADD', LEASES, whole(now + lease * 1e6), id)
call('HSET', study.key, 'stage', stage, 'fraction', fraction)
return 1
