#!lua flags=allow-oom
-- About how long a study will wait for its turn, in microseconds.
local id, tenant = unpack(ARGV)
return expected_wait(tenant, id)
