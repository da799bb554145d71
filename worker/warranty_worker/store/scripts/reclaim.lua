#!lua flags=allow-oom
-- Takes back the jobs of a worker that died or, if none is named, those whose lease has run out. Each is queued again,
-- or fails if it has had all its attempts. ARGV ends with the failure for each of KINDS; a job of another kind is left
-- to a reconciler that knows it. Returns their ids, kinds and new statuses.
local worker, most_attempts = unpack(ARGV)
local failures, reclaimed = {}, {}
for place, kind in ipairs(KINDS) do failures[kind] = ARGV[2 + place] end

for _, id in ipairs(call('ZRANGE', LEASES, '-inf', worker == '' and whole(now) or '+inf', 'BYSCORE')) do
  local job = open(id)
  if job and failures[job.kind] and (worker == '' or job.worker == worker) then
    if job.attempts >= tonumber(most_attempts) then
      finish(job, 'failed', 'error', failures[job.kind])
    else
      requeue(job)
      count(named(job.kind, 'requeued'))
    end
    table.insert(reclaimed, {id, job.kind, job.status})
  end
end
return reclaimed
