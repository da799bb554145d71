#!lua flags=allow-oom
-- Only the lease's holder may fail a study: a worker that was frozen would report a timeout that is not the study's.
local id, worker, failure = unpack(ARGV)
local study = open(id)
if not (study and is_held_by(study, worker)) then return nil end

finish(study, 'failed', 'error', failure)
return 1
