#!lua flags=allow-oom
-- Its worker, if it has one, finds out when it next renews the lease.
local job = open_own(unpack(ARGV))
if not job or is_final(job) then return nil end

finish(job, 'cancelled')
return 1
