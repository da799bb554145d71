#!lua flags=allow-oom
-- Removes a batch's draft or, if none is named, those that nobody has written to for ARGV[2] seconds. Returns their ids.
local ids = ARGV[1] ~= '' and {ARGV[1]} or call('ZRANGE', DRAFTS, '-inf', whole(now - ARGV[2] * 1e6), 'BYSCORE')
for _, id in ipairs(ids) do discard_draft(id) end
return ids
