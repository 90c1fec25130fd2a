import { Queue, Worker } from "bullmq";
import { Redis } from "ioredis";
import { sweep } from "../lib/index.ts";
import { SECRET, startServer, startWorker, stopAll, until } from "./cluster.ts";
import { medianTime, milliseconds, type Row } from "./measure.ts";

const numbers = (count: number): { x: number[] } => ({ x: Array.from({ length: count }, (_, k) => k) });

/** A fixed amount of arithmetic, so that a thread that waits for its core gains nothing. */
function spin(turns: number): number {
  let x = 1;
  for (let k = 0; k < turns; k++) x = Math.sqrt(x + k);
  return x;
}

export async function benchSweeps(): Promise<Row[]> {
  const turns = Math.round((1e7 * 50) / (await medianTime(5, () => spin(1e7))));
  const busy = (workers: number): Promise<number> =>
    medianTime(3, () => sweep(numbers(200), (_, own) => own.spin(own.turns), { shared: { spin, turns }, workers }));
  const [one, two] = [await busy(1), await busy(2)];
  const million = numbers(1e6);
  const seconds = (await medianTime(3, () => sweep(million, ({ x }) => ({ y: 2 * x })))) / 1000;
  return [
    {
      ...{ quantity: "200 rows of 50 ms, two threads", ours: two / 1000, unit: "s" },
      peer: { name: "one thread", value: one / 1000 },
      ...{ target: `1.8 times as fast, and is ${(one / two).toFixed(2)}`, isMet: one / two >= 1.8 },
    },
    { quantity: "a million trivial rows", ours: seconds, unit: "s", target: "under 5", isMet: seconds < 5 },
  ];
}

/** BullMQ as it comes: an empty job for each row, one at a time. In milliseconds a job. */
async function plainBullMq(url: string, count: number): Promise<number> {
  const connection = new Redis(url, { maxRetriesPerRequest: null });
  const queue = new Queue("plain", { connection });
  let done = 0;
  const worker = new Worker("plain", async () => done++, { connection });
  const time = await milliseconds(async () => {
    await queue.addBulk(numbers(count).x.map((x) => ({ name: "row", data: x, opts: { removeOnComplete: true } })));
    await until(() => done === count, "the jobs");
  });
  await worker.close();
  connection.disconnect();
  return time / count;
}

async function serverMilliseconds(redis: Redis): Promise<number> {
  const seconds = [...(await redis.info("cpu")).matchAll(/used_cpu_(?:sys|user):(\S+)/g)].map(([, own]) => Number(own));
  return 1000 * (seconds[0] + seconds[1]);
}

export async function benchQueue(): Promise<Row[]> {
  process.env.UNITCELL_SECRET = SECRET;
  try {
    const { url: queue } = await startServer("valkey-server");
    await Promise.all([startWorker(queue), startWorker(queue)]);
    const peer = { name: "plain BullMQ", value: await plainBullMq(queue, 5000) };
    const trivial = (await medianTime(3, () => sweep(numbers(10_000), ({ x }) => x, { queue }))) / 10_000;

    // Rows that sleep longer than a batch should take travel one by one, and leave the cores to the client and the server.
    const [redis, threads, count, sleep] = [new Redis(queue), 30, 3000, 300];
    await startWorker(queue, {}, threads - 2);
    const [server, client] = [await serverMilliseconds(redis), process.cpuUsage()];
    const nap = (_: unknown, own: { sleep: number }): Promise<number> =>
      new Promise((wake) => setTimeout(wake, own.sleep, 1));
    await sweep(numbers(count), nap, { queue, shared: { sleep } });
    const { user, system } = process.cpuUsage(client);
    const costs = { client: (user + system) / 1000, server: (await serverMilliseconds(redis)) - server };
    redis.disconnect();
    const row = (quantity: string, ours: number): Row => ({
      ...{ quantity, ours, unit: "ms" },
      ...{ target: "under 5", isMet: ours < 5 },
    });
    return [
      { ...row("queue, each of 10,000 trivial rows", trivial), peer },
      ...Object.entries(costs).map(([who, cost]) => row(`queue, ${who}'s CPU for a batch`, cost / count)),
    ];
  } finally {
    await stopAll();
  }
}
