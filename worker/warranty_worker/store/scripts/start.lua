#!lua flags=allow-oom
-- Takes a waiting study, and returns its attempt and request. A worker that lost the reply may ask again.
local id, worker, lease = unpack(ARGV)
local study = open(id)
if not study then return nil end

if study.status == 'queued' then
  if study.attempts == 0 then observe('wait', study.created) end
  study.attempts = study.attempts + 1
  move(study, 'running', 'started', whole(now), 'worker', worker, 'attempts', study.attempts)
elseif not is_held_by(study, worker) then
  return nil
end
call('ZADD', LEASES, whole(now + lease * 1e6), id)
return {study.attempts, call('HGET', study.key, 'request')}
