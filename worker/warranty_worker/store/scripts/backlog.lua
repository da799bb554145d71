#!lua flags=allow-oom
-- The tenant's waiting studies, the microseconds that they should take, and whether the idempotency key is in use.
local tenant, key = unpack(ARGV)
local queued = queued_of(tenant, 'study')
return {queued, time_for(tenant, 'study', queued), call('HEXISTS', keys_of(tenant), key)}
