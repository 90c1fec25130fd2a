// A sweep whose rows write their number to a log as they finish, so that a test can count how often each was computed.
import { existsSync, readFileSync } from "node:fs";
import { start } from "../../bench/cluster.ts";

export const ROW_COUNT = 60;
export const squares = Array.from({ length: ROW_COUNT }, (_, x) => x * x);

/** Runs it in a program of its own, which prints the column of results. */
export function startLoggedSweep(log: string, options: object = {}) {
  const script = `import { sweep } from "unitcell";
    const table = await sweep({ x: [...Array(${ROW_COUNT}).keys()] }, async ({ x }, { log }) => {
      await new Promise((go) => setTimeout(go, 150));
      process.getBuiltinModule("fs").appendFileSync(log, x + " ");
      return x * x;
    }, ${JSON.stringify({ ...options, shared: { log } })});
    console.log("values", JSON.stringify(table.array("value")));`;
  const client = start(process.execPath, ["--input-type=module", "-e", script]);
  const values = async () => (await client.ended, JSON.parse(/values (.*)/.exec(client.output)?.[1] ?? client.output));
  return Object.assign(client, { values });
}

export const loggedRows = (log: string): number[] =>
  existsSync(log) ? readFileSync(log, "utf8").trim().split(" ").map(Number) : [];

/** The rows that a checkpoint has. */
export const keptRows = (checkpoint: string): number[] =>
  readFileSync(checkpoint, "utf8")
    .split("\n")
    .slice(1, -1)
    .map((line) => JSON.parse(line))
    .flatMap(({ start, count }) => Array.from({ length: count }, (_, k) => start + k));

export const sorted = (rows: number[]) => rows.toSorted((a, b) => a - b);
export const allRows = squares.map((_, x) => x);
