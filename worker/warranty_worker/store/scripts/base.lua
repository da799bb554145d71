-- What every script starts with: the store's clock, the keys that are nobody's own, and what studies and batches share.
local WAITING, LEASES, ENDED, TOTALS = PREFIX .. 'waiting', PREFIX .. 'leases', PREFIX .. 'ended', PREFIX .. 'totals'
local call = redis.call

local clock = call('TIME')
local now = clock[1] * 1e6 + clock[2]

-- Lua would write a time with an exponent, and lose its last digits.
local function whole(number)
  return string.format('%.0f', number)
end
local function key_of(id)
  return PREFIX .. 'study:' .. id
end

-- False for no record, and for one that a later version wrote.
local function is_known(format)
  return format and tonumber(format) <= FORMAT
end

-- Of a study or a batch.
local function is_final(record)
  return record.status ~= 'queued' and record.status ~= 'running'
end

local function count(name, amount)
  call('HINCRBY', TOTALS, name, amount or 1)
end

