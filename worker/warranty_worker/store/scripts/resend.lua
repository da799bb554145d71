#!lua flags=allow-oom
-- Finds the waiting studies that have no message. The queue is in order of creation, so they are the ones older than
-- the study at its front, however long it is. A worker may have just taken such a message, so a study is sent again
-- only if it was also missing last time: ARGV holds those. Returns the ids sent, and those newly missing.
local MOST = 1000

local function front()
  for _ = 1, MOST do
    local message = call('LINDEX', QUEUE, -1)
    if not message then return '+inf' end
    local created = call('ZSCORE', WAITING, string.match(message, '"id":"(%x+)"') or '')
    if created then return '(' .. created end
    call('RPOP', QUEUE) -- its study was cancelled, deleted or sent twice
  end
  return '-inf'
end

local missed_before, sent, missing = {}, {}, {}
for _, id in ipairs(ARGV) do missed_before[id] = true end
for _, id in ipairs(call('ZRANGE', WAITING, front(), '-inf', 'BYSCORE', 'REV', 'LIMIT', 0, MOST)) do
  if missed_before[id] then
    send(id, 'RPUSH')
    count('requeued')
  end
  table.insert(missed_before[id] and sent or missing, id)
end
return {sent, missing}
