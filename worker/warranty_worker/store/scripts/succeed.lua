#!lua flags=allow-oom
-- Every run of a study has the same result, so it is taken even from a worker that lost its lease.
-- Returns whether it was, and the next study of the job, if a worker is named to take one.
local id, result, predictive, worker, lease = unpack(ARGV)

-- The study whose turn has come, if it is of a batch. Taking it here saves a round trip and Celery's own work.
local function take_next()
  local message = call('LINDEX', QUEUE, -1)
  local following = message and open(id_in(message))
  if not (following and following.batch) then return nil end
  call('RPOP', QUEUE)
  return start(following, worker, lease)
end

-- A worker that lost the reply asks again, and may already hold its next study.
local function already_taken()
  for _, held in ipairs(call('ZRANGE', LEASES, 0, -1)) do
    local study = open(held)
    if study and is_held_by(study, worker) then return start(study, worker, lease) end
  end
end

local study = open(id)
if not study or is_final(study) then return {0, worker ~= '' and already_taken() or false} end

finish(study, 'succeeded', 'result', result, 'predictive', predictive)
return {1, worker ~= '' and study.batch and take_next() or false}
