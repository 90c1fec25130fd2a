import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { withWarnings } from "../support/files.ts";
import { bulk, readStructure, readTrajectory, writeStructure } from "../support/library.ts";
import { scratchFolder } from "../support/needs.ts";
import { expectNear, rippled } from "../support/physics.ts";

const [folder, scratch] = [scratchFolder(), scratchFolder()];
const read = (name, lines, options?) => readStructure(folder.write(name, lines.split(" / ").join("\n")), options);
const CELL = "4 0 0 / 0 4 0 / 0 0 4";

test("a negative scale is the volume, and scales Cartesian positions too", () => {
  const iron = read("POSCAR", "x / -27 / 1 0 0 / 0 1 0 / 0 0 1 / Fe / 2 / Cartesian / 0 0 0 / 0.5 0.5 0.5");
  expectNear([iron.volume, iron.positions[1]], [27, 1.5, 1.5, 1.5], 1e-12);
});

test("an empty title, suffixes on species, and numbers that touch", () => {
  const alloy = read(
    "CONTCAR",
    ` / 1 / ${CELL} / Ni_pv/0a1b2c3d Al/ / 1 1 / Direct / -0.25000000-0.50000000 0.12500000 / .5 .5 .5`,
  );
  expect([alloy.formula, alloy.volume, alloy.positions]).toEqual([
    "NiAl",
    64,
    [
      [-1, -2, 0.5],
      [2, 2, 2],
    ],
  ]);
});

test("a file without species says how to give them", () => {
  const lines = `a crystal / 1 / ${CELL} / 1 / Direct / 0 0 0`;
  expect(() => read("old.vasp", lines)).toThrow(/line 6: .*species/);
  expect(read("old.vasp", lines, { species: ["Po"] }).formula).toBe("Po");
});

test("faults are named with their file and line", () => {
  expect(() => read("POSCAR", `t / 1 / ${CELL} / H / 2 / Direct / 0 0 0`)).toThrow(/POSCAR, line 10: .*atom 2 of 2/);
  expect(() => read("POSCAR", `t / 1 / ${CELL} / H / 1 / Direct / 0 0 0 / .5 .5 .5`)).toThrow("more positions");
  expect(() => read("a.xyz", "1 /  / H 0,5 0 0")).toThrow(/line 3: .*decimal points/);
  expect(() => read("a.xyz", "1000000000000 /  / H 0 0 0")).toThrow("the limit is");
  expect(() => read("notes", "hello")).toThrow("format");
});

const full = rippled(bulk("Si").repeat([2, 1, 1])).with({
  species: ["Si", "C", "C", "Si"],
  columns: {
    fixed: [true, false, [true, false, true], false],
    velocities: [
      [1e-3, 0, 0],
      [0, 2e-3, 0],
      [0, 0, 0],
      [0, 0, -1e-3],
    ],
  },
});

test("what is written is read back, whatever the name, the line ends or the compression", () => {
  for (const name of ["out.vasp", "out.xyz"]) {
    withWarnings(() => writeStructure(full, join(folder.path, name)));
    const text = `\uFEFF${readFileSync(join(folder.path, name), "utf8")
      .replaceAll("\n", "\r\n")
      .replace(/(?<=\d) +(?=[-\d])/g, "\t")}\r\n`;
    const [back] = withWarnings(() => readStructure(folder.write("nameless", gzipSync(text))));
    expect([back.species, back.column("fixed"), back.column("velocities")]).toEqual([
      full.species,
      full.column("fixed"),
      full.column("velocities"),
    ]);
    expectNear([back.positions, back.cell], [full.positions, full.cell], 1e-12);
  }
});

test("extended XYZ keeps frames, periodicity, charge and facts", () => {
  const info = { energy: -1.5, note: 'a "b" = c\\', code: "12", done: true, nested: { a: [1] } };
  const path = join(folder.path, "run.extxyz.gz");
  writeStructure([bulk("Cu"), full.with({ pbc: [true, false, true], charge: -1, info })], path);
  expect(Array.from(readTrajectory(path), (frame) => frame.formula)).toEqual(["Cu", "Si2C2"]);
  expect(readStructure(path)).toMatchObject({ pbc: [true, false, true], charge: -1, info });
});

test("symbols in capitals are elements, an English title is none, and stale forces are dropped", () => {
  const atom = read("a.xyz", "1 / Properties=species:S:1:pos:R:3:forces:R:3 / CU 0 0 0 1 1 1");
  expect([atom.formula, atom.columnNames, atom.with({ positions: [[1, 0, 0]] }).columnNames]).toEqual([
    "Cu",
    ["forces"],
    [],
  ]);
  expect(() => read("old.vasp", `In a box / 1 / ${CELL} / 1 / Direct / 0 0 0`)).toThrow("does not name its elements");
});

test("fields after a position are kept, and a POTCAR names the elements", () => {
  expect(read("a.xyz", "2 / charges / O 0 0 0 -0.8 a / H 1 0 0 0.4 b").table.object(1)).toMatchObject({
    column5: 0.4,
    column6: "b",
  });
  expect(read("a.xyz", "1 / Properties=species:S:1:pos:R:3:move_mask:L:1 / H 0 0 0 F").column("fixed")).toEqual([
    [true, true, true],
  ]);
  expect(read("POSCAR", `t / 1 / ${CELL} / Fe / 2 / Direct / 0 0 0 Fe1 / .5 .5 .5 ! Fe2`).column("label")).toEqual([
    "Fe1",
    "Fe2",
  ]);
  const other = scratch.write(
    "POSCAR",
    `run 7 / 1 / ${CELL} / 1 1 / Direct / 0 0 0 / .5 .5 .5`.replaceAll(" / ", "\n"),
  );
  scratch.write("POTCAR", "   TITEL  = PAW_PBE Cs_sv 08Apr2002\n   TITEL  = PAW_PBE Cl 06Sep2000\n");
  expect(readStructure(other).formula).toBe("CsCl");
});

test("the quick scan of numbers rounds as the language does", () => {
  const text = fc.stringMatching(/^-?[0-9]{1,12}(\.[0-9]{0,14})?([eE][-+]?[0-9]{1,2})?$/);
  const numbers = fc.sample(text, { seed: 1, numRuns: 30000 });
  const lines = Array.from({ length: 10000 }, (_, atom) => `H ${numbers.slice(3 * atom, 3 * atom + 3).join(" ")}`);
  expect(read("many.xyz", `10000 /  / ${lines.join(" / ")}`).positions.flat()).toEqual(numbers.map(Number));
});
