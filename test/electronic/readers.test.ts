import { closeSync, mkdirSync, openSync, truncateSync, writeSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import {
  doscarText,
  eigenvalOf,
  eigenvalText,
  farthest,
  galliumArsenide,
  silicon,
  wavecarOf,
} from "../support/bands.ts";
import { linesOf } from "../support/files.ts";
import * as uc from "../support/library.ts";
import { ase, describeWith, scratchFolder } from "../support/needs.ts";
import { askPython } from "../support/python.ts";

const folder = scratchFolder();
const twoPoints = (first, second, electrons = 2, spins = 1) =>
  folder.write(
    "EIGENVAL",
    eigenvalText(
      electrons,
      [
        [[0, 0, 0], 0.5, first],
        [[0.5, 0, 0], 0.5, second],
      ],
      spins,
    ),
  );
const model = silicon({ cutoff: 60 });

describe("gaps", () => {
  test("an insulator whose Fermi level lies below its top level, with traces of smearing", () => {
    const bands = uc.readBands(
      twoPoints(
        [
          [1.2346, 0.9997],
          [2.5, 0.0003],
        ],
        [
          [0.8, 1],
          [3, 0],
        ],
      ),
      { fermiEnergy: 1.23456789 },
    );
    expect(bands).toMatchObject({ gap: expect.closeTo(1.2654, 10), direct: true, metal: false, warnings: [] });
  });

  test("a metal with a hole in its spectrum", () => {
    expect(
      uc.readBands(
        twoPoints(
          [
            [0, 1],
            [0.9, 1],
          ],
          [
            [0.5, 1],
            [1.1, 0],
          ],
          3,
        ),
      ),
    ).toMatchObject({ gap: 0, metal: true, vbm: undefined });
  });

  test("a magnet's spins fill different numbers of bands", () => {
    const bands = uc.readBands(
      twoPoints(
        [
          [0, 1, 1, 1],
          [2, 3, 1, 0],
        ],
        [
          [0, 1, 1, 1],
          [1.5, 2.6, 1, 0],
        ],
        3,
        2,
      ),
    );
    expect(bands).toMatchObject({
      gap: expect.closeTo(0.6),
      direct: false,
      vbm: { spin: 0, band: 1 },
      cbm: { spin: 1, index: 1 },
    });
  });

  test("spinors are told by their occupations, and old files are filled by count", () => {
    expect(
      uc.readBands(
        twoPoints(
          [
            [0, 1],
            [1, 1],
            [3, 0],
          ],
          [
            [0, 1],
            [1, 1],
            [4, 0],
          ],
        ),
      ).spin,
    ).toBe("noncollinear");
    const old = twoPoints([[0], [1], [3]], [[0], [1.5], [4]]);
    expect(uc.readBands(old)).toMatchObject({ gap: 1, warnings: [expect.stringContaining("noncollinear")] });
    expect(uc.readBands(old, { noncollinear: true }).gap).toBe(1.5);
  });
});

describe("a run's folder", () => {
  const path = uc.kPath(model.structure);
  const own = uc.empiricalPseudopotential(path.structure, { cutoff: 60 });

  test("of a hybrid functional has the mesh and the path that writeKpoints wrote", () => {
    const run = join(folder.path, "hybrid");
    mkdirSync(run);
    uc.writeKpoints(path, join(run, "KPOINTS"), { mesh: uc.kMesh(path.structure, { size: 4 }) });
    uc.writeStructure(path.structure, join(run, "POSCAR"));
    const { points, weights } = uc.readKpoints(join(run, "KPOINTS"));
    const computed = uc.computeBands(own, { kpoints: points });
    const occupations = [
      computed.occupations[0].map((shares, k) => shares.map((share) => (weights[k] > 0 ? share : 0))),
    ];
    folder.write("hybrid/EIGENVAL", eigenvalOf({ ...computed, weights, occupations }));
    folder.write("hybrid/WAVECAR", wavecarOf(uc.computeBands(own, { mesh: 1 }), 60));
    const bands = uc.readBands(run);
    expect(bands.path.corners.map(({ label }) => label).join("-")).toBe(path.path);
    expect(bands.path.corners.at(-1).distance).toBeCloseTo(path.table.array("distance").at(-1), 6);
    expect(bands.gap).toBeCloseTo(computed.gap, 5);
    expect(uc.densityOfStates(bands).integrated[0].at(-1)).toBeCloseTo(16, 6);
    expect(bands.warnings).toEqual([expect.stringMatching(/^WAVECAR is left out.*do not belong together/)]);
  });

  test("with the same sizes but other energies or points does not belong together", () => {
    const bands = uc.computeBands(own, { mesh: 2 });
    const first = folder.write("a", eigenvalOf(bands));
    const moved = { ...bands, kpoints: bands.kpoints.map((point) => point.map((x) => x + 0.1)) };
    expect(() => uc.readBands([first, folder.write("b", eigenvalOf(moved))])).toThrow("differ in their k-points");
    expect(() =>
      uc.readBands([first, folder.write("b", eigenvalOf(uc.computeBands(silicon({ cutoff: 80 }), { mesh: 2 })))]),
    ).toThrow("differ in their energies");
    expect(() => uc.readBands(first, { structure: uc.bulk("Al") })).toThrow(
      "the given structure do not belong together",
    );
  });
});

const band = (index) =>
  `band ${index} # energy ${index}.0 # occ. ${2 - index}.0 /  / ion s p d tot / ${[0.4, 0.1, -0.2, 0.3].map((x) => `1 ${x} 0.0 0.0 ${x} / 2 0.0 ${(x * index) / 2} 0.0 0.0 / tot 0.0 0.0 0.0 0.0`).join(" / ")} / `;
const SPINOR_PROCAR = linesOf(
  `PROCAR lm decomposed / # of k-points: 1 # of bands: 2 # of ions: 2 /  /  k-point 1 : 0.25000000-0.50000000-0.12500000 weight = 1.0 /  / ${band(1)} / ${band(2)}`,
);

describe("text files", () => {
  test("a non-collinear PROCAR, with numbers that touch", () => {
    const bands = uc.readBands(folder.write("PROCAR", SPINOR_PROCAR));
    expect([bands.spin, bands.kpoints]).toEqual(["noncollinear", [[0.25, -0.5, -0.125]]]);
    const { table } = uc.projectedBands(bands, { charge: { atoms: 0 }, y: { atoms: 1, magnetization: "y" } });
    expect([[...table.array("charge")], [...table.array("y")]]).toEqual([
      [0.4, 0.4],
      [-0.1, -0.2],
    ]);
    expect(() => uc.projectedBands(bands, { f: { orbitals: "f" } })).toThrow("There are: s, p, d");
    expect(() => uc.projectedBands(bands, "element")).toThrow("POSCAR");
  });

  test("a DOSCAR's columns, with spin and with spinors", () => {
    const energies = [0, 1, 2, 3];
    const shape = [0, 1, 3, 0];
    const atom = (columns) => energies.map((energy, k) => [energy, ...columns.map((value) => value * shape[k])]);
    const polarized = uc.readDos(
      folder.write("DOSCAR", doscarText(2, atom([1, 1, 1, 1]), [atom([1, 2, 3, 4, 5, 6]), atom([0, 0, 0, 0, 0, 10])])),
    );
    expect(uc.projectedDos(polarized).table.array("d")).toEqual([0, 5, 15, 0, 0, 16, 48, 0]);
    expect(uc.dBandCenter(polarized)).toMatchObject({
      center: expect.closeTo(-0.25),
      filling: expect.closeTo(2.5 / 4),
      range: [-2, 1],
    });
    expect(uc.dBandCenter(polarized, { range: [-9, -1.5] }).center).toBeCloseTo(-2 + 1 / 3, 10);
    const columns = [4, 1, -2, 3, 8, 0, 0, -5, 0, 0, 0, 0];
    for (const own of [columns, [...columns, 1, 0, 0, 0]]) {
      const spinors = uc.readDos(folder.write("DOSCAR", doscarText(2, atom([1, 1]), [atom(own), atom(own)])));
      expect(uc.projectedDos(spinors, { z: { orbitals: "p", magnetization: "z" } }).table.get("z", 1)).toBe(-10);
    }
  });

  test("damage is named with its line", () => {
    const text = eigenvalText(2, [
      [
        [0, 0, 0],
        1,
        [
          [0.5, 1],
          [2.5, 0],
        ],
      ],
    ]);
    const read = (name, content) => () => uc.readBands(folder.write(name, content));
    expect(read("EIGENVAL", text.replace("2.5", "2,5"))).toThrow(/line 10: .*decimal points/);
    expect(read("EIGENVAL", text.replace(" 2 1 2", " 2 999999999 2"))).toThrow("cut off");
    expect(read("EIGENVAL", text + text)).toThrow("goes on after");
    expect(read("PROCAR", SPINOR_PROCAR.slice(0, SPINOR_PROCAR.lastIndexOf("1 0.1 ")))).toThrow("cut off");
    expect(read("WAVECAR", "")).toThrow("LWAVE");
    expect(() => uc.readKpoints(folder.write("KPOINTS", linesOf("x / 10 / Line / rec / 0 0 0 G")))).toThrow("two ends");
  });
});

describe("a WAVECAR", () => {
  const bands = uc.computeBands(galliumArsenide({ cutoff: 50 }), {
    kpoints: [
      [0.1, 0.2, -0.3],
      [0.5, 0.25, 0],
    ],
  });
  const { structure } = bands;

  test.each([{}, { double: true }, { spinor: true }, { spins: 2 }])("%o gives the model's states", (kind: any) => {
    const read = uc.readBands(folder.write("WAVECAR", wavecarOf(bands, 50, kind)), { structure });
    const spin = kind.spins ? 1 : 0;
    expect(read.spin).toBe(kind.spinor ? "noncollinear" : spin ? "collinear" : "none");
    expect(
      farthest(
        uc.transitionDipoles(read, { spin }).table.array("square"),
        uc.transitionDipoles(bands).table.array("square"),
      ),
    ).toBeLessThan(1e-3);
    const state = { band: 2, kpoint: 1, shape: [6, 7, 8] };
    expect(
      farthest(uc.waveFunction(read, { ...state, spin }).values, uc.waveFunction(bands, state).values),
    ).toBeLessThan(1e-7);
    if (kind.spinor) expect(uc.waveFunction(read, { band: 0, component: 1 }).integral).toBeCloseTo(0.64, 6);
  });

  test("has more bands than one record lists", () => {
    const many = uc.computeBands(galliumArsenide({ cutoff: 50 }), { kpoints: bands.kpoints, bands: 24 });
    const read = uc.readBands(folder.write("WAVECAR", wavecarOf(many, 50)));
    expect(read.energies).toEqual(many.energies);
    expect(uc.planeWaves(read, { band: 23, kpoint: 1 }).norm).toBeCloseTo(1.21, 5);
  });

  test("of 6 GB is read by record", () => {
    const small = wavecarOf(uc.computeBands(model, { mesh: 1, bands: 4 }), 60);
    const [length, huge] = [small.readDoubleLE(0), 2 ** 30 - 8];
    const path = folder.write("WAVECAR.huge", "");
    const descriptor = openSync(path, "w");
    small.writeDoubleLE(huge, 0);
    for (let record = 0; record < 7; record++) writeSync(descriptor, small, record * length, length, record * huge);
    closeSync(descriptor);
    expect(uc.planeWaves(uc.readBands(path), { band: 3 }).norm).toBeCloseTo(1.21, 5);
  });

  test("that is cut off, or replaced, is refused", () => {
    const content = wavecarOf(bands, 50);
    const read = uc.readBands(folder.write("WAVECAR", content));
    const path = folder.write("WAVECAR", wavecarOf(uc.computeBands(model, { kpoints: bands.kpoints }), 60));
    expect(() => uc.planeWaves(read, { band: 0 })).toThrow("has changed since");
    truncateSync(path, 3000);
    expect(() => uc.readBands(path)).toThrow("cut off");
    expect(() => uc.readBands(folder.write("WAVECAR", wavecarOf(bands, 70)))).toThrow("its cutoff and cell give");
  });

  describeWith([ase], "pymatgen", () => {
    test("sums the same wave function off Γ, and reads the same spinors", () => {
      const script = `
import numpy as np
from pymatgen.io.vasp import Procar, Wavecar
def answer(q):
    if "PROCAR" in q: return Procar(q).xyz_data["y"].ravel()
    waves = Wavecar(q)
    spinor = 1 if waves.vasp_type[0] == "n" else 0
    return abs(waves.evaluate_wavefunc(0, 2, np.array([0.25, 0.5, 0.125]) @ waves.a, spinor=spinor)) ** 2 / 1.21`;
      const paths = [{}, { spinor: true }].map((kind, k) => folder.write(`WAVECAR.${k}`, wavecarOf(bands, 50, kind)));
      const theirs = askPython(script, [...paths, folder.write("PROCAR", SPINOR_PROCAR)]);
      paths.forEach((path, component) => {
        const { values } = uc.waveFunction(uc.readBands(path, { structure }), { band: 2, component, shape: [8, 8, 8] });
        expect(values[2 + 8 * (4 + 8 * 1)] / theirs[component]).toBeCloseTo(1, 4);
      });
      expect([...uc.readBands(join(folder.path, "PROCAR")).projections.values.slice(24, 36)]).toEqual(theirs[2]);
    });
  });
});
