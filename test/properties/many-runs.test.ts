import { copyFileSync, mkdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { readCalculations, unitsOf } from "../support/library.ts";
import { describeWith, sample, samples, scratchFolder } from "../support/needs.ts";
import { expectNear } from "../support/physics.ts";

const folder = scratchFolder();
const at = (name) => join(folder.path, name);
const names = (table) => table.array("run").map((path) => basename(path));

describeWith([samples], "many runs", () => {
  beforeAll(() => {
    for (const name of ["run-2", "run-10", "run-11", "run-12", "deep/er"]) mkdirSync(at(name), { recursive: true });
    copyFileSync(sample("outcar/OUTCAR_vasp6.3.gz"), at("run-2/OUTCAR.gz"));
    copyFileSync(sample("vasprun/md.xml.gz"), at("run-10/vasprun.xml.gz"));
    folder.write("run-11/OUTCAR", readFileSync(sample("outcar/OUTCAR_merged_numbers")).subarray(0, 9000));
    folder.write("run-notes.txt", "notes");
    copyFileSync(sample("qe/si.scf.out"), at("deep/er/si.out"));
  });

  test("are rows in natural order, and broken ones have their errors", async () => {
    const table = await readCalculations(at("run-*"), {
      columns: (run, path, { factor }) => ({ scaled: factor * run.energy }),
      shared: { factor: 2 },
      units: { scaled: "eV" },
    });
    expect(names(table)).toEqual(["run-2", "run-10", "run-11", "run-12"]);
    const [first, second, cut, empty] = table.objects();
    expectNear([first.energy, first.maxForce, second.scaled], [-72.001532, 0.03754, 2 * -327.730141], 1e-5);
    expect(second).toMatchObject({ formula: "Si64", steps: 10, converged: true });
    expect([first.error ?? "", cut.error, empty.error]).toEqual([
      "",
      expect.stringContaining("no complete ionic step"),
      expect.stringContaining("no OUTCAR"),
    ]);
    expect(unitsOf(table)).toMatchObject({ energy: "eV", scaled: "eV" });
  });

  test("are found below a folder, and keep their rows where a column of the user's fails", async () => {
    const columns = (run) => ({ group: run.structure.atomCount === 64 ? null.group : 161 });
    const table = await readCalculations(folder.path, { columns, workers: 1 });
    expect(names(table)).toEqual(["run-2", "run-10", "run-11"]);
    expect(table.object(0)).toMatchObject({ group: 161, error: undefined });
    expect(table.object(1)).toMatchObject({ formula: "Si64", error: expect.stringContaining("TypeError") });
  });

  test("are found by patterns and lists", async () => {
    const table = await readCalculations([at("**/*.out"), at("run-[0-3]"), at("run-?2"), at("gone")], { workers: 1 });
    expect(names(table)).toEqual(["si.out", "run-2", "run-12", "gone"]);
    expectNear(table.get("energy", 0), -215.5758, 1e-4);
    expect(table.get("error", 3)).toContain("There is no file");
    await expect(readCalculations(at("none-*"))).rejects.toThrow("nothing matches");
  });
});
