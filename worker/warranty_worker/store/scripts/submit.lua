-- No flags: a store that is out of memory stops this script at its first write, but still answers a repeat.
-- Returns the outcome, an id or the time of creation, and the expected wait.
local post, rest = read_post()
local room, terms, request = unpack(ARGV, rest)

local resent = call('HGET', key_of(post.id), 'created')
if resent then return {'accepted', resent, 0} end
local refusal = objection(post, key_of, 1, room)
if refusal then return refusal end

local job = {
  id = post.id, key = key_of(post.id), kind = post.kind, tenant = post.tenant, created = whole(admit(post, 1, room)),
  reference = post.reference, needs = post.needs, room = room,
}
call('HSET', job.key, 'labels', post.labels, 'terms', terms, 'request', request, unpack(first_fields(job, post.format)))
keep_key(job, post)
for _, list in ipairs(lists_of(job)) do call('ZADD', list, job.created, job.id) end
enqueue(job, 0)
join_line(job)
dispatch(job.tenant)
count(named(job.kind, 'accepted'))
return {'accepted', job.created, expected_wait(job)}
