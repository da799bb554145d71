-- What every script starts with: the store's clock, and the keys that are nobody's own.
local WAITING, LEASES, ENDED, TOTALS = PREFIX .. 'waiting', PREFIX .. 'leases', PREFIX .. 'ended', PREFIX .. 'totals'
local call = redis.call

local clock = call('TIME')
local now = clock[1] * 1e6 + clock[2]

-- Lua would write a time with an exponent, and lose its last digits.
local function whole(number)
  return string.format('%.0f', number)
end
