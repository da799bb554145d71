-- No flags, as for submit.lua. Sets the fields that hold a name, if the job or batch is still there.
local key, tenant = unpack(ARGV, 1, 2)
if call('HGET', key, 'tenant') == tenant then call('HSET', key, unpack(ARGV, 3)) end
