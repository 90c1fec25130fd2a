import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { kernelArgv } from "../kernel/kernel-spec.ts";
import { LocalKernel } from "../kernel/notebook/local-kernel.ts";
import { packageFile } from "../lib/core/package-files.ts";
import { median, medianTime, milliseconds, type Row } from "./measure.ts";

const TSLAB = packageFile("test/peers/node_modules/tslab/bin/tslab");
const STARTS = 7;

async function run(kernel: LocalKernel, code: string): Promise<void> {
  const reply = await kernel.execute(code, () => {});
  if (reply.status !== "ok") throw new Error(`The cell ${code} failed: ${reply.evalue}`);
}

async function timeStart(argv: string[], cwd: string): Promise<number> {
  const start = performance.now();
  const kernel = await LocalKernel.start(argv, { cwd });
  await run(kernel, "1 + 1");
  const time = performance.now() - start;
  await kernel.close();
  return time;
}

/** Each cell declares a variable from the one before, so that none can be forgotten. */
async function timeCells(kernel: LocalKernel, count: number): Promise<number[]> {
  await run(kernel, "const v0 = 0");
  const times = [];
  for (let n = 1; n <= count; n++)
    times.push(await milliseconds(() => run(kernel, `const v${n} = v${n - 1} + 1; v${n}`)));
  return times;
}

async function timeCompletion(kernel: LocalKernel): Promise<number> {
  const times = [];
  for (const code of ["", "e", "bulk('Cu').", "bulk('Cu').table.", "v49"]) {
    times.push(await medianTime(5, () => kernel.request("complete_request", { code, cursor_pos: code.length })));
  }
  return Math.max(...times);
}

async function timeInterrupt(kernel: LocalKernel): Promise<number> {
  const running = kernel.execute("await null; while (true) {}", () => {});
  await delay(500);
  return milliseconds(() => (kernel.interrupt(), running));
}

export async function benchKernel(): Promise<Row[]> {
  if (!existsSync(TSLAB)) throw new Error("tslab is missing. Run: npm ci --ignore-scripts --prefix test/peers");
  const cwd = mkdtempSync(join(tmpdir(), "unitcell-bench-"));
  const commands = [kernelArgv(), [process.execPath, TSLAB, "kernel", "--config-path", "{connection_file}"]];
  const starts: number[][] = [[], []];
  for (let k = 0; k < 2 * STARTS; k++) starts[k % 2].push(await timeStart(commands[k % 2], cwd));

  const ours = await LocalKernel.start(commands[0], { cwd });
  const cells = await timeCells(ours, 504);
  const [completion, interrupt] = [await timeCompletion(ours), await timeInterrupt(ours)];
  await ours.close();
  const theirs = await LocalKernel.start(commands[1], { cwd });
  const theirCells = await timeCells(theirs, 60);
  await theirs.close();
  rmSync(cwd, { recursive: true });

  const beside = (quantity: string, [value, peer]: number[]): Row => ({
    quantity,
    ours: value,
    peer: { name: "tslab", value: peer },
    unit: "ms",
    target: "no slower",
    isMet: value <= peer,
  });
  const [early, late] = [median(cells.slice(2, 7)), median(cells.slice(497, 502))];
  return [
    beside("start to first result", starts.map(median)),
    beside(
      "warm cell, round trip",
      [cells, theirCells].map((times) => median(times.slice(20, 60))),
    ),
    {
      quantity: "cell 500",
      ours: late,
      peer: { name: "cell 5", value: early },
      unit: "ms",
      target: "at most twice",
      isMet: late <= 2 * early,
    },
    { quantity: "slowest completion", ours: completion, unit: "ms", target: "under 200", isMet: completion < 200 },
    { quantity: "interrupt", ours: interrupt, unit: "ms", target: "under 1000", isMet: interrupt < 1000 },
  ];
}
