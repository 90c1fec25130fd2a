import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { useKernel } from "../support/kernel.ts";
import {
  builtinPotential,
  bulk,
  createTable,
  customModel,
  evaluate,
  lastRun,
  lennardJones,
  linspace,
  ofdft,
  plot,
  sweep,
  unitsOf,
} from "../support/library.ts";
import { root, scratchFolder } from "../support/needs.ts";

const scratch = scratchFolder();

test("rows keep their order and units, on any number of workers", async () => {
  const rows = createTable({ x: linspace(0, 999, 1000) }, { units: { x: "Å" } });
  for (const workers of [1, 3]) {
    const table = await sweep(
      rows,
      async ({ x }, _, index) => ({ square: x * x, ...(index === 700 && { rare: "yes" }) }),
      { workers, units: { square: "Å^2" } },
    );
    expect(table.array("square")).toEqual(rows.array("x").map((x) => x * x));
    expect([table.array("rare").indexOf("yes"), unitsOf(table)]).toEqual([700, { x: "Å", square: "Å^2" }]);
  }
  expect((await sweep([{ x: 2 }], ({ x }) => x + 1)).objects()).toEqual([{ x: 2, value: 3 }]);
  expect((await sweep({ x: [] }, () => 1)).numRows()).toBe(0);
});

test("structures, models, tables and helpers travel both ways", async () => {
  const models = [builtinPotential("ercolessi-adams"), ofdft(), customModel((s) => s.volume)];
  const twice = (x) => 2 * x;
  const shared = {
    crystal: bulk("Al"),
    twice,
    helpers: {
      fourfold(x) {
        return twice(twice(x));
      },
    },
    lookup: new Map([[1, createTable({ k: [5] })]]),
  };
  const table = await sweep(
    { model: models },
    ({ model }, { crystal, helpers, lookup }) => ({
      energy: evaluate(crystal, model).energy,
      larger: crystal.repeat(2),
      number: helpers.fourfold(lookup.get(1).get("k")),
    }),
    { shared },
  );
  expect(table.array("energy")).toEqual(models.map((model) => evaluate(bulk("Al"), model).energy));
  expect([table.object().larger.formula, table.object().number]).toEqual(["Al8", 20]);
});

const volumeOf = ({ a }) => ({ volume: bulk("Al", { a }).volume });

test("a row that throws gets its error, and the others finish", async () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  const table = await sweep({ a: [4, -1, 2] }, volumeOf);
  expect(table.objects()).toEqual([
    { a: 4, volume: 16, error: null },
    { a: -1, volume: undefined, error: expect.stringContaining("bulk: a must be") },
    { a: 2, volume: 2, error: null },
  ]);
  expect(warn.mock.calls[0][0]).toMatch(/1 of 3 rows failed.*row 1, \{ a: -1 \}/);
  expect((await sweep({ x: [1] }, () => {})).get("error")).toContain("returned nothing");
  const own = await sweep({ x: [1, 2] }, ({ x }) => ({ error: x === 1 ? 0.1 : x.y.z }));
  expect([own.array("error"), own.get("sweepError", 1)]).toEqual([[0.1, undefined], expect.stringMatching(/^TypeE/)]);
  warn.mockRestore();
});

test("a row that ends its thread fails alone", async () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  const table = await sweep({ x: linspace(0, 99, 100) }, ({ x }) => (x === 60 ? process.exit(3) : x), { workers: 1 });
  expect(table.array("value")).toEqual(table.array("x").with(60, undefined));
  expect(table.array("error").filter(Boolean)).toEqual([expect.stringContaining("exit code 3")]);
  warn.mockRestore();
});

test("with stopOnError, the error names its row and the finished ones are kept", async () => {
  const failing = sweep({ a: [4, -1, 4.2] }, volumeOf, { workers: 1, stopOnError: true });
  await expect(failing).rejects.toThrow(/row 1, \{ a: -1 \}: .*bulk: a must be/);
  expect(lastRun().array("a")).toEqual([4]);
});

test("a stray variable gets the remedy before any work, even on a branch that never runs", async () => {
  const [factor, mark] = [Math.random(), join(scratch.path, "began")];
  const compute = ({ x, mark }) => (process.getBuiltinModule("fs").writeFileSync(mark, ""), x > 5 ? factor : x);
  await expect(sweep({ x: [1], mark: [mark] }, compute)).rejects.toThrow("{ shared: { factor } }");
  expect(existsSync(mark)).toBe(false);
  const helper = (x) => factor * x;
  await expect(sweep({ x: [1] }, ({ x }) => helper(x), { shared: { helper } })).rejects.toThrow(
    "shared.helper uses factor",
  );
  await expect(sweep({ x: [1] }, () => 1, { shared: { url: new URL("file:///") } })).rejects.toThrow(
    "shared.url is a URL",
  );
});

test("from a script, which then ends", () => {
  const script = `import { bulk, sweep } from "unitcell";
    const table = await sweep({ n: [1, 2] }, ({ n }) => (console.log("row"), { atoms: bulk("Cu").repeat(n).atomCount }));
    console.log(table.array("atoms").join());`;
  const { stdout, status } = spawnSync(process.execPath, ["--input-type=module", "-e", script], {
    cwd: root,
    encoding: "utf8",
  });
  expect([stdout, status]).toEqual(["row\nrow\n1,8\n", 0]);
});

describe("from a cell", () => {
  const used = useKernel();

  test("typed and async functions, and helpers from earlier cells", async () => {
    await used.value("function cube(x: number): number { return x ** 3; }");
    expect(
      await used.value(
        "(await sweep({ x: [2] }, async ({ x }, { cube }) => ({ y: cube(await x) }), { shared: { cube } })).get('y')",
      ),
    ).toBe("8");
  });

  test("a redeclared name of the library is not replaced by the library's", async () => {
    expect((await used.run("const linspace = () => 1; await sweep({ x: [1] }, () => linspace())")).error).toContain(
      "{ shared: { linspace } }",
    );
  });

  test("an interrupt stops the workers, and keeps the finished rows", async () => {
    const code =
      "await sweep({ x: [1, 2, 3] }, ({ x }) => { for (const end = Date.now() + 100; x === 3 || Date.now() < end; ); return x; }, { workers: 1 })";
    const { reply } = await used.run(
      code,
      (_, { data }) => data?.["text/plain"].includes("66%") && used.kernel.interrupt(),
    );
    expect(reply.ename).toBe("Interrupted");
    expect(await used.value("lastRun().array('value')")).toBe("[ 1, 2 ]");
    const workers =
      "await new Promise((go) => setTimeout(go, 300)); (process.report.getReport() as any).workers.length";
    // The one that is left is the kernel's own watcher.
    expect(await used.value(workers)).toBe("1");
  });
});

test("a value that is no object of columns arrives whole, as does an array that later rows reuse", async () => {
  const kinds = await sweep(
    { k: [0, 1, 2] },
    ({ k }) => [new Map([[1, 2]]), new Date(5), plot({ x: [1] }, { x: "x" })][k],
  );
  const [map, date, chart] = kinds.array("value");
  expect([map, date, typeof chart.save]).toEqual([new Map([[1, 2]]), new Date(5), "function"]);
  const x = linspace(1, 200, 200);
  const options = { shared: { scratch: new Float64Array(1) }, workers: 1 };
  const reused = await sweep({ x }, ({ x }, { scratch }) => ({ y: scratch.fill(x) }), options);
  expect(reused.array("y").map(([y]) => y)).toEqual(x);
});

test("a sampled row serves as a potential's options, and still tells its replicate", async () => {
  const rows = { epsilon: [0.01], sigma: [3.4], replicate: [5] };
  const table = await sweep(rows, (row) => ({ name: lennardJones(row).name, set: row.replicate }), { workers: 1 });
  expect(table.object(0)).toMatchObject({ name: expect.any(String), set: 5, replicate: 5 });
});
