#!lua flags=allow-oom
-- Cancels a batch and its unfinished studies. Those that have ended keep their results.
local id, tenant = unpack(ARGV)
local batch = open_batch(id)
if not batch or batch.tenant ~= tenant or is_final(batch) then return nil end

finish_batch(batch, 'cancelled')
for _, status in ipairs({'queued', 'running'}) do
  for_each_job(batch.members .. ':' .. status, function(study) end_job(study, 'cancelled') end)
end
dispatch(tenant)
return 1
