#!lua flags=allow-oom
-- Only the lease's holder may fail a job: a worker that was frozen would report a timeout that is not the job's.
local id, worker, failure = unpack(ARGV)
local job = open(id)
if not (job and is_held_by(job, worker)) then return nil end

finish(job, 'failed', 'error', failure)
return 1
