#!lua flags=allow-oom
-- Every run of a job has the same result, so it is taken even from a worker that lost its lease, or had none.
-- ARGV ends with the id, seconds, result, predictive law and that law's format, of the worker's own job and then of each
-- study that it was lent. Returns the ids whose results were taken, and the next study, if a worker is named to take one.
local worker, lease, most_lent = unpack(ARGV, 1, 3)

-- The study whose turn has come, if it is of a batch. Taking it here saves a round trip and Celery's own work: 6 to 11 % of
-- a small study's processor time, in benchmarks/batches.py. Where both queues have messages, Celery alternates.
local function take_next()
  local own = queue_of(CREW)
  if call('EXISTS', QUEUE, own) ~= 1 then return nil end
  local queue = call('EXISTS', QUEUE) == 1 and QUEUE or own
  local following = open(id_in(call('LINDEX', queue, -1)))
  if not (following and following.batch) then return nil end
  call('RPOP', queue)
  return start(following, worker, lease, most_lent)
end

-- A worker that lost the reply asks again, and may already hold its next study.
local function already_taken()
  for _, held in ipairs(call('ZRANGE', LEASES, 0, -1)) do
    local job = open(held)
    if job and is_held_by(job, worker) then return start(job, worker, lease, 0) end
  end
end

local stored, last = {}, nil
for place = 4, #ARGV, 5 do
  local id, seconds, result, predictive, format = unpack(ARGV, place, place + 4)
  local job = open(id)
  if job and not is_final(job) then
    if job.batch then note_run(job, seconds) end
    end_job(job, 'succeeded', 'result', result, 'predictive', predictive, 'format', math.max(job.format, format))
    table.insert(stored, id)
    last = job
  end
end
if last then move_on(last) end

if worker == '' then return {stored, false} end
return {stored, stored[1] ~= ARGV[4] and already_taken() or last and last.batch and take_next() or false}
