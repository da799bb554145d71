-- No flags, as for submit.lua. Writes the bulk of a few studies of a batch, which nothing else sees until it is accepted.
-- ARGV: the batch, then each study's id, labels, terms, request and failure.
local id = ARGV[1]
call('ZADD', DRAFTS, whole(now), id)
for place = 2, #ARGV, 5 do
  local study_id, labels, terms, request, failure = unpack(ARGV, place, place + 4)
  call('SADD', draft_of(id), study_id)
  call('HSET', key_of(study_id), 'labels', labels, 'terms', terms, 'request', request)
  if failure ~= '' then call('HSET', key_of(study_id), 'error', failure) end
end
