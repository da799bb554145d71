#!lua flags=allow-oom
-- Says what this worker's crew can run.
call('HSETNX', CREWS, CREW, VOCABULARY)
