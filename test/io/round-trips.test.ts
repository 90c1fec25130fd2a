import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { beforeEach, expect, test, vi } from "vitest";
import { randomCrystal } from "../support/crystals.ts";
import { moving, skewed, withWarnings, WRITTEN } from "../support/files.ts";
import { unitcell } from "../support/kernel.ts";
import { readStructure, readTrajectory, spaceGroup, writeStructure } from "../support/library.ts";
import { ase, describeWith, scratchFolder } from "../support/needs.ts";
import { expectNear } from "../support/physics.ts";
import { askPython } from "../support/python.ts";

// Most formats warn of the columns that they leave out.
beforeEach(() => void vi.spyOn(console, "warn").mockImplementation(() => {}));
const folder = scratchFolder();
const at = (name) => join(folder.path, name);
const framesFor = (name) =>
  WRITTEN[name]
    ? [
        moving.deform([
          [1.1, 0, 0],
          [0, 1, 0],
          [0, 0, 1],
        ]),
        moving,
      ]
    : [moving];
const toleranceOf = (name) => (name === "a.pdb" ? 0.01 : 1e-7);
/** What no turning of the frame changes. */
const shapeOf = ({ cellParameters, fractional }) => [cellParameters, fractional.flat()];

test("every format gives back what was written, whatever the name, the line ends or the compression", () => {
  for (const name of Object.keys(WRITTEN)) {
    writeStructure(framesFor(name), at(name));
    const text = `\uFEFF${readFileSync(at(name), "utf8").replaceAll("\n", "\r\n")}\r\n`;
    const frames = [...readTrajectory(folder.write("nameless", gzipSync(text)))];
    expect(
      frames.map(({ species }) => species),
      name,
    ).toEqual(framesFor(name).map(({ species }) => species));
    expectNear(frames.map(shapeOf), framesFor(name).map(shapeOf), toleranceOf(name), name);
    const along = (structure, column) => structure.with({ positions: structure.column(column) }).fractional;
    for (const column of frames.at(-1).columnNames.filter((own) => /velocities|forces/.test(own)))
      expectNear(along(frames.at(-1), column), along(moving, column), 1e-9, `${name} ${column}`);
  }
});

test("a left-handed cell keeps the hand of its crystal", () => {
  const quartz = randomCrystal(152);
  for (const name of Object.keys(WRITTEN)) {
    writeStructure(quartz.with({ cell: [quartz.cell[1], quartz.cell[0], quartz.cell[2]] }), at(name));
    expect(spaceGroup(readStructure(at(name)), { tolerance: 0.02 }).number, name).toBe(152);
  }
});

test("a damaged file gives an error with its line, or finite numbers, or a warning", () => {
  const inserts = fc.constantFrom(
    "",
    "\n",
    "\n\n",
    "x",
    "-",
    '"',
    "'",
    "9",
    " ",
    "=",
    "1e999",
    "nan",
    "999999999999",
    ";",
    "#",
    "/",
    "0",
    "****",
  );
  for (const name of Object.keys(WRITTEN)) {
    writeStructure(framesFor(name), at(name));
    const text = readFileSync(at(name), "utf8");
    const property = fc.property(
      fc.noBias(fc.nat(text.length)),
      fc.oneof(fc.nat(3), fc.nat(60), fc.nat(5000)),
      inserts,
      (start, length, insert) => {
        let frames, warnings;
        try {
          [frames, warnings] = withWarnings(() => [
            ...readTrajectory(folder.write(`bad-${name}`, text.slice(0, start) + insert + text.slice(start + length))),
          ]);
        } catch (error) {
          return void expect(error.message).toMatch(/bad-[\w.]+, line \d+: /);
        }
        const numbers = frames
          .flatMap((frame) => frame.table.objects().flatMap(Object.values))
          .filter((value) => typeof value === "number");
        expect(numbers.every(Number.isFinite) || warnings !== "").toBe(true);
      },
    );
    fc.assert(property, { seed: 3, numRuns: 1000 });
  }
}, 120_000);

test("absurd sizes are refused before any work", () => {
  for (const [name, pattern] of [
    ["a.xyz", /^6/],
    ["a.vasp", /(?<=\n) 1 /],
    ["XDATCAR", /(?<=\n) 1 /],
    ["a.data", /6(?= atoms)/],
    ["a.dump", /(?<=ATOMS\n)6/],
    ["a.xsf", / 6(?= 1\n)/],
    ["a.pwi", /(?<=nat = )6/],
  ]) {
    writeStructure(skewed, at(name));
    expect(
      () => readStructure(folder.write(name, readFileSync(at(name), "utf8").replace(pattern, "1000000000000 "))),
      name,
    ).toThrow(/line \d+: .*limit is/);
  }
  expect(() => readStructure(folder.write("a.xyz.gz", gzipSync(Buffer.alloc(1e8, "\n"))))).toThrow(
    /line 1: the file expands/,
  );
  const packed = gzipSync("1\n\nH 0 0 1\n", { level: 0 });
  packed[packed.length - 10] = "7".charCodeAt(0);
  expect(() => readStructure(folder.write("a.xyz.gz", packed))).toThrow("damaged");
});

test("a failure in a late frame leaves the old file whole", () => {
  const path = folder.write("kept.dump", "old");
  expect(() => writeStructure([skewed, skewed.with({ cell: null })], path)).toThrow("needs a cell");
  expect(readFileSync(path, "utf8")).toBe("old");
});

test("unitcell convert and unitcell info", () => {
  writeStructure(framesFor("a.xyz"), at("run.xyz"));
  expect(unitcell(["convert", at("run.xyz"), at("run.dump.gz")])).toMatchObject({ status: 0, stderr: "" });
  expect(unitcell(["info", at("run.dump.gz")]).stdout).toMatch(
    /lammps-dump\nFrames +2[^]*Ga2As3O[^]*P1 \(1\)[^]*velocities/,
  );
  expect(unitcell(["convert", at("run.xyz"), at("POSCAR"), "--frame", "0"]).status).toBe(0);
  expectNear(readStructure(at("POSCAR")).volume, 1.1 * skewed.volume, 1e-9);
  expect(unitcell(["convert", at("run.xyz"), at("POSCAR")])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("--force"),
  });
  expect(unitcell(["convert", at("run.xyz"), at("out.abc")])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("--to"),
  });
  expect(existsSync(at("out.abc"))).toBe(false);
});

describeWith([ase], "ASE", () => {
  const THEIRS = {
    "a.xyz": "extxyz",
    "a.vasp": "vasp",
    XDATCAR: "vasp-xdatcar",
    "a.cif": "cif",
    "a.data": "lammps-data",
    "a.dump": "lammps-dump-text",
    "a.xsf": "xsf",
    "a.pdb": "proteindatabank",
    "a.pwi": "espresso-in",
  };
  const names = Object.keys(THEIRS);
  const wrapped = ([parameters, fractional]) => [parameters, fractional.flat().map((x) => Math.sin(Math.PI * x) ** 2)];

  test("reads what we write", () => {
    for (const name of names) writeStructure(framesFor(name), at(name));
    const script = `import ase.io, ase.units, numpy
def answer(q):
    frames = ase.io.read(q[0], ":", format=q[1])
    a = frames[-1]
    forces = a.get_forces(apply_constraint=False) if a.calc else numpy.zeros((0, 3))
    along = lambda rows: a.cell.scaled_positions(rows) if len(rows) else []
    return [len(frames), a.get_chemical_symbols(), a.cell.cellpar(), a.get_scaled_positions(wrap=False), along(forces), along(a.get_velocities() * ase.units.fs), len(a.constraints)]`;
    askPython(
      script,
      names.map((name) => [at(name), THEIRS[name]]),
    ).forEach(([count, symbols, parameters, fractional, forces, velocities, constraints], k) => {
      const [name, along] = [names[k], (column) => moving.with({ positions: moving.column(column) }).fractional];
      expect([count, symbols], name).toEqual([framesFor(name).length, moving.species]);
      expectNear(wrapped([parameters, fractional]), wrapped(shapeOf(moving)), toleranceOf(name), name);
      if (/xyz|dump|xsf/.test(name)) expectNear(forces, along("forces"), 1e-6, name);
      if (/xyz|data|dump/.test(name)) expectNear(velocities, along("velocities"), 1e-8, name);
      if (/xyz|vasp|pwi/.test(name)) expect(constraints, name).toBeGreaterThan(0);
    });
  });

  test("writes what we read", () => {
    const written = names.filter((name) => name !== "a.dump");
    const script = `import ase, ase.io, ase.units, numpy
from ase.constraints import FixAtoms
def answer(q):
    path, format, s, many = q
    a = ase.Atoms(s["species"], s["positions"], cell=s["cell"], pbc=True, velocities=numpy.array(s["columns"]["velocities"]) / ase.units.fs)
    a.set_constraint(FixAtoms([1]))
    extra = {"espresso-in": {"pseudopotentials": {x: x for x in s["species"]}}, "lammps-data": {"masses": True, "velocities": True}}
    ase.io.write(path, [a, a] if many else a, format=format, **extra.get(format, {}))`;
    askPython(
      script,
      written.map((name) => [at(`ase-${name}`), THEIRS[name], moving, WRITTEN[name]]),
    );
    for (const name of written) {
      const frames = [...readTrajectory(at(`ase-${name}`))];
      expect([frames.length, frames[0].species], name).toEqual([framesFor(name).length, moving.species]);
      expectNear(wrapped(shapeOf(frames.at(-1))), wrapped(shapeOf(moving)), Math.max(1e-4, toleranceOf(name)), name);
      if (/xyz|vasp|pwi/.test(name)) expect(frames[0].column("fixed")[1], name).toEqual([true, true, true]);
      if (/xyz|data|vasp/.test(name))
        expectNear(
          frames[0].column("velocities").map((v) => Math.hypot(...v)),
          moving.column("velocities").map((v) => Math.hypot(...v)),
          1e-8,
          name,
        );
    }
  });
});
