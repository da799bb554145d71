#!lua flags=allow-oom
-- Extends a lease and notes the progress. Nil tells the worker that the job is no longer its own.
local id, worker, lease, stage, fraction = unpack(ARGV)
local job = open(id)
if not (job and is_held_by(job, worker)) then return nil end

call('ZADD', LEASES, whole(now + lease * 1e6), id)
call('HSET', job.key, 'stage', stage, 'fraction', fraction)
return 1
