-- What every script starts with: the store's clock, the keys that are nobody's own, and what jobs and batches share.
local WAITING, LEASES, ENDED, TOTALS = PREFIX .. 'waiting', PREFIX .. 'leases', PREFIX .. 'ended', PREFIX .. 'totals'
local call = redis.call

local clock = call('TIME')
local now = clock[1] * 1e6 + clock[2]

-- Lua would write a time with an exponent, and lose its last digits.
local function whole(number)
  return string.format('%.0f', number)
end

-- Nil for an argument that was left empty.
local function given(argument)
  return argument ~= '' and argument or nil
end

-- Of a job of any kind.
local function key_of(id)
  return PREFIX .. 'study:' .. id
end

-- Studies came first, so a name that stands for one kind of job has none in it for them.
local function named(kind, name)
  return kind == 'study' and name or kind .. '-' .. name
end

-- False for no record, and for one that a later version wrote.
local function is_known(format)
  return format and tonumber(format) <= FORMAT
end

-- Of a job or a batch.
local function is_final(record)
  return record.status ~= 'queued' and record.status ~= 'running'
end

local function count(name, amount)
  call('HINCRBY', TOTALS, name, amount or 1)
end

