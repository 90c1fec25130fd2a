// The Valkey or Redis server of a queue: the connection to it, and what is kept there beside BullMQ's jobs.
import { setTimeout as sleep } from "node:timers/promises";
import { Redis, type RedisOptions } from "ioredis";
import type { Answer, Print } from "../messages.ts";

const CONNECT_MS = 3000;
const RETRY_MS = 300;
/** What a killed sweep leaves on the server goes after a week. */
export const KEEP_SECONDS: number = 7 * 24 * 3600;
/** Without a checkpoint nobody can take a sweep over, so its job goes this soon, and the workers drop its rows. */
export const ORPHAN_SECONDS = 20;
/** A worker says this often that it is there, and counts as gone after three times as long. */
export const HEARTBEAT_MS = 1500;
const WORKERS_KEY = "unitcell:workers";

/** A sweep's signed job, the ids of its batches that are under way, and the stream of replies. */
export const keysOf = (sweepId: string): Record<"job" | "pending" | "replies", string> => ({
  job: `unitcell:${sweepId}:job`,
  pending: `unitcell:${sweepId}:pending`,
  replies: `unitcell:${sweepId}:replies`,
});

/** What a worker sends back for one batch. With a `failure`, it could not set the job up. */
export interface Reply {
  batchId: string;
  answers: Answer[];
  prints: Print[];
  failure?: string;
}

export interface Presence {
  queueName: string;
  version: string;
  threads: number;
  id: string;
}

export interface Server {
  readonly redis: Redis;
  /** The host and the port. No message has more of the address, which may hold a password. */
  readonly name: string;
}

/** Throws within seconds if the server does not answer. A connection that is lost later is made again. */
export async function connect(address: unknown, options: RedisOptions): Promise<Server> {
  const url = typeof address === "string" && URL.canParse(address) ? new URL(address) : undefined;
  if (
    !url ||
    !/^rediss?:$/.test(url.protocol) ||
    !url.hostname ||
    !/^(\/\d*)?$/.test(url.pathname) ||
    url.hash ||
    /%(?![\da-f]{2})/i.test(url.href)
  )
    throw new RangeError(
      "the queue must be an address such as redis://:password@host:6379. In a password, write #, /, ? and % as %23, %2F, %3F and %25.",
    );
  const redis = new Redis(url.href, {
    lazyConnect: true,
    retryStrategy: () => RETRY_MS,
    disconnectTimeout: 200,
    ...options,
  });
  let problem = "it did not answer";
  // The error itself is not passed on: it has the command that failed, and so the password.
  redis.on("error", (error: NodeJS.ErrnoException) => (problem = error.code ?? error.message));
  const timer = new AbortController();
  const isReady = await Promise.race([
    redis.connect().then(
      () => true,
      () => false,
    ),
    sleep(CONNECT_MS, false, { signal: timer.signal }),
  ]);
  timer.abort();
  if (isReady) return { redis, name: url.host };
  redis.disconnect();
  const remedy = /AUTH|PASS|NOPERM/.test(problem)
    ? "it refused the password. Give it as redis://:password@host:6379"
    : `${/^\w+$/.test(problem) ? problem : "it did not answer"}. Check the address, and that valkey-server or redis-server runs there`;
  throw new Error(`cannot reach the queue at ${url.host}: ${remedy}.`);
}

/** By the server's clock, since those of the machines may differ. */
async function serverTime(redis: Redis): Promise<number> {
  const [seconds, microseconds] = await redis.time();
  return 1000 * Number(seconds) + Number(microseconds) / 1000;
}

export async function announce(redis: Redis, presence: Presence): Promise<void> {
  await redis.zadd(WORKERS_KEY, await serverTime(redis), JSON.stringify(presence));
}

export async function withdraw(redis: Redis, presence: Presence): Promise<void> {
  await redis.zrem(WORKERS_KEY, JSON.stringify(presence));
}

export async function presentWorkers(redis: Redis): Promise<Presence[]> {
  await redis.zremrangebyscore(WORKERS_KEY, "-inf", (await serverTime(redis)) - 3 * HEARTBEAT_MS);
  return (await redis.zrangebyscore(WORKERS_KEY, "-inf", "+inf")).map((member) => JSON.parse(member));
}
