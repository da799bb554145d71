#!lua flags=no-writes
-- The summaries of the newest batches of a list that were created before a given time.
local list, before, size = unpack(ARGV)
local page = {}
for _, id in ipairs(call('ZRANGE', PREFIX .. 'batches:' .. list, '(' .. before, '-inf', 'BYSCORE', 'REV', 'LIMIT', 0, size)) do
  table.insert(page, batch_summary(id))
end
return page
