import { join } from "node:path";
import { describe, expect, test } from "vitest";
import {
  BOHR,
  bulk,
  createStructure,
  customPseudopotential,
  evaluate,
  HARTREE,
  loadResult,
  ofdft,
  reconstruction,
  saveResult,
} from "../support/library.ts";
import { scratchFolder } from "../support/needs.ts";

const { chain, compare, crystal, relax, solve } = reconstruction;
const ELEVEN = { count: 11, spacing: 0.1 };
const SOURCES = [1, 5, 9];
const METHODS = ["optimization", "nonlinear", "external"];
const BENT = Array.from({ length: 11 }, (_, k) => 0.1 * (k + 1) + 0.01 * Math.sin((Math.PI * k) / 10));
const sum = (values) => values.reduce((total, value) => total + value, 0);

describe("a chain", () => {
  test.each([
    [undefined, -474.39353, 18.2394, [1.0139, 0.9966, 0.9971]],
    [(x) => 1 / (x + 1e-4), -4769.2648, 135.112, [1.0058, 0.9987, 0.9987]],
  ])("has the energy and the charges of separate code", (kernel, energy, mu, charges) => {
    const direct = solve(chain({ ...ELEVEN, kernel }), { method: "direct" });
    expect(direct.electronicEnergy / energy).toBeCloseTo(1, 7);
    expect(direct.chemicalPotential).toBeCloseTo(mu, 3);
    [0, 1, 5].forEach((cell, k) => expect(direct.cellCharges[cell]).toBeCloseTo(charges[k], 4));
  });

  test.each([
    ["linear", [8.5e-7, 1.2e-6], [1.0e-4, 8.0e-5]],
    ["quadratic", [3.7e-8, 5.2e-8], [1.4e-5, 1.3e-5]],
  ])("has the errors of separate code with %s weights", (weights, energies, charges) => {
    const { table, solutions } = compare(
      chain(ELEVEN),
      METHODS.map((method) => ({ sources: SOURCES, weights, method })),
    );
    const [direct, ...rows] = table.objects();
    expect([direct.unknowns, rows[0].unknowns]).toEqual([550, 250]);
    for (const k of [0, 1]) {
      expect(rows[k].energyError / energies[k]).toBeCloseTo(1, 1);
      expect(rows[k].chargeError / charges[k]).toBeCloseTo(1, 1);
    }
    for (const { cellCharges } of solutions) {
      expect(sum(cellCharges)).toBeCloseTo(11, 11);
      cellCharges.forEach((charge, cell) => expect(charge).toBeCloseTo(cellCharges[10 - cell], 8));
    }
    solutions[2].cellCharges.forEach((charge, cell) => expect(charge).toBeCloseTo(solutions[1].cellCharges[cell], 7));
  });

  test("equals the direct solve when every cell is solved", () => {
    const { table } = compare(
      chain({ count: 5, spacing: 0.1, charge: [1, 1, 1.2, 1, 1] }),
      METHODS.map((method) => ({ sources: "all", method })),
    );
    expect(Math.max(...table.array("densityError"))).toBeLessThan(1e-6);
  });

  test("errs less with more sources, and its unknowns do not grow with its length", () => {
    const errors = compare(chain({ count: 19, spacing: 0.1 }), [
      { spacing: 16 },
      { spacing: 8 },
      { spacing: 4 },
    ]).table.array("energyError");
    expect(errors[1] > errors[2] && errors[2] > errors[3] && errors[3] > 0).toBe(true);
    expect(solve(chain({ count: 101, spacing: 0.1 }), { spacing: 49 }).unknowns).toBe(250);
  });

  test("takes the user's weights and cell solver", () => {
    const hats = (cell, sources) => sources.map((source) => Math.max(0, 1 - Math.abs(cell - source) / 4));
    expect(solve(chain(ELEVEN), { sources: SOURCES, weights: hats }).energy).toBeCloseTo(
      solve(chain(ELEVEN), { spacing: 4 }).energy,
      10,
    );
    // A solver of Thomas-Fermi-Dirac's equation that shares nothing with the library: steps in √ρ.
    const cellSolver = ({ points, weights, potential, electronCount, density }) => {
      const coulomb = points.map(([x]) => points.map(([y], j) => weights[j] / Math.hypot(x - y, 0.01)));
      let chemicalPotential;
      for (let step = 0; step < 150; step++) {
        const slopes = density.map(
          (rho, i) =>
            (3 * Math.PI ** 2 * rho) ** (2 / 3) / 2 -
            Math.cbrt((3 * rho) / Math.PI) +
            potential[i] +
            coulomb[i].reduce((total, g, j) => total + g * density[j], 0),
        );
        chemicalPotential = sum(slopes.map((slope, i) => slope * density[i] * weights[i])) / electronCount;
        density = density.map((rho, i) => rho * Math.exp(-0.012 * (slopes[i] - chemicalPotential)));
        const held = sum(density.map((rho, i) => rho * weights[i]));
        density = density.map((rho) => (rho * electronCount) / held);
      }
      return { density, chemicalPotential };
    };
    const [own, newton] = [{ cellSolver }, { method: "nonlinear" }].map((options) =>
      solve(chain(ELEVEN), { spacing: 4, ...options }),
    );
    expect(own.energy).toBeCloseTo(newton.energy, 8);
  });

  test("may interpolate the local energy, which convexity puts above the exact one", () => {
    const [exact, folded] = ["exact", "interpolated"].map(
      (localEnergy) => solve(chain({ ...ELEVEN, localEnergy }), { spacing: 4 }).energy,
    );
    expect(folded - exact).toBeGreaterThan(0);
    expect(folded - exact).toBeLessThan(1e-4);
  });

  test("weighs a deformed mesh by its Jacobian", () => {
    const kernel = (x) => 1 / Math.hypot(x, 0.01);
    const stretched = chain({ ...ELEVEN, kernel, map: (x) => 1.1 * x, positions: BENT.map((_, k) => 0.11 * (k + 1)) });
    expect(solve(stretched, { spacing: 4 }).energy).toBeCloseTo(
      solve(chain({ count: 11, spacing: 0.11, kernel }), { spacing: 4 }).energy,
      9,
    );
    const variants = ["charge", "density"].flatMap((interpolate) =>
      ["optimization", "nonlinear"].map((method) => ({ spacing: 2, interpolate, method })),
    );
    const [, ...rows] = compare(chain({ ...ELEVEN, positions: BENT }), variants).table.objects();
    for (const k of [0, 2]) expect(rows[k].energyError > 0 && rows[k].energyError < rows[k + 1].energyError).toBe(true);
    expect(Math.max(...rows.map((row) => row.chargeError))).toBeLessThan(0.01);
  });

  test("has forces that are the slope of the energy", () => {
    const at = (shift) =>
      solve(chain({ count: 5, spacing: 0.1, map: (x) => x, positions: [0.1, 0.203 + shift, 0.3, 0.4, 0.5] }), {
        method: "direct",
      });
    expect(at(0).forces[1][0] / ((at(-1e-6).energy - at(1e-6).energy) / 2e-6)).toBeCloseTo(1, 5);
  });

  test.each(["weighted", "own"])("relaxes its representative nuclei by the forces %s", (forces) => {
    const system = chain({ ...ELEVEN, positions: BENT });
    const [all, some] = ["all", SOURCES].map((sources) => relax(system, { sources, forces }));
    expect([all.converged, some.converged, some.representative]).toEqual([true, true, [0, 1, 5, 9, 10]]);
    const direct = solve(chain({ ...ELEVEN, positions: all.positions.map(([x]) => x) }), { method: "direct" });
    expect(Math.max(...direct.forces.slice(1, -1).map(([force]) => Math.abs(force)))).toBeLessThan(2e-4);
    some.positions.forEach(([x], k) => expect(x).toBeCloseTo(all.positions[k][0], 3));
    expect(relax(system, { maxSteps: 1 })).toMatchObject({
      converged: false,
      warnings: [expect.stringMatching(/Not converged/)],
    });
  });

  test.each([
    [{ sources: [0, 5] }, /cell 0 is at a defect or a surface/],
    [{ sources: [1, 11] }, /sources must be a whole number from 0 to 10/],
    [{ sources: SOURCES, weights: () => [1, 1, 0] }, /must sum to 1/],
    [{ sorces: SOURCES }, /Did you mean "sources"/],
    [{ maxIterations: 2 }, /did not converge.*Raise maxIterations/],
    [{ method: "direct", spacing: 3 }, /Leave out spacing/],
    [{ cellSolver: ({ density }) => ({ density: density.map(() => 1), chemicalPotential: 0 }) }, /must hold/],
  ])("refuses %o", (options, message) => expect(() => solve(chain(ELEVEN), options)).toThrow(message));
});

describe("a crystal", () => {
  const folder = scratchFolder();
  const ROUGH = ofdft({ accuracy: 0.1 });
  const sites = bulk("Al", { a: 7.6 * BOHR })
    .repeat([12, 1, 1])
    .remove([0]);
  const waved = (structure, size) =>
    structure.with({
      positions: structure.positions.map((at, atom) =>
        at.map((x, a) => x + size * Math.sin(2 * Math.PI * sum(structure.fractional[atom]) + a)),
      ),
    });
  const rowOf = (structure, model = ROUGH) => crystal(structure, model, { cells: [12, 1, 1], undeformed: sites });
  const strained = waved(sites, 0.05);

  test("is bounded by the library's own solver, and its three methods agree", () => {
    const { direct, solutions, table } = compare(
      rowOf(strained),
      METHODS.map((method) => ({ spacing: 4, method })),
    );
    expect(direct.energy).toBeCloseTo(evaluate(strained, ROUGH).energy, 1);
    expect(solutions[0].referenceCells).toEqual([0, 1, 2, 6, 10, 11]);
    expect(direct.energy < solutions[0].energy && solutions[0].energy < solutions[1].energy).toBe(true);
    expect(solutions[2].energy).toBeCloseTo(solutions[1].energy, 3);
    expect(Math.max(...table.array("chargeError"))).toBeLessThan(0.02);
    for (const { cellCharges } of [direct, ...solutions]) expect(sum(cellCharges)).toBeCloseTo(33, 9);
    saveResult(solutions[0], join(folder.path, "row.json"));
    expect(loadResult(join(folder.path, "row.json")).cellCharges).toEqual(solutions[0].cellCharges);
  });

  test.each(["tf-vw", "wang-teter"])("equals the direct solve with every cell, by %s", (kinetic) => {
    const short = bulk("Al", { a: 7.6 * BOHR })
      .repeat([4, 1, 1])
      .remove([0]);
    const system = crystal(waved(short, 0.03), ofdft({ kinetic }), { cells: [4, 1, 1], undeformed: short });
    const { table } = compare(
      system,
      METHODS.map((method) => ({ sources: "all", method })),
    );
    expect(Math.max(...table.array("energyError").map(Math.abs))).toBeLessThan(1e-5);
  });

  test("interpolates along all three axes, exactly where every cell is alike", () => {
    const block = bulk("Al").repeat(3);
    const found = solve(crystal(block, ofdft({ accuracy: 0.01 }), { cells: [3, 3, 3] }));
    expect(found.referenceCells).toEqual([0]);
    expect(found.energy / 27).toBeCloseTo(evaluate(bulk("Al"), ofdft()).energy, 3);
  });

  test.each(["charge", "density"])(
    "has the gradient of its energy for the nuclei, when it interpolates the %s",
    (interpolate) => {
      const at = (shift) => {
        const moved = strained.with({
          positions: strained.positions.map(([x, y, z], atom) =>
            atom === 1 ? [x + shift, y + 2 * shift, z - shift] : [x, y, z],
          ),
        });
        return relax(rowOf(moved), { spacing: 4, interpolate, maxSteps: 0, tolerance: 1e-11 });
      };
      const [x, y, z] = at(0.04).forces[1];
      expect(Math.abs(x + 2 * y - z)).toBeGreaterThan(0.1);
      expect(Math.abs(x + 2 * y - z - (at(0.039).energy - at(0.041).energy) / 2e-3)).toBeLessThan(0.01);
    },
  );

  test("takes Thomas-Fermi-Dirac as the limit of a small gradient term, with smoothed nuclei", () => {
    const H = customPseudopotential({
      valence: 1,
      potential: (r) => -HARTREE * BOHR * (r ? (1 - Math.exp(-r / 0.25)) / r : 4),
    });
    const cube = createStructure({
      species: ["H"],
      positions: [[0.75, 0.75, 0.75]],
      cell: [
        [1.5, 0, 0],
        [0, 1.5, 0],
        [0, 0, 1.5],
      ],
    });
    const model = ofdft({ lambda: 1e-4, xc: "exchange", accuracy: 0.1, pseudopotentials: { H } });
    const { table } = compare(crystal(cube.repeat([8, 1, 1]).remove([0]), model, { cells: [8, 1, 1] }));
    expect(table.get("chargeError", 1)).toBeLessThan(0.02);
  });

  test("gives the direct solve the iterations that are asked for", () => {
    const stopped = /^ofdft: .* after 2 iterations/;
    expect(() => solve(rowOf(strained), { method: "direct", maxIterations: 2 })).toThrow(stopped);
    expect(() => compare(rowOf(strained), { maxIterations: 2 })).toThrow(stopped);
  });

  test("refuses what it cannot split", () => {
    expect(() => crystal(strained, ROUGH, { cells: [12, 1, 1] })).toThrow(/do not repeat.*undeformed/);
    expect(() => crystal(sites.with({ pbc: [true, true, false] }), ROUGH, { cells: [12, 1, 1] })).toThrow(
      /periodic in all three/,
    );
    expect(() => rowOf(strained.remove([1]))).toThrow(/same order/);
    expect(() => solve(sites)).toThrow(/must come from reconstruction.crystal/);
  });
});
