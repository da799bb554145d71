#!lua flags=allow-oom
-- No script writes to a study that is not there, so its worker cannot bring it back.
local id, tenant = unpack(ARGV)
local study = open(id)
if not study or study.tenant ~= tenant then return nil end

remove(study)
return 1
