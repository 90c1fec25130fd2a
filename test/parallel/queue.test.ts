import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { Queue } from "bullmq";
import { Redis } from "ioredis";
import { afterEach, expect, test, vi } from "vitest";
import { Signer } from "../../dist/lib/parallel/queue/signing.js";
import { bulk, sampleLennardJones, sweep, unitsOf } from "../support/library.ts";
import { allRows, keptRows, loggedRows, sorted, squares, startLoggedSweep } from "../support/logged-sweep.ts";
import { describeWith, program, scratchFolder } from "../support/needs.ts";
import { PASSWORD, SECRET, startCommand, startServer, startWorker, stopAll, until } from "../../bench/cluster.ts";

const valkey = program("valkey-server", "redis-server");
const scratch = scratchFolder();
vi.stubEnv("UNITCELL_SECRET", SECRET);
vi.setConfig({ testTimeout: 120_000 });
afterEach(stopAll);

async function cluster(workerCount = 2) {
  const server = await startServer(valkey.path);
  const workers = await Promise.all(Array.from({ length: workerCount }, () => startWorker(server.url)));
  return { server, workers, queue: server.url };
}

const failureOf = (queue, options = {}) =>
  sweep({ x: [1] }, ({ x }) => x, { queue, ...options }).then(
    () => "no error",
    (error) => error.stack,
  );

const argonSamples = (where) =>
  sweep(
    sampleLennardJones({ around: { epsilon: 0.0104, sigma: 3.4 }, spread: 0.05, count: 40, seed: 1 }),
    new Function(`return ({ epsilon, sigma }, { argon }, index) => {
      if (index === 13) throw new Error("unlucky");
      const B = equationOfState(argon, lennardJones({ epsilon, sigma })).bulkModulus;
      return { B, crystal: bulk("Ar", { a: sigma }), odd: [-0, NaN, undefined, Float32Array.of(sigma)] };
    }`)(),
    { shared: { argon: bulk("Ar") }, units: { B: "GPa" }, ...where },
  );

describeWith([valkey], "a queue", () => {
  test("gives the very table of one thread and of many, and leaves nothing behind", async () => {
    const { queue } = await cluster();
    const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
    const tables = [];
    for (const where of [{ workers: 1 }, { workers: 3 }, { queue }]) tables.push(await argonSamples(where));
    warn.mockRestore();
    const plain = (table) => [
      table.columnNames(),
      unitsOf(table),
      table.objects().map((row) => ({ ...row, crystal: row.crystal?.cell })),
    ];
    expect(tables[0].array("error").filter(Boolean)).toEqual([expect.stringContaining("unlucky")]);
    expect(new Set(tables[0].array("B")).size).toBe(40);
    for (const table of tables.slice(1)) expect(plain(table)).toStrictEqual(plain(tables[0]));
    const redis = new Redis(queue);
    expect((await redis.keys("unitcell:*")).filter((key) => key !== "unitcell:workers")).toEqual([]);
    redis.disconnect();
  });

  test("shares the rows out, and serves two sweeps at once", async () => {
    const { queue, workers } = await cluster();
    const run = (factor) =>
      sweep(
        { x: allRows },
        async ({ x }, { factor }) => (
          await new Promise((go) => setTimeout(go, 40)),
          { y: factor * x, by: process.pid }
        ),
        { queue, shared: { factor } },
      );
    const tables = await Promise.all([run(2), run(3)]);
    expect(tables.map((table) => table.array("y"))).toEqual([2, 3].map((factor) => allRows.map((x) => factor * x)));
    expect(new Set(tables.flatMap((table) => table.array("by")))).toEqual(
      new Set(workers.map(({ child }) => child.pid)),
    );
  });

  test("a killed worker loses no row", async () => {
    const { queue, workers } = await cluster();
    const [log, checkpoint] = [join(scratch.path, "worker.log"), join(scratch.path, "worker.sweep")];
    const client = startLoggedSweep(log, { queue, checkpoint });
    await until(() => loggedRows(log).length >= 15, "rows");
    await workers[0].kill();
    expect(await client.values()).toEqual(squares);
    expect(sorted(keptRows(checkpoint))).toEqual(allRows);
  });

  test("a killed client goes on from its checkpoint, and no row is computed twice", async () => {
    const { queue } = await cluster();
    const [log, checkpoint] = [join(scratch.path, "client.log"), join(scratch.path, "client.sweep")];
    const first = startLoggedSweep(log, { queue, checkpoint });
    await until(() => loggedRows(log).length >= 15, "rows");
    await first.kill();
    expect(keptRows(checkpoint).length).toBeLessThan(allRows.length);
    expect(await startLoggedSweep(log, { queue, checkpoint }).values()).toEqual(squares);
    expect([sorted(loggedRows(log)), sorted(keptRows(checkpoint))]).toEqual([allRows, allRows]);
  });

  test("the rows of a client that died without a checkpoint are dropped", async () => {
    const server = await startServer(valkey.path);
    const [queue, mark] = [server.url, join(scratch.path, "endless")];
    await startWorker(queue);
    const client = startCommand([
      "eval",
      `await sweep({ x: [1, 2, 3] }, async (_, { mark }) => {
          (await import("node:fs")).writeFileSync(mark, "");
          await new Promise((go) => setTimeout(go, 1e6));
        }, { shared: { mark: ${JSON.stringify(mark)} }, queue: ${JSON.stringify(queue)} })`,
    ]);
    await until(() => existsSync(mark), "a row");
    await client.kill();
    const redis = new Redis(queue);
    const [job] = await redis.keys("unitcell:*:job");
    expect(await redis.ttl(job)).toBeOneOf(allRows.filter((seconds) => seconds <= 20));
    // In place of waiting for that.
    await redis.pexpire(job, 1);
    redis.disconnect();
    expect((await sweep({ x: [3] }, ({ x }) => x * x, { queue })).array("value")).toEqual([9]);
  });

  test("a killed server comes back empty, and the sweep goes on", async () => {
    const { queue, server, workers } = await cluster();
    const [log, checkpoint] = [join(scratch.path, "server.log"), join(scratch.path, "server.sweep")];
    const client = startLoggedSweep(log, { queue, checkpoint });
    await until(() => loggedRows(log).length >= 15, "rows");
    await server.kill();
    await until(() => client.output.includes("does not answer"), "the warning");
    const finished = keptRows(checkpoint);
    await startServer(valkey.path, server.port);
    expect(await client.values()).toEqual(squares);
    expect(sorted(keptRows(checkpoint))).toEqual(allRows);
    expect(sorted(loggedRows(log).filter((row) => finished.includes(row)))).toEqual(sorted(finished));
    expect(client.output + workers[0].output).not.toContain(PASSWORD);
  });

  test("a server that stays away ends the sweep, which threads can finish", async () => {
    const { queue, server } = await cluster(1);
    const [log, checkpoint] = [join(scratch.path, "away.log"), join(scratch.path, "away.sweep")];
    const client = startLoggedSweep(log, { queue, checkpoint, patience: 1 });
    await until(() => loggedRows(log).length >= 8, "rows");
    await server.kill();
    expect([(await client.ended)[0], client.output]).toEqual([1, expect.stringContaining("does not answer")]);
    expect(await startLoggedSweep(log, { checkpoint, workers: 4 }).values()).toEqual(squares);
    expect(sorted(keptRows(checkpoint))).toEqual(allRows);
  });

  test("says why nobody works", async () => {
    const { queue, server } = await cluster(0);
    expect(await failureOf(queue)).toContain("has no workers. Start some with: unitcell worker --queue");
    await startWorker(queue, { UNITCELL_SECRET: "quite another secret" });
    const failures = [await failureOf(queue, { patience: 0.5 }), await failureOf(queue.replace(PASSWORD, "wrong-pw"))];
    await server.kill();
    failures.push(await failureOf(queue), await failureOf(queue.replace("redis:", "http:")));
    expect(failures).toEqual(
      [
        "only workers with another secret",
        "refused the password",
        `cannot reach the queue at 127.0.0.1:${server.port}`,
        "must be an address such as",
      ].map((text) => expect.stringContaining(text)),
    );
    expect(failures.join()).not.toMatch(new RegExp(`${PASSWORD}|wrong-pw`));
  });

  test("a worker refuses what is unsigned, forged or of another version", async () => {
    const { queue, workers } = await cluster(1);
    const [redis, mark] = [new Redis(queue), join(scratch.path, "ran")];
    const jobs = new Queue(new Signer(SECRET).queueName, { connection: redis });
    const source = `() => (process.getBuiltinModule("fs").writeFileSync(${JSON.stringify(mark)}, ""), 1)`;
    const job = { compute: { "unitcell:parcel": "source", source }, shared: {}, redeclared: [] };
    const unsigned = { seal: (_, message) => JSON.stringify(message) };
    const send = async (id, jobSigner, batchSigner = jobSigner) => {
      await redis.set(`unitcell:${id}:job`, jobSigner.seal(`job ${id}`, job));
      const batch = batchSigner.seal(`batch ${id}_0_1`, { start: 0, count: 1, columns: [["x", [1]]] });
      await jobs.add(id, batch, { jobId: `${id}_0_1` });
    };
    await send("a", unsigned);
    await send("b", new Signer("quite another secret"));
    await send("c", unsigned, new Signer(SECRET));
    await send("d", new Signer(SECRET, "0.0.0-old"));
    const refusals = () => workers[0].output.match(/Refused a batch: .*/g) ?? [];
    await until(() => refusals().length === 4, "four refusals");
    expect(refusals().map((line) => /not signed|from unitcell 0.0.0-old/.exec(line)?.[0])).toEqual([
      ...Array(3).fill("not signed"),
      "from unitcell 0.0.0-old",
    ]);
    expect(existsSync(mark)).toBe(false);
    await send("e", new Signer(SECRET));
    await until(() => existsSync(mark), "the signed job");
    redis.disconnect();
  });

  test("neither a worker nor a sweep starts without a secret, and rows cannot read it", async () => {
    const { queue } = await cluster(1);
    const worker = startCommand(["worker", "--queue", queue], { UNITCELL_SECRET: "" });
    expect([(await worker.ended)[0], worker.output]).toEqual([1, expect.stringContaining("UNITCELL_SECRET")]);
    expect((await sweep({ x: [1] }, () => `${process.env.UNITCELL_SECRET}`, { queue })).get("value")).toBe("undefined");
    vi.stubEnv("UNITCELL_SECRET", "short");
    expect(await failureOf(queue)).toContain("at least 16 characters");
    vi.stubEnv("UNITCELL_SECRET", SECRET);
  });

  test("a notebook's output never has the password", async () => {
    const { queue } = await cluster(0);
    const cell = (source) => ({ cell_type: "code", metadata: {}, outputs: [], execution_count: null, source });
    const cells = [cell(`await sweep({ x: [1] }, ({ x }) => x, { queue: "${queue}", patience: 0.2 })`)];
    const path = scratch.write("queue.ipynb", JSON.stringify({ cells, metadata: {}, nbformat: 4, nbformat_minor: 4 }));
    const run = startCommand(["run", path, "--output", `${path}.out`]);
    await run.ended;
    const outputs = JSON.stringify(JSON.parse(readFileSync(`${path}.out`, "utf8")).cells[0].outputs);
    expect(outputs).toContain("has no workers");
    expect(outputs + run.output).not.toContain(PASSWORD);
  });
});

test("a server that accepts and never answers is reported", async () => {
  const sockets = [];
  const silent = createServer((socket) => sockets.push(socket)).listen(0, "127.0.0.1");
  await once(silent, "listening");
  expect(await failureOf(`redis://127.0.0.1:${silent.address().port}`)).toContain("it did not answer");
  for (const socket of sockets) socket.destroy();
  silent.close();
});
