#!lua flags=allow-oom
-- A worker that is told to stop hands its study back, and the attempt does not count.
local id, worker = unpack(ARGV)
local study = open(id)
if not (study and is_held_by(study, worker)) then return nil end

study.attempts = study.attempts - 1
requeue(study)
return 1
