import { setTimeout as delay } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { Request } from "zeromq";
import { addressOf } from "../../kernel/protocol/connection.ts";
import { isAlive, runCell, startKernel, until, useKernel } from "../support/kernel.ts";

import { scratchFolder } from "../support/needs.ts";

const folder = scratchFolder();
const used = useKernel();
const { run, value } = used;

/** Runs a cell that prints when it has begun, and then calls `act`. */
function runAndThen(code, act = () => used.kernel.interrupt()) {
  let hasActed = false;
  return run(`console.log("begun"); ${code}`, (type) => {
    if (type === "stream" && !hasActed) setTimeout(act, 100);
    hasActed ||= type === "stream";
  });
}

/** A module whose one export, f, is `loop br 0 end`. */
const ENDLESS_WASM = "0,97,115,109,1,0,0,0,1,4,1,96,0,0,3,2,1,0,7,5,1,1,102,0,0,10,9,1,7,0,3,64,12,0,11,11";

describe("an interrupt keeps the variables", () => {
  test.each([
    ["a busy loop", "while (true) {}"],
    ["a promise that never settles", "await new Promise(() => {})"],
    ["a loop after an await", "await null; while (true) {}"],
    ["a loop after reading a file", "await require('fs/promises').readdir('.'); while (true) {}"],
    [
      "a loop in an async function",
      "async function spin() { await require('timers/promises').setTimeout(5); for (;;); } await spin()",
    ],
    ["a loop of awaits", "while (true) await null"],
    ["a loop of short waits", "while (true) await require('fs/promises').stat('.')"],
    ["a loop within for await", "for await (const entry of await require('fs/promises').opendir('.')) for (;;);"],
    ["a loop in a timer", "await new Promise(() => setTimeout(() => { for (;;); }, 1))"],
    ["a loop that catches", "while (true) try { while (true) {} } catch {}"],
    [
      "WebAssembly",
      `const { Instance, Module } = globalThis["WebAssembly"]; new Instance(new Module(new Uint8Array([${ENDLESS_WASM}]))).exports.f()`,
    ],
    ["a child program", "require('child_process').spawnSync(process.execPath, ['-e', 'setTimeout(() => {}, 60000)'])"],
  ])("%s", async (_, code) => {
    await value("let n = 7");
    const { reply, stderr } = await runAndThen(code);
    expect(reply).toMatchObject({ status: "error", ename: "Interrupted" });
    expect(stderr).toBe("");
    expect(await value("await Promise.resolve(n)")).toBe("7");
  });

  test("a loop after an await in an imported TypeScript file", async () => {
    const path = folder.write(
      "spin.ts",
      "export async function spin() { await new Promise((go) => setTimeout(go, 10)); for (;;); }",
    );
    await value(`import { spin } from ${JSON.stringify(path)}`);
    expect((await runAndThen("await spin()")).error).toContain("variables are kept");
  });

  test("waiting for input", async () => {
    used.kernel.answerInput = () => new Promise(() => {});
    expect((await runAndThen("input()")).reply.ename).toBe("Interrupted");
    used.kernel.answerInput = () => "later";
    expect(await value("input()")).toBe("'later'");
  });

  test("the stopped cell does not go on, and an earlier cell's timer does", async () => {
    await value("let ticks = 0, steps = 0; const ticking = setInterval(() => ticks++, 5)");
    await runAndThen("while (true) { await new Promise((go) => setTimeout(go, 5)); steps++; }");
    const code =
      "const seen = [ticks, steps]; await new Promise((go) => setTimeout(go, 100)); clearInterval(ticking); [ticks > seen[0], steps - seen[1]]";
    expect(await value(code)).toBe("[ true, 0 ]");
  });

  test("by signal, when idle, and many in a row", async () => {
    expect((await runAndThen("for (;;);", () => used.kernel.process.kill("SIGINT"))).reply.ename).toBe("Interrupted");
    await runAndThen("for (;;);", () => Array.from({ length: 20 }, () => used.kernel.interrupt()));
    await used.kernel.control("interrupt_request");
    await delay(100);
    expect(await value("n")).toBe("7");
  });

  test("lastRun gives what was finished, and the bar goes away", async () => {
    let bar;
    const code = "withProgress('Counting', (p) => { p.keep(() => 'partial'); for (;;) p.update(0.5); })";
    const { ofType } = await run(code, (type, content) => {
      if (type !== "display_data") return;
      bar = content.data["text/plain"];
      used.kernel.interrupt();
    });
    expect(bar).toMatch(/Counting .* 50% · about \d+ s left/);
    expect(ofType("update_display_data").at(-1).data).toEqual({ "text/plain": "" });
    expect(await value("lastRun()")).toBe("'partial'");
  });
});

test("heartbeats and control requests are answered while a cell computes", async () => {
  const answers = [];
  await runAndThen("for (;;);", async () => {
    const heart = new Request({ linger: 0 });
    heart.connect(addressOf(used.kernel.connection, "hb"));
    await heart.send("ping");
    answers.push(String(await heart.receive()), (await used.kernel.control("kernel_info_request")).status);
    heart.close();
    used.kernel.interrupt();
  });
  expect(answers).toEqual(["ping", "ok"]);
});

test("a stray rejection and an error in a timer are shown, and kill nothing", async () => {
  const stray = await run("const alive = 1; void Promise.reject(new Error('stray'))");
  expect([stray.reply.status, stray.stderr]).toEqual(["ok", expect.stringMatching(/Unhandled rejection.*stray/)]);
  let late = "";
  used.kernel.receiveLate = (_, content) => (late += content.text ?? "");
  await run("setTimeout(() => { throw new Error('tardy'); }, 300); 0");
  await until(() => late.includes("tardy"));
  expect(await value("alive")).toBe("1");
});

test("the output of a child program shows under its cell", async () => {
  const code = "void require('child_process').spawnSync(process.execPath, ['-p', '6 * 7'], { stdio: 'inherit' })";
  expect((await run(code)).stdout).toBe("42\n");
});

test.each([
  ["printing", "for (;;) console.log('x'.repeat(200))"],
  ["displaying", "for (;;) display(1)"],
])("endless %s is cut off with a notice", async (_, code) => {
  const { stdout, messages, reply } = await run(
    code,
    (_, { text }) => text?.includes("cut off") && used.kernel.interrupt(),
  );
  expect(reply.ename).toBe("Interrupted");
  expect(stdout.length).toBeLessThanOrEqual(1e6);
  expect(messages.length).toBeLessThan(2100);
  expect(await value("1")).toBe("1");
});

test("code that cannot be stopped is ended by a second interrupt", async () => {
  const code = "await require('fs/promises').stat('.').then(() => { console.log('begun'); for (;;); })";
  const { error } = await run(code, (type) => type === "stream" && used.kernel.interrupt());
  expect(error).toContain("variables are lost");
  expect((await run("n")).error).toContain("Cannot find name 'n'");
});

test("process.exit in a cell gives a message, and the kernel goes on", async () => {
  expect((await run("process.exit(3)")).error).toContain("exit code 3");
  expect(await value("bulk('Cu').atomCount")).toBe("1");
});

test("running out of memory gives a message, and the kernel goes on", async () => {
  const kernel = await startKernel({ env: { NODE_OPTIONS: "--max-old-space-size=300" } });
  const { reply, stderr } = await runCell(kernel, "const hoard = []; for (;;) hoard.push(new Array(1e6).fill(0.5))");
  expect([reply.ename, stderr]).toEqual(["OutOfMemory", ""]);
  expect((await runCell(kernel, "1 + 1")).value).toBe("2");
  await kernel.close();
});

test.each(["shutdown", "SIGTERM", "SIGKILL"])("no process outlives the kernel after %s", async (ending) => {
  const kernel = await startKernel();
  const code = `const child = require("child_process").spawn(process.execPath, ["-e", "setTimeout(() => {}, 60000)"]);
    console.log(JSON.stringify([process.pid, child.pid])); for (;;);`;
  const pids = await new Promise<number[]>((resolve) =>
    runCell(kernel, code, (_, { text }) => text && resolve(JSON.parse(text))).catch(() => {}),
  );
  expect(pids.map(isAlive)).toEqual([true, true]);
  if (ending === "shutdown")
    expect(await kernel.control("shutdown_request", { restart: true })).toEqual({ status: "ok", restart: true });
  else kernel.process.kill(ending as NodeJS.Signals);
  await until(() => ![kernel.process.pid, ...pids].some(isAlive));
  await kernel.close();
});
