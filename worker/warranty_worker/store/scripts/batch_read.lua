#!lua flags=no-writes
-- A batch's summary, and the id of its last waiting study.
local id, tenant = unpack(ARGV)
if call('HGET', batch_key_of(id), 'tenant') ~= tenant then return nil end
return {batch_summary(id), call('ZRANGE', members_of(tenant, id) .. ':queued', -1, -1)}
