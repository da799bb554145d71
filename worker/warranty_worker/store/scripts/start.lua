#!lua flags=allow-oom
-- Takes a waiting study, and returns its attempt and request. A worker that lost the reply may ask again.
local id, worker, lease = unpack(ARGV)
local study = open(id)
if not study then return nil end

if study.status == 'queued' then
  make_job(study)
  local most, is_shared = share()
  if is_shared and call('SCARD', jobs_of(study.tenant)) > most then
    -- The share has shrunk since the message was sent.
    call('SREM', jobs_of(study.tenant), id)
    join_line(study)
    return nil
  end
  if study.attempts == 0 then observe('wait', study.created) end
  study.attempts = study.attempts + 1
  move(study, 'running', 'started', whole(now), 'worker', worker, 'attempts', study.attempts)
  dispatch(study.tenant)
elseif not is_held_by(study, worker) then
  return nil
end
call('ZADD', LEASES, whole(now + lease * 1e6), id)
return {study.attempts, call('HGET', study.key, 'request')}
