import { spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { useKernel } from "../support/kernel.ts";
import {
  builtinPotential,
  bulk,
  createTable,
  customModel,
  evaluate,
  lastRun,
  linspace,
  ofdft,
  sweep,
  unitsOf,
} from "../support/library.ts";
import { root } from "../support/needs.ts";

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

test("an error names its row and keeps the finished ones, and a stray variable gets the remedy", async () => {
  const failing = sweep({ a: [4, 4.1, -1, 4.2] }, ({ a }) => ({ volume: bulk("Al", { a }).volume }), { workers: 1 });
  await expect(failing).rejects.toThrow(/row 2, \{ a: -1 \}: bulk: a must be/);
  expect(lastRun().array("a")).toEqual([4, 4.1]);
  const factor = Math.random();
  await expect(sweep({ x: [1] }, ({ x }) => factor * x)).rejects.toThrow("{ shared: { factor } }");
  await expect(sweep({ x: [1] }, () => {})).rejects.toThrow("returned nothing");
  await expect(sweep({ x: [1] }, () => process.exit(3))).rejects.toThrow("exit code 3");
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
