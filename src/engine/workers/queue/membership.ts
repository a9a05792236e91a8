// Who is on the queue. A member holds a lease, by Redis's clock, so the machines' clocks need not agree.
import * as Option from "effect/Option";
import * as Schema from "effect/Schema";
import type { Redis } from "ioredis";
import { LEFTOVER_MS, membersKey, type Role } from "./keys.ts";

/** Every version must be able to read this, to refuse the others by name. */
const Member = Schema.Struct({ id: Schema.String, name: Schema.String, version: Schema.String });
export type Member = typeof Member.Type;

const decodeMember = Schema.decodeUnknownOption(Schema.fromJsonString(Member));

// An entry is "DEADLINE JSON". A lease that has lapsed is never renewed: the other members already treat it as gone.
const RENEW = `
local id, member, lease, leftover, joining = ARGV[1], ARGV[2], ARGV[3], ARGV[4], ARGV[5] == "true"
local time = redis.call("TIME")
local now = time[1] * 1000 + math.floor(time[2] / 1000)
local function living(entry)
  local deadline, rest = string.match(entry or "", "^(%d+) (.*)$")
  return deadline and tonumber(deadline) > now and rest
end
if not joining and not living(redis.call("HGET", KEYS[1], id)) then return 0 end
redis.call("HSET", KEYS[1], id, string.format("%.0f %s", now + lease, member))
redis.call("PEXPIRE", KEYS[1], leftover)
local entries, others = redis.call("HGETALL", KEYS[2]), {}
for i = 1, #entries, 2 do
  local other = living(entries[i + 1])
  if other then others[#others + 1] = other else redis.call("HDEL", KEYS[2], entries[i]) end
end
return others`;

/** Renews the lease, and gives the members of the other role. */
export async function renewLease(
  redis: Redis,
  role: Role,
  member: Member,
  lease: number,
  joining: boolean,
): Promise<Member[]> {
  const keys = [membersKey(role), membersKey(role === "run" ? "worker" : "run")];
  const values = [member.id, JSON.stringify(member), lease, LEFTOVER_MS, String(joining)];
  const others = await redis.eval(RENEW, 2, ...keys, ...values);
  if (!Array.isArray(others)) throw new Error("it was emptied, or did not hear from this process in time");
  return others.flatMap((other) => Option.toArray(decodeMember(other)));
}
