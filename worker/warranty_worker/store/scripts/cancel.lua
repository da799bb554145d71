#!lua flags=allow-oom
-- Its worker, if it has one, finds out when it next renews the lease.
local id, tenant = unpack(ARGV)
local study = open(id)
if not study or study.tenant ~= tenant or is_final(study) then return nil end

finish(study, 'cancelled')
return 1
