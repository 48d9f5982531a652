import type { RedisConnection } from '@vernal/autoconfigure/data';
import type { LockClaim, LockState, SchedulerLock } from './scheduler-lock.js';

/** The keys are stored data: replicas of different versions share them. */
const KEY_PREFIX = 'vernal:scheduler-lock:v1:';

// Each script begins with this. ARGV is the holder, the lease, the firing and the previous firing.
const LOAD = `
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)
local stored = redis.call('HMGET', KEYS[1], 'lastFiring', 'lockedUntil', 'holder')
local lastFiring, lockedUntil, holder = tonumber(stored[1]) or 0, tonumber(stored[2]) or 0, stored[3]`;

const READ = `${LOAD}
return { now, lastFiring, lockedUntil }`;

const ACQUIRE = `${LOAD}
if lockedUntil > now or lastFiring ~= tonumber(ARGV[4]) then return 0 end
redis.call('HSET', KEYS[1], 'holder', ARGV[1], 'lockedUntil', now + ARGV[2], 'lastFiring', ARGV[3])
return 1`;

const RENEW = `${LOAD}
if holder ~= ARGV[1] then return 0 end
redis.call('HSET', KEYS[1], 'lockedUntil', now + ARGV[2])
return 1`;

const RELEASE = `${LOAD}
if holder == ARGV[1] then redis.call('HSET', KEYS[1], 'holder', '', 'lockedUntil', now) end`;

/** Keeps one hash for each task. */
export class RedisLock implements SchedulerLock {
  constructor(private readonly redis: RedisConnection) {}

  async read(name: string): Promise<LockState> {
    const [now, lastFiring, lockedUntil] = (await this.#run(READ, name)) as [number, number, number];
    return { now, lastFiring, lockedUntil };
  }

  async acquire(name: string, claim: LockClaim): Promise<boolean> {
    return (await this.#run(ACQUIRE, name, claim)) === 1;
  }

  async renew(name: string, claim: LockClaim): Promise<boolean> {
    return (await this.#run(RENEW, name, claim)) === 1;
  }

  async release(name: string, claim: LockClaim): Promise<void> {
    await this.#run(RELEASE, name, claim);
  }

  async #run(script: string, name: string, claim?: LockClaim): Promise<unknown> {
    // A claim that waited for the client to reconnect would take a firing that nobody runs.
    if (!this.redis.isReady) throw new Error('Redis is not connected.');
    const args = claim ? [claim.holder, claim.lease, claim.firing, claim.previousFiring].map(String) : [];
    return this.redis.send(['EVAL', script, '1', KEY_PREFIX + name, ...args]);
  }
}
