#!lua flags=allow-oom
-- Every run of a study has the same result, so it is taken even from a worker that lost its lease.
local id, result, predictive = unpack(ARGV)
local study = open(id)
if not study or is_final(study) then return nil end

finish(study, 'succeeded', 'result', result, 'predictive', predictive)
return 1
