#!lua flags=allow-oom
-- Removes some of the jobs and batches that ended over ARGV[1] seconds ago, and returns their ids and kinds.
-- A batch's studies last as long as it does, so that its table is whole or gone.
local MOST = 1000
local removed, room = {}, MOST

local function due(ended)
  return ipairs(call('ZRANGE', ended, '-inf', whole(now - ARGV[1] * 1e6), 'BYSCORE', 'LIMIT', 0, MOST))
end

for _, id in due(ENDED) do
  local job = open(id)
  if job then
    remove(job)
    table.insert(removed, {id, job.kind})
  end
end
for _, id in due(ENDED_BATCHES) do
  local batch = room > 0 and open_batch(id)
  if batch then
    room = room - #remove_batch(batch)
    table.insert(removed, {id, 'batch'})
  end
end
return removed
