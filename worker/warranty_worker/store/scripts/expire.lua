#!lua flags=allow-oom
-- Removes some of the studies that ended over ARGV[1] seconds ago, and returns their ids.
local removed = {}
for _, id in ipairs(call('ZRANGE', ENDED, '-inf', whole(now - ARGV[1] * 1e6), 'BYSCORE', 'LIMIT', 0, 1000)) do
  local study = open(id)
  if study then
    remove(study)
    table.insert(removed, id)
  end
end
return removed
