#!lua flags=allow-oom
-- Returns the ids of its studies, which go with it.
local id, tenant = unpack(ARGV)
local batch = open_batch(id)
if not batch or batch.tenant ~= tenant then return nil end

return remove_batch(batch)
