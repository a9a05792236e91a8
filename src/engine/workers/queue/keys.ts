// Every key that fewcast puts in Redis, and how each goes away.
import type { Redis } from "ioredis";

export const PREFIX = "fewcast";

/** How long a key outlives the last process that renewed it. */
export const LEFTOVER_MS = 10 * 60_000;

export type Role = "run" | "worker";

export const membersKey = (role: Role): string => `${PREFIX}:${role}s`;
export const inboxKey = (member: string): string => `${PREFIX}:${member}:inbox`;

// BullMQ sets no expiry, so this names its keys. KEYS[1] is their prefix; an expiry of 0 deletes them.
const EXPIRE = `
local prefix, ms = KEYS[1], ARGV[1]
local jobs = { ARGV[2] }
if not ARGV[2] then
  jobs = redis.call("ZRANGE", prefix .. "prioritized", 0, -1)
  for _, list in ipairs({ "wait", "active" }) do
    for _, job in ipairs(redis.call("LRANGE", prefix .. list, 0, -1)) do jobs[#jobs + 1] = job end
  end
end
for _, job in ipairs(jobs) do
  redis.call("PEXPIRE", prefix .. job, ms)
  if ms == "0" then redis.call("DEL", prefix .. job .. ":lock") end
end
for name in string.gmatch("inbox prioritized wait active stalled id pc marker meta events", "%S+") do
  redis.call("PEXPIRE", prefix .. name, ms)
end
if ms == "0" then redis.call("DEL", prefix .. "stalled-check") end
return jobs`;

async function expire(redis: Redis, member: string, ms: number, ...job: string[]): Promise<string[]> {
  const jobs = await redis.eval(EXPIRE, 1, `${PREFIX}:${member}:`, ms, ...job);
  return Array.isArray(jobs) ? jobs.map(String) : [];
}

/** Puts off the expiry of a run's queue and all its jobs, and gives their ids. */
export const renewQueue = (redis: Redis, run: string): Promise<string[]> => expire(redis, run, LEFTOVER_MS);

/** Call it after a job has moved, which may have made keys that have no expiry yet. */
export const renewJob = (redis: Redis, run: string, job: string): Promise<string[]> =>
  expire(redis, run, LEFTOVER_MS, job);

/** Removes a member's inbox and, for a run, its queue. */
export const sweep = (redis: Redis, member: string): Promise<string[]> => expire(redis, member, 0);
