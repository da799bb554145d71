#!lua flags=allow-oom
-- Takes a waiting job. A worker that lost the reply may ask again.
local id, worker, lease, most_lent = unpack(ARGV)
local job = open(id)
return job and start(job, worker, lease, most_lent)
