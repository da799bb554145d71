#!lua flags=allow-oom
-- A worker that is told to stop hands its job back, and the attempt does not count.
local id, worker = unpack(ARGV)
local job = open(id)
if not (job and is_held_by(job, worker)) then return nil end

job.attempts = job.attempts - 1
requeue(job)
return 1
