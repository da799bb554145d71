-- A batch's keys, and the only functions that change its status. Its studies are ordinary records that name it, and
-- its counts are the sizes of their lists, so the two cannot disagree.
--
-- Under PREFIX:
--   batch:ID                             hash: format, needs, tenant, status, created, started, finished, size;
--                                        labels and refused (JSON); reference, key and fingerprint (SHA-256 digests)
--   batches:TENANT[:REFERENCE][:STATUS]  ids by time of creation
--   list:TENANT:batch:ID[:STATUS]        its studies' ids, in the order posted
--   open-batches, ended-batches          ids by time of creation, and of the end
--   draft:ID, drafts                     the ids of a batch's studies while they are being written, and the batches
--                                        that are being written, by the time of the last write
local OPEN_BATCHES, ENDED_BATCHES, DRAFTS = PREFIX .. 'open-batches', PREFIX .. 'ended-batches', PREFIX .. 'drafts'

local function batch_key_of(id)
  return PREFIX .. 'batch:' .. id
end

local function members_of(tenant, batch_id)
  return PREFIX .. 'list:' .. tenant .. ':batch:' .. batch_id
end

local function open_batch(id)
  local key = batch_key_of(id)
  local v = call('HMGET', key, 'format', 'tenant', 'status', 'created', 'reference')
  if not is_known(v[1]) then return nil end
  return {
    id = id, key = key, tenant = v[2], status = v[3], created = v[4], reference = v[5], members = members_of(v[2], id),
  }
end

local function batch_lists_of(batch)
  local all = PREFIX .. 'batches:' .. batch.tenant
  return {all, batch.reference and all .. ':' .. batch.reference or nil}
end

local function move_batch(batch, status, ...)
  for _, list in ipairs(batch_lists_of(batch)) do
    if batch.status then call('ZREM', list .. ':' .. batch.status, batch.id) end
    call('ZADD', list .. ':' .. status, batch.created, batch.id)
  end
  call('HSET', batch.key, 'status', status, ...)
  batch.status = status
end

local function finish_batch(batch, status)
  move_batch(batch, status, 'finished', whole(now))
  call('ZREM', OPEN_BATCHES, batch.id)
  call('ZADD', ENDED_BATCHES, whole(now), batch.id)
  count('batches:' .. status)
  call('PUBLISH', NOTICES, batch.id)
end

-- For a study of a batch that has just started.
local function note_start(study)
  if call('HSETNX', batch_key_of(study.batch), 'started', whole(now)) == 1 then
    local batch = open_batch(study.batch)
    if batch then move_batch(batch, 'running') end
  end
end

-- Lent studies, with the one that they go with, should take no longer than this, in microseconds: a single study may
-- have to wait so long for a worker. Their requests are no larger than this, in bytes.
local LOAN_TIME, LARGEST_LENT = 80000, 16384

-- The ids and requests of the next few small studies of a batch, for the worker of this one to store in the same call.
-- They stay queued, with no lease, and only move to the batch's last place in the line. So each is lent only once, and
-- if its result does not come, it runs in the ordinary way. This saves a further 10 % of a small study's processor
-- time beyond take_next's, in benchmarks/batches.py.
local function lend(study, most)
  local line, lent = line_of(study.tenant, study.needs), {}
  most = math.min(most, math.floor(LOAN_TIME / math.max(pace_of(study.tenant, study.kind) or LOAN_TIME, 1)) - 1)
  if most < 1 then return lent end
  local created, size = unpack(call('HMGET', batch_key_of(study.batch), 'created', 'size'))
  if not created then return lent end
  local first, last = created + BEHIND_SINGLES, created + BEHIND_SINGLES + size - 1
  local front = call('ZRANGE', line, 0, most - 1, 'WITHSCORES')
  for index = 1, #front, 2 do
    local id, place = front[index], tonumber(front[index + 1])
    local length = call('HSTRLEN', key_of(id), 'request')
    if place < first or place >= last or length == 0 or length > LARGEST_LENT then break end
    call('ZADD', line, whole(last), id)
    table.insert(lent, {id, call('HGET', key_of(id), 'request')})
  end
  return lent
end

-- For a study of a batch that has just ended or gone.
local function finish_batch_if_done(study)
  local members = members_of(study.tenant, study.batch)
  if call('EXISTS', members .. ':queued', members .. ':running') > 0 then return end
  local batch = open_batch(study.batch)
  if batch and not is_final(batch) then finish_batch(batch, 'succeeded') end
end

-- Its id, its fields, and its count for each status.
local function batch_summary(id)
  local fields, counts = call('HMGET', batch_key_of(id), unpack(BATCH_FIELDS)), {}
  local tenant = fields[2] or ''
  local members = members_of(tenant, id)
  for place, status in ipairs(STATUSES) do counts[place] = call('ZCARD', members .. ':' .. status) end
  return {id, fields, counts}
end

local function draft_of(id)
  return PREFIX .. 'draft:' .. id
end

-- A study gets its format only when its batch is accepted, so none that was accepted is touched.
local function discard_draft(id)
  for _, study_id in ipairs(call('SMEMBERS', draft_of(id))) do
    if call('HEXISTS', key_of(study_id), 'format') == 0 then call('UNLINK', key_of(study_id)) end
  end
  call('UNLINK', draft_of(id))
  call('ZREM', DRAFTS, id)
end
