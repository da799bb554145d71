#!lua flags=allow-oom
-- No script writes to a job that is not there, so its worker cannot bring it back.
local job = open_own(unpack(ARGV))
if not job then return nil end

remove(job)
return 1
