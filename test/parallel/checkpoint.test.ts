import { appendFileSync, copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { sweep } from "../support/library.ts";
import { allRows, keptRows, loggedRows, sorted, squares, startLoggedSweep } from "../support/logged-sweep.ts";
import { root, scratchFolder } from "../support/needs.ts";
import { stopAll, until } from "../../bench/cluster.ts";

const scratch = scratchFolder();
afterEach(stopAll);

test("a killed sweep goes on without repeating a finished row, even after half a line", async () => {
  const [log, checkpoint] = [join(scratch.path, "killed.log"), join(scratch.path, "killed.sweep")];
  const first = startLoggedSweep(log, { checkpoint, workers: 2 });
  await until(() => loggedRows(log).length >= 15, "rows");
  await first.kill();
  const finished = keptRows(checkpoint);
  expect(finished.length).toBeGreaterThanOrEqual(loggedRows(log).length - 2);
  expect(finished.length).toBeLessThan(allRows.length);
  appendFileSync(checkpoint, '{"start":59,"cou');
  expect(await startLoggedSweep(log, { checkpoint, workers: 3 }).values()).toEqual(squares);
  expect(sorted(keptRows(checkpoint))).toEqual(allRows);
  expect(sorted(loggedRows(log).filter((row) => finished.includes(row)))).toEqual(sorted(finished));
});

test("rows that threw are tried again, and the others are not", async () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  const options = { checkpoint: join(scratch.path, "again.sweep"), shared: { path: join(scratch.path, "late") } };
  const compute = ({ x }, { path }) => (x === 2 ? process.getBuiltinModule("fs").statSync(path).size : Math.random());
  const first = await sweep({ x: [1, 2, 3] }, compute, options);
  expect(first.get("error", 1)).toContain("ENOENT");
  scratch.write("late", "12345");
  const second = await sweep({ x: [1, 2, 3] }, compute, options);
  expect([second.columnNames(), second.array("value")]).toEqual([["x", "value"], first.array("value").with(1, 5)]);
  warn.mockRestore();
});

test("the file of another sweep, or any other file, is refused and left as it is", async () => {
  const [checkpoint, other] = [join(scratch.path, "own.sweep"), scratch.write("notes.txt", "my notes")];
  const same = ({ x }) => x;
  await sweep({ x: [1] }, same, { checkpoint });
  const text = readFileSync(checkpoint, "utf8");
  await expect(sweep({ x: [2] }, same, { checkpoint })).rejects.toThrow("differs in its rows");
  await expect(sweep({ x: [1] }, ({ x }) => -x, { checkpoint, shared: { k: 1 } })).rejects.toThrow(
    "differs in its function and shared values",
  );
  await expect(sweep({ x: [1] }, same, { checkpoint: other })).rejects.toThrow("not the checkpoint of a sweep");
  expect([readFileSync(checkpoint, "utf8"), readFileSync(other, "utf8")]).toEqual([text, "my notes"]);
  const later = scratch.write("later.sweep", text.replace('"version":1', '"version":99'));
  await expect(sweep({ x: [1] }, same, { checkpoint: later })).rejects.toThrow("needs a later unitcell");
});

test("a checkpoint of format version 1 resumes", async () => {
  const checkpoint = join(scratch.path, "old.sweep");
  copyFileSync(join(root, "test/fixtures/formats/sweep-1.jsonl"), checkpoint);
  const compute = new Function("return ({ x }, { k }) => ({ y: k * x, when: process.env.WHEN ?? 'now' })")();
  const table = await sweep({ x: [1, 2, 3] }, compute, { checkpoint, shared: { k: 0.1 } });
  expect(table.objects()).toEqual([
    { x: 1, y: 0.1, when: "then" },
    { x: 2, y: 0.2, when: "now" },
    { x: 3, y: 0.1 * 3, when: "now" },
  ]);
});

test("a checkpoint that an editor has saved again resumes", async () => {
  const [checkpoint, now] = [join(scratch.path, "fresh.sweep"), () => performance.now()];
  const first = await sweep({ x: [1, 2] }, now, { checkpoint });
  const edited = scratch.write(
    "edited.sweep",
    `\uFEFF${readFileSync(checkpoint, "utf8").replaceAll("\n", "\r\n\r\n")}`,
  );
  expect((await sweep({ x: [1, 2] }, now, { checkpoint: edited })).objects()).toEqual(first.objects());
});
