#!lua flags=allow-oom
-- Takes a waiting study. A worker that lost the reply may ask again.
local id, worker, lease, most_lent = unpack(ARGV)
local study = open(id)
return study and start(study, worker, lease, most_lent)
