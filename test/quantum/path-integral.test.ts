import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import {
  BOLTZMANN,
  builtinPotential,
  bulk,
  createStructure,
  evaluate,
  lennardJones,
  neighborList,
  pairPotential,
  quantum,
  vec,
} from "unitcell";
import { root, scratchFolder } from "../support/needs.ts";
import { BAR, HBAR_SQUARED, harmonic, hcpHelium } from "../support/quantum.ts";

const { pathIntegral, pairAction } = quantum;
const [aziz, GPA] = [builtinPotential("aziz-1995"), 160.2176634];
const COMPONENTS = ["xx", "yy", "zz", "yz", "xz", "xy"];
const within = (value, expected, error) => expect(Math.abs(value - expected)).toBeLessThan(4 * error);

describe("on one frozen path in a triclinic cell", () => {
  const crystal = hcpHelium(20, [2, 1, 1]).deform([
    [1, 0.03, 0.02],
    [0, 0.98, -0.04],
    [0, 0, 1.01],
  ]);
  const [slices, temperature, cutoff] = [10, 4, 8];
  const run = pathIntegral(crystal, aziz, { temperature, slices, cutoff, tail: false, equilibration: 20, sweeps: 4 });
  const bead = (atom, slice) => run.paths.subarray(3 * (atom * slices + (slice % slices))).slice(0, 3);
  const { i, j, cellShift } = neighborList(crystal, { cutoff: 14 });

  /** −ln of the path's weight, at fixed fractional coordinates. */
  function totalAction(strain, heat = temperature, isShifted = true) {
    const action = pairAction(aziz, { element: "He", temperature: heat, slices, cutoff });
    const [xx, yy, zz, yz, xz, xy] = strain;
    const rows = [
      [1 + xx, xy / 2, xz / 2],
      [xy / 2, 1 + yy, yz / 2],
      [xz / 2, yz / 2, 1 + zz],
    ];
    const strained = (v) => rows.map((row) => vec.dot(row, v));
    const square = HBAR_SQUARED / (4.002602 * slices * BOLTZMANN * heat);
    const beyond = (v) =>
      (vec.norm(v) > cutoff ? action.diagonal(vec.norm(v)) : isShifted * action.diagonal(cutoff)) / 2;
    let sum = crystal.atomCount * slices * (1.5 * Math.log(square) - Math.log(crystal.deform(rows).volume));
    for (let slice = 0; slice < slices; slice++) {
      for (let atom = 0; atom < crystal.atomCount; atom++)
        sum += vec.norm(strained(vec.subtract(bead(atom, slice + 1), bead(atom, slice)))) ** 2 / (2 * square);
      i.forEach((first, k) => {
        const image = [0, 1, 2].map((axis) =>
          vec.dot(
            cellShift[k],
            crystal.cell.map((row) => row[axis]),
          ),
        );
        const [from, to] = [slice, slice + 1].map((at) =>
          strained(vec.add(image, vec.subtract(bead(j[k], at), bead(first, at)))),
        );
        if (Math.min(vec.norm(from), vec.norm(to)) < cutoff)
          sum += (action.value(from, to) - beyond(from) - beyond(to)) / 2;
      });
    }
    return sum;
  }

  test.each(COMPONENTS)("the stress %s is the derivative of the action", (name) => {
    const [plus, minus] = [1e-4, -1e-4].map((h) => totalAction(COMPONENTS.map((other) => (other === name ? h : 0))));
    const derivative = (GPA * BOLTZMANN * temperature * (plus - minus)) / (2e-4 * crystal.volume);
    expect(Math.abs(derivative)).toBeGreaterThan(BAR);
    // The kernel's tables are straight between their knots, which gives a hundredth of a sample's scatter.
    expect(Math.abs(run.table.get(name, 1) - derivative)).toBeLessThan(0.5 * BAR);
  });

  test("the energy is its derivative by 1/kT", () => {
    const [colder, warmer] = [1.01, 0.99].map((factor) => totalAction([0, 0, 0, 0, 0, 0], temperature / factor, false));
    expect(
      Math.abs(run.table.get("energy", 1) / BOLTZMANN - (temperature * (colder - warmer)) / 0.02 / 8),
    ).toBeLessThan(0.05);
  });
});

test("free atoms have the ideal gas's pressure, energy and g(r), and have no sites", () => {
  const gas = hcpHelium(20, [2, 2, 1]);
  const run = pathIntegral(gas, pairPotential({ energy: () => 0, cutoff: 5 }), {
    temperature: 8,
    slices: 6,
    cutoff: 5,
    sweeps: 4000,
  });
  const ideal = (GPA * 16 * BOLTZMANN * 8) / gas.volume;
  expect(run.centroidStress[0]).toBeCloseTo(-ideal, 12);
  within(run.pressure, ideal, run.errors.pressure);
  within(run.energy, 12 * BOLTZMANN, run.errors.energy);
  for (const { g, error } of run.radialDistribution.objects().filter((_, bin) => bin % 40 === 39))
    within(g, 15 / 16, error);
  expect(run).toMatchObject({ acceptance: 1, melted: true });
  expect(run.warnings.join()).toMatch(/melted/);
});

test("one slice of the primitive action has the classical virial", () => {
  const model = lennardJones({ epsilon: 0.0104, sigma: 3.4, cutoff: 8 });
  const argon = bulk("Ar", { cubic: true }).repeat(2);
  const run = pathIntegral(argon, model, {
    temperature: 40,
    slices: 1,
    action: "primitive",
    cutoff: 8,
    tail: false,
    sweeps: 10,
  });
  const { stress } = evaluate(argon.with({ positions: run.paths }), model);
  const ideal = (GPA * 32 * BOLTZMANN * 40) / argon.volume;
  COMPONENTS.forEach((name, k) => expect(run.table.get(name, 4)).toBeCloseTo(stress[k] - (k < 3 ? ideal : 0), 4));
});

test.each([2, 3, 7])("two unlike atoms on a spring have the exact energy with %i slices", (slices) => {
  const [stiffness, temperature, masses] = [0.002, 8, [3, 9]];
  const two = createStructure({
    species: ["He", "He"],
    positions: [
      [0, 0, 0],
      [1, 0, 0],
    ],
    cell: [
      [40, 0, 0],
      [0, 40, 0],
      [0, 0, 40],
    ],
  }).with({ columns: { masses } });
  const run = pathIntegral(two, harmonic(stiffness), { temperature, slices, cutoff: 8, tail: false, sweeps: 20000 });
  const [quantumOfEnergy, thermal] = [Math.sqrt(HBAR_SQUARED * stiffness * (1 / 3 + 1 / 9)), BOLTZMANN * temperature];
  const exact = 0.75 * (thermal + quantumOfEnergy / Math.tanh(quantumOfEnergy / (2 * thermal)));
  expect(run.errors.energy).toBeLessThan(0.015 * exact);
  within(run.energy, exact, run.errors.energy);
});

describe("a small crystal of helium", () => {
  const folder = scratchFolder();
  const crystal = bulk("He", { lattice: "fcc", a: Math.cbrt(4 * 1.660539 * 16), cubic: true }).repeat(2);
  const options = { temperature: 4, slices: 10, cutoff: 8, equilibration: 100 };

  test("has two estimators that agree, the tail of separate code, and errors that fall as 1/√sweeps", () => {
    const [short, long] = [1000, 4000].map((sweeps) => pathIntegral(crystal, aziz, { ...options, sweeps }));
    COMPONENTS.forEach((_, k) => within(long.stress[k], long.centroidStress[k], long.errors.stress[k]));
    expect(Math.abs(Math.hypot(...short.errors.stress) / Math.hypot(...long.errors.stress) - 2)).toBeLessThan(0.4);
    expect((long.tail.pressure / BAR) * 0.8 ** 2).toBeCloseTo(-10.74, 2);
    expect((long.tail.energy / BOLTZMANN) * 0.8).toBeCloseTo(-1.281, 3);
    expect(long).toMatchObject({ melted: false, warnings: [] });
  });

  test("stops at a target error, or says that it did not get there", () => {
    const run = pathIntegral(crystal, aziz, { ...options, targetError: 4 * BAR });
    expect(Math.max(...run.errors.stress)).toBeLessThan(4 * BAR);
    expect(run.sweeps).toBeLessThan(3000);
    expect(pathIntegral(crystal, aziz, { ...options, targetError: 2.5 * BAR, sweeps: 40 }).warnings.join()).toMatch(
      /not reached.*too short/,
    );
  });

  test("goes on from a checkpoint as if it had not stopped", () => {
    const checkpoint = join(folder.path, "paths.json");
    pathIntegral(crystal, aziz, { ...options, sweeps: 31, checkpoint });
    const [resumed, whole] = [{ checkpoint }, {}].map((more) =>
      pathIntegral(crystal, aziz, { ...options, sweeps: 100, ...more }),
    );
    expect(resumed.table.objects()).toEqual(whole.table.objects());
    expect(resumed.radialDistribution.objects()).toEqual(whole.radialDistribution.objects());
    expect(() => pathIntegral(crystal, aziz, { ...options, temperature: 3.9, checkpoint })).toThrow(
      /differs in its temperature/,
    );
    expect(() =>
      pathIntegral(crystal, lennardJones({ epsilon: 9e-4, sigma: 2.556 }), { ...options, checkpoint }),
    ).toThrow(/its potential/);
    writeFileSync(checkpoint, readFileSync(checkpoint).subarray(0, 5000));
    expect(() => pathIntegral(crystal, aziz, { ...options, checkpoint })).toThrow(/damaged/);
  });

  test("goes on from a checkpoint of the format's first version", () => {
    const checkpoint = folder.write("first.json", readFileSync(join(root, "test/fixtures/formats/paths-1.json")));
    const first = { temperature: 10, slices: 4, cutoff: 6, action: "primitive", equilibration: 2 };
    const { table } = pathIntegral(crystal, aziz, { ...first, sweeps: 8, checkpoint });
    expect(table.numRows()).toBe(4);
    expect(table.get("meanSquareDisplacement", 1)).toBeCloseTo(0.179546918, 8);
  });

  test.each([
    [{ temperature: -1 }, /temperature/],
    [{ slices: 1e9 }, /slices/],
    [{ slices: undefined, temperature: 1e-4 }, /slices \(at 0.0001 K\)/],
    [{ cutoff: 1000 }, /cutoff/],
    [{ sweep: 10 }, /Did you mean "sweeps"/],
    [{ targetError: NaN }, /targetError/],
    [{ action: "chin" }, /action/],
  ])("refuses %j", (wrong, message) => {
    expect(() => pathIntegral(crystal, aziz, { ...options, ...wrong })).toThrow(message);
  });

  test("refuses open directions, atoms within their cores, and a tail that does not converge", () => {
    expect(() => pathIntegral(crystal.with({ pbc: false }), aziz, options)).toThrow(/periodic/);
    expect(() =>
      pathIntegral(
        crystal.deform([
          [0.4, 0, 0],
          [0, 0.4, 0],
          [0, 0, 0.4],
        ]),
        aziz,
        options,
      ),
    ).toThrow(/hard core/);
    expect(() => pathIntegral(crystal, harmonic(1), options)).toThrow(/tail: false/);
  });
});
