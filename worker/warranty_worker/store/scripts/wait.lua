#!lua flags=allow-oom
-- About how long a job will wait for its turn, in microseconds.
local job = open(ARGV[1])
return job and expected_wait(job) or 0
