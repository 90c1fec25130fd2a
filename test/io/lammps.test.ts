import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { moving, withWarnings } from "../support/files.ts";
import {
  evaluate,
  lennardJones,
  nanocluster,
  bulk,
  readLammpsLog,
  readStructure,
  writeStructure,
} from "../support/library.ts";
import { describeWith, lammps, scratchFolder } from "../support/needs.ts";
import { expectNear } from "../support/physics.ts";

const folder = scratchFolder();
const at = (name) => join(folder.path, name);
const run = (script) =>
  execFileSync(lammps.path!, ["-in", folder.write("in.lammps", script), "-screen", "none"], { cwd: folder.path });
const along = (structure, column) => structure.with({ positions: structure.column(column) }).fractional;

describeWith([lammps], "LAMMPS", () => {
  // One eV and one Å in each style.
  test.each([
    ["metal", 1, 1],
    ["real", 23.060548, 1],
    ["si", 1.602177e-19, 1e-10],
    ["cgs", 1.602177e-12, 1e-8],
    ["electron", 0.03674932, 1.8897261],
    ["micro", 1.602177e-4, 1e-4],
    ["nano", 160.2177, 0.1],
  ])("reads our data file in %s units, and we read its dump, data file and log", (units, eV, angstrom) => {
    withWarnings(() => writeStructure(moving, at("ours.data"), { units }));
    run(`units ${units}
      neighbor ${angstrom} bin
      read_data ours.data
      pair_style lj/cut ${6 * angstrom}
      pair_coeff * * ${0.1 * eV} ${2 * angstrom}
      thermo_style custom step pe ke temp press vol density
      thermo_modify norm no format float %.12g
      dump 1 all custom 1 out.dump id type mass xs ys zs vx vy vz fx fy fz
      dump_modify 1 units yes format float %.15g
      run 0
      write_data out.data`);
    const expected = evaluate(moving, lennardJones({ epsilon: 0.1, sigma: 2, cutoff: 6, truncation: "plain" }));
    for (const name of ["out.dump", "out.data"]) {
      const back = readStructure(at(name));
      expect(back.species).toEqual(moving.species);
      expectNear(
        [back.cellParameters, along(back, "velocities")],
        [moving.cellParameters, along(moving, "velocities")],
        1e-7,
        name,
      );
    }
    expectNear(
      along(readStructure(at("out.dump")), "forces"),
      along(moving.with({ columns: { forces: expected.forces } }), "forces"),
      1e-6,
    );
    const masses = readStructure(at("out.data")).column("masses");
    const kinetic = moving
      .column("velocities")
      .reduce((sum, v, atom) => sum + (masses[atom] * Math.hypot(...v) ** 2) / 2 / 9.648533e-3, 0);
    const pressure =
      ((2 * kinetic) / 3 / moving.volume) * 160.21766 -
      (expected.stress[0] + expected.stress[1] + expected.stress[2]) / 3;
    const { PotEng, KinEng, Press, Volume, Density } = readLammpsLog(at("log.lammps")).table.object(0);
    const density = (1.660539 * masses.reduce((a, b) => a + b)) / moving.volume;
    expectNear(
      [PotEng / expected.energy, KinEng / kinetic, Press / pressure, Volume / moving.volume, Density / density],
      [1, 1, 1, 1, 1],
      2e-5,
    );
  });

  test("logs in every thermo style, and one that is cut off", () => {
    writeStructure(nanocluster(bulk("Ar"), { radius: 6 }).translate([-20, 0, 0]), at("ours.data"));
    const runs = ["one", "multi", "yaml", "custom time v_x step"].map((style) => `thermo_style ${style}\nrun 20`);
    run(
      `units metal\nboundary f f f\nread_data ours.data\npair_style lj/cut 8\npair_coeff * * 0.01 3.4\nvariable x equal step/2\nfix 1 all nve\nthermo 10\n${runs.join("\n")}\nrun 20 pre no post no`,
    );
    const log = readLammpsLog(at("log.lammps"));
    expect([log.warnings, log.runs.map((table) => table.array("Step"))]).toEqual([
      [],
      [0, 20, 40, 60, 80].map((step) => [step, step + 10, step + 20]),
    ]);
    expectNear(
      [log.runs[1].object(0).TotEng, log.runs[2].object(0).PotEng],
      [log.runs[0].object(2).TotEng, log.runs[1].object(2).PotEng],
      1e-4,
    );
    expect(log.table.object(10)).toMatchObject({ run: 3, v_x: 35, Time: 70 });
    const text = readFileSync(at("log.lammps"), "utf8");
    const cut = readLammpsLog(folder.write("cut.log", text.slice(0, text.indexOf("Loop time") - 5)));
    expect([cut.table.array("Step"), cut.warnings]).toEqual([[0, 10], [expect.stringContaining("did not finish")]]);
  });

  test("general triclinic boxes, type labels and hybrid styles", () => {
    run(`units metal
      atom_style hybrid sphere charge
      lattice custom 1 a1 0 2 2 a2 2 0 2 a3 2 2 0 basis 0 0 0 triclinic/general
      create_box 1 NULL 0 2 0 2 0 2
      labelmap atom 1 Cu
      mass 1 63.5
      create_atoms 1 box
      set atom 3 charge 0.5
      write_dump all custom out.dump id typelabel x y z modify triclinic/general yes
      write_data out.data triclinic/general types labels`);
    for (const back of [
      readStructure(at("out.dump")),
      readStructure(at("out.data"), { atomStyle: "hybrid sphere charge" }),
    ]) {
      expect(back.formula).toBe("Cu8");
      expectNear(
        [back.cell, back.fractional.flat().map((x) => Math.sin(2 * Math.PI * x))],
        [0, 4, 4, 4, 0, 4, 4, 4, 0, ...new Array(24).fill(0)],
        1e-5,
      );
    }
    expect(readStructure(at("out.data"), { atomStyle: "hybrid sphere charge" }).column("charges")[2]).toBe(0.5);
  });
});
