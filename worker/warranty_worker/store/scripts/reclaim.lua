#!lua flags=allow-oom
-- Takes back the studies of a worker that died or, if none is named, those whose lease has run out.
-- Each is queued again, or fails if it has had all its attempts. Returns their ids and new statuses.
local worker, most_attempts, failure = unpack(ARGV)
local reclaimed = {}
for _, id in ipairs(call('ZRANGE', LEASES, '-inf', worker == '' and whole(now) or '+inf', 'BYSCORE')) do
  local study = open(id)
  if study and (worker == '' or study.worker == worker) then
    if study.attempts >= tonumber(most_attempts) then
      finish(study, 'failed', 'error', failure)
    else
      requeue(study)
      count('requeued')
    end
    table.insert(reclaimed, {id, study.status})
  end
end
return reclaimed
