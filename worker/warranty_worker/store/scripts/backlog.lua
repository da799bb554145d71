#!lua flags=allow-oom
-- The tenant's waiting studies, the microseconds that they should take, and whether the idempotency key is in use.
local tenant, key = unpack(ARGV)
local queued = queued_of(tenant)
return {queued, time_for(tenant, queued), call('HEXISTS', keys_of(tenant), key)}
