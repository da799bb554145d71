#!lua flags=allow-oom
-- Every run of a study has the same result, so it is taken even from a worker that lost its lease, or had none.
-- ARGV ends with the id, seconds, result and predictive law of the worker's own study, and then of each that it was lent.
-- Returns the ids whose results were taken, and the job's next study, if a worker is named to take one.
local worker, lease, most_lent = unpack(ARGV, 1, 3)

-- The study whose turn has come, if it is of a batch. Taking it here saves a round trip and Celery's own work.
local function take_next()
  local message = call('LINDEX', QUEUE, -1)
  local following = message and open(id_in(message))
  if not (following and following.batch) then return nil end
  call('RPOP', QUEUE)
  return start(following, worker, lease, most_lent)
end

-- A worker that lost the reply asks again, and may already hold its next study.
local function already_taken()
  for _, held in ipairs(call('ZRANGE', LEASES, 0, -1)) do
    local study = open(held)
    if study and is_held_by(study, worker) then return start(study, worker, lease, 0) end
  end
end

local stored, last = {}, nil
for place = 4, #ARGV, 4 do
  local id, seconds, result, predictive = unpack(ARGV, place, place + 3)
  local study = open(id)
  if study and not is_final(study) then
    if study.batch then note_run(study, seconds) end
    end_study(study, 'succeeded', 'result', result, 'predictive', predictive)
    table.insert(stored, id)
    last = study
  end
end
if last then move_on(last) end

if worker == '' then return {stored, false} end
return {stored, stored[1] ~= ARGV[4] and already_taken() or last and last.batch and take_next() or false}
