import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { bulk, readStructure, readTrajectory, writeStructure } from "../support/library.ts";
import { describeWith, sample, samples, scratchFolder } from "../support/needs.ts";
import { expectedOf, expectNear, rippled } from "../support/physics.ts";

const folder = scratchFolder();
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
    writeStructure(full, join(folder.path, name));
    const text = `\uFEFF${readFileSync(join(folder.path, name), "utf8")
      .replaceAll("\n", "\r\n")
      .replace(/(?<=\d) +(?=[-\d])/g, "\t")}\r\n`;
    const back = readStructure(folder.write("nameless", gzipSync(text)));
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

test("a damaged file gives an error with its line, or a structure with finite numbers", () => {
  for (const name of ["out.vasp", "out.xyz"]) {
    writeStructure(full, join(folder.path, name));
    const text = readFileSync(join(folder.path, name), "utf8");
    const property = fc.property(
      fc.nat(text.length),
      fc.nat(30),
      fc.constantFrom("", "\n", "x", "-", '"', "9", " ", "=", "1e999"),
      (at, cut, insert) => {
        let structure;
        try {
          structure = readStructure(folder.write(`bad-${name}`, text.slice(0, at) + insert + text.slice(at + cut)));
        } catch (error) {
          return void expect(error.message).toMatch(/bad-out\.\w+, line \d+: /);
        }
        expect(structure.positions.flat().every(Number.isFinite)).toBe(true);
      },
    );
    fc.assert(property, { seed: 3, numRuns: 400 });
  }
});

describeWith([samples], "real files", () => {
  test("every POSCAR and XYZ sample meets its expected values", () => {
    const entries = expectedOf(/^(poscar|extxyz)\//);
    expect(entries).toHaveLength(17);
    for (const [path, expected] of entries) {
      const structure = readStructure(sample(path));
      expect([structure.atomCount, structure.hillFormula], path).toEqual([expected.natoms, expected.formula]);
      expectNear(structure.positions.at(-1), expected.last_position, 1e-5, path);
      if (expected.volume) expectNear(structure.volume, expected.volume, 1e-4, path);
      if (expected.pbc) expect(structure.pbc.map((flag) => (flag ? "T" : "F")).join("")).toBe(expected.pbc);
      if (expected.frames) expect([...readTrajectory(sample(path))]).toHaveLength(expected.frames);
      if (expected.fixed_components)
        expect(structure.column("fixed").flat().filter(Boolean)).toHaveLength(expected.fixed_components);
      if (expected.first_velocity_A_per_fs)
        expectNear(structure.column("velocities")[0], expected.first_velocity_A_per_fs, 1e-9, path);
      if (expected.energy)
        expectNear([structure.info.energy, structure.info.stress], [expected.energy, expected.stress_GPa], 1e-4, path);
    }
  });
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
