#!lua flags=allow-oom
-- Removes some of the studies and batches that ended over ARGV[1] seconds ago, and returns the ids of each kind.
-- A batch's studies last as long as it does, so that its table is whole or gone.
local MOST = 1000
local studies, batches, room = {}, {}, MOST

local function due(ended)
  return ipairs(call('ZRANGE', ended, '-inf', whole(now - ARGV[1] * 1e6), 'BYSCORE', 'LIMIT', 0, MOST))
end

for _, id in due(ENDED) do
  local study = open(id)
  if study then
    remove(study)
    table.insert(studies, id)
  end
end
for _, id in due(ENDED_BATCHES) do
  local batch = room > 0 and open_batch(id)
  if batch then
    room = room - #remove_batch(batch)
    table.insert(batches, id)
  end
end
return {studies, batches}
