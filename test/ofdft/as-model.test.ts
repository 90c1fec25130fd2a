import { describe, expect, test } from "vitest";
import { ATOM, atom, cube, inBohr, PAPER } from "../support/electrons.ts";
import {
  BOHR,
  bulk,
  convergenceStudy,
  elasticConstants,
  equationOfState,
  evaluate,
  groundState,
  HARTREE,
  molecularDynamics,
  ofdft,
  relax,
  vec,
} from "../support/library.ts";
import { expectConsistentDerivatives, expectNear, rippled } from "../support/physics.ts";

const wangTeter = (options = {}) => ofdft({ kinetic: "wang-teter", ...options });
const skewed = rippled(bulk("Al").repeat([2, 1, 1]), 0.2).deform([
  [1.02, 0.03, 0],
  [0, 0.97, -0.02],
  [0.01, 0, 1],
]);

describe("the methods of any model", () => {
  test("relax, the equation of state and the elastic constants agree", () => {
    const eos = equationOfState(bulk("Al"), wangTeter());
    const { structure } = relax(
      bulk("Al").deform([
        [1.03, 0.02, 0],
        [0, 0.98, 0],
        [0, 0, 1],
      ]),
      wangTeter(),
      { relaxCell: true },
    );
    expectNear(structure.volume, eos.v0, 0.01);
    const [byStress, byEnergy] = ["stress", "energy"].map(
      (method) => elasticConstants(eos.structure, wangTeter(), { method }).stiffness,
    );
    expectNear(byStress, byEnergy, 0.5);
    expectNear((byStress[0][0] + 2 * byStress[0][1]) / 3, 72.4, 0.5);
  });

  test("the elastic constants of hcp include the shift of its two sublattices", () => {
    const [crystal, fine] = [bulk("Al", { lattice: "hcp", a: 3 }), ofdft({ accuracy: 1e-5 })];
    const shearOf = (move) => {
      const [above, below] = [0.004, -0.004].map((e) => {
        const strained = crystal.deform([
          [1, e / 2, 0],
          [e / 2, 1, 0],
          [0, 0, 1],
        ]);
        return evaluate(move(strained), fine).stress[5];
      });
      return (above - below) / 0.008;
    };
    const relaxed = shearOf((own) => relax(own, fine, { forceTolerance: 2e-5 }).structure);
    expect(shearOf((own) => own) - relaxed).toBeGreaterThan(0.5);
    expectNear(elasticConstants(crystal, ofdft()).stiffness[5][5], relaxed, 0.1);
    // This strain gives forces of 1e-3 eV/Å, at which `relax` would not start.
    expectNear(elasticConstants(crystal, fine, { strain: 0.001 }).stiffness[5][5], relaxed, 0.02);
  });

  test("dynamics keeps the energy", () => {
    const { table } = molecularDynamics(bulk("Al", { cubic: true }), wangTeter(), {
      steps: 40,
      timestep: 2,
      initialTemperature: 600,
      seed: 1,
    });
    const spread = (name) => Math.max(...table.array(name)) - Math.min(...table.array(name));
    expect(spread("totalEnergy")).toBeLessThan(0.01 * spread("kineticEnergy"));
  });

  test("a geometry starts from the last density", () => {
    const calculator = ofdft().prepare(cube(8));
    const centered = (a) => cube(a).translate(vec.scale([1, 1, 1], (-a * BOHR) / 2));
    const [cold, warm] = [8, 8.001].map(
      (a) => (calculator.compute(centered(a).data, "forces"), calculator.solution.evaluations),
    );
    expect(warm).toBeLessThan(0.7 * cold);
  });
});

describe("the terms", () => {
  test("a term of the user's own stands in for exchange", () => {
    const constant = -0.75 * Math.cbrt(3 / Math.PI) * HARTREE * BOHR;
    const terms = [{ name: "mine", energyDensity: (density) => constant * density ** (4 / 3) }];
    const [own, builtIn] = [{ xc: "none", terms }, { xc: "exchange" }].map((options) =>
      groundState(skewed, ofdft(options)),
    );
    expectNear(
      [own.energy, own.parts.mine, own.forces, own.stress],
      [builtIn.energy, builtIn.parts.exchange, builtIn.forces, builtIn.stress],
      1e-5,
    );
    expect(() => ofdft({ terms: [{ ...terms[0], potential: () => 1 }] })).toThrow("slope");
  });

  test.each([{ kernelExponent: 1 }, { kernelExponent: 0.7, kernelDensity: 0.17 }])(
    "the kernel with %o has its forces and stress",
    (options) => expectConsistentDerivatives(skewed, wangTeter(options), 5e-4, 5e-3, 1e-3),
  );

  test.each([0.6, 5 / 6, 1.3])("the kernel with the exponent %f gives Lindhard's response", (kernelExponent) => {
    const [density, eta] = [0.027, 0.7];
    const fermi = Math.cbrt(3 * Math.PI ** 2 * density);
    const { localTerms, kernels } = wangTeter({ kernelExponent }).prepare(bulk("Al")).problem.functional;
    const squared = (2 * fermi * eta) ** 2;
    const stiffness = [localTerms[0], kernels[0]].reduce(
      (sum, term) => sum + term.stiffness(density)(squared),
      squared / (4 * density),
    );
    const lindhard = 0.5 + ((1 - eta ** 2) / (4 * eta)) * Math.log((1 + eta) / (1 - eta));
    expectNear(1 / stiffness, (fermi / Math.PI ** 2) * lindhard, 1e-12);
  });

  test("a kernel at a fixed density is the same in a crystal, and serves an atom", () => {
    const crystal = bulk("Al");
    expectNear(
      evaluate(crystal, wangTeter({ kernelDensity: 3 / crystal.volume })).energy,
      evaluate(crystal, wangTeter()).energy,
      1e-7,
    );
    const [radial, elements] = ["radial", undefined].map((discretization) =>
      evaluate(atom("Al"), wangTeter({ kernelDensity: 0.18, discretization })),
    );
    expectNear(radial.energy, elements.energy, 1e-3);
    expect(radial.warnings).toEqual([expect.stringContaining("vacuum")]);
  });
});

describe("the grid", () => {
  test("skewed elements agree with plane waves, and have their stress", () => {
    const elements = ofdft({ discretization: "spectral-elements" });
    const [own, waves] = [elements, ofdft()].map((model) => evaluate(skewed, model));
    expectNear([own.energy, own.forces], [waves.energy, waves.forces], 2e-3);
    expectConsistentDerivatives(skewed, elements, 5e-4, 5e-3, 1e-3);
  });

  test("the mirror planes of a cluster are found in any orientation", () => {
    const [plain, turned] = [cube(7.7), cube(7.7).rotate([1, 2, 3], 40).translate([5, -1, 2])].map((own) =>
      groundState(own, ofdft()),
    );
    expect(turned.grid.mirrors).toBe(3);
    expectNear(turned.energyPerAtom, plain.energyPerAtom, 1e-3);
    expectNear(turned.forces, cube(7.7).with({ positions: plain.forces }).rotate([1, 2, 3], 40).positions, 0.01);
    expectNear(turned.forces.reduce(vec.add), [0, 0, 0], 1e-8);
  });

  test("threads change no digit", () => {
    const [one, two] = [1, 2].map((threads) => evaluate(cube(8, 3), ofdft({ threads })));
    expect([two.energy, two.forces]).toEqual([one.energy, one.forces]);
  });

  test("iterations do not grow with the number of atoms", () => {
    const [small, large] = [1, 4].map((cells) => groundState(cube(8, cells), ofdft(PAPER)).iterations);
    expect(large).toBeLessThanOrEqual(small + 3);
  });

  test.each([0.03, 1e-3, 1e-4])("an accuracy of %f eV is kept", (accuracy) => {
    expectNear(evaluate(atom("Al"), ofdft({ ...PAPER, accuracy })).energy, ATOM, accuracy);
    const study = convergenceStudy(inBohr("Al", [0, 0, 0], [0, 0, 4.6]), ofdft({ ...PAPER, accuracy }), { coarser: 0 });
    expect(Math.abs(study.errorPerAtom)).toBeLessThan(accuracy);
    expectNear(study.limit, -117.8267, 0.001 + accuracy / 5);
  });
});
