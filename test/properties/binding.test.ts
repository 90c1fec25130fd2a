import { expect, test } from "vitest";
import { cube, inBohr, PAPER } from "../support/electrons.ts";
import {
  bindingCurve,
  BOHR,
  bulk,
  clusterEquationOfState,
  createStructure,
  fitClusterSizes,
  lennardJones,
  ofdft,
} from "../support/library.ts";
import { expectNear } from "../support/physics.ts";

const model = lennardJones({ epsilon: 0.5, sigma: 2, cutoff: 40 });
const BOND = 2 * 2 ** (1 / 6);
const dimer = (distance) =>
  createStructure({
    species: "Ar",
    positions: [
      [1, 1, 1],
      [1, 1, 1 + distance],
    ],
  });
const tetrahedron = createStructure({
  species: "Ar",
  positions: [
    [1, 1, 1],
    [1, -1, -1],
    [-1, 1, -1],
    [-1, -1, 1],
  ],
});

test.each([1.7, 2.3, 4])("a Lennard-Jones dimer finds its well from %f Å", (start) => {
  const { minimum, table, warnings } = bindingCurve(dimer(start), model);
  expectNear([minimum.distance, minimum.bindingEnergy, minimum.bindingEnergyPerAtom], [BOND, -0.5, -0.25], 1e-4);
  for (const { distance, bindingEnergy } of table)
    expectNear(bindingEnergy, 2 * ((2 / distance) ** 12 - (2 / distance) ** 6), 1e-6);
  expect(warnings).toEqual([]);
});

test("distances that miss the well give no minimum, and say so", () => {
  const { minimum, warnings } = bindingCurve(dimer(2), model, { distances: [3, 2.6, 4] });
  expect([minimum, warnings]).toEqual([undefined, [expect.stringContaining("no minimum")]]);
  expect(() => bindingCurve(dimer(2).select([0]), model)).toThrow("no bond");
});

test("the aluminum dimer, and on coarse tetrahedra with the atoms on its mesh", () => {
  const al2 = inBohr("Al", [0, 0, 0], [0, 0, 5]);
  const distances = [2.6, 2.8, 3];
  const { minimum } = bindingCurve(al2, ofdft(PAPER), { distances });
  expectNear([minimum.distance / BOHR / 10, minimum.bindingEnergyPerAtom], [0.524, -0.276], 0.003);
  // On this mesh an atom is off by 0.36 eV.
  const coarse = bindingCurve(al2, ofdft({ ...PAPER, discretization: "tetrahedra", subdivisions: 1 }), {
    distances: [2.77],
  });
  expectNear(coarse.table.object().bindingEnergy / 2, -0.276, 0.05);
});

test("a binding curve says what is wrong with its free atoms", () => {
  const [crystal, distances] = [bulk("Al"), [2.8]];
  const warningsOf = (structure, options) => bindingCurve(structure, ofdft(options), { distances }).warnings.join();
  expect(() => warningsOf(crystal, { kinetic: "wang-teter" })).toThrow("free Al atom");
  expect(warningsOf(crystal, { kinetic: "wang-teter", kernelDensity: 0.18 })).toMatch(/free Al atom: .*vacuum/);
  const cation = createStructure({
    species: "Al",
    positions: [
      [0, 0, 0],
      [0, 0, 2.8],
    ],
  }).with({ charge: 1 });
  expect(warningsOf(cation, { accuracy: 0.1 })).toContain("neutral atoms");
});

test("a tetrahedron of Lennard-Jones atoms has its modulus in closed form", () => {
  const eos = clusterEquationOfState(tetrahedron, model);
  const volume = BOND ** 3 / (6 * Math.SQRT2);
  expectNear([eos.v0, eos.e0], [volume, -3], 1e-4);
  expectNear(eos.bulkModulus / 160.21766, (8 * 3) / volume, 0.03);
  expectNear(clusterEquationOfState(tetrahedron, model, { volume: 16 / 3 }).bulkModulus, eos.bulkModulus / 2, 1e-3);
  expect(() => clusterEquationOfState(dimer(2), model)).toThrow("enclose no volume");
  expect(() => clusterEquationOfState(bulk("Ar"), model)).toThrow("periodic");
});

test("the Al14 cube, whose hull is its cell", () => {
  const { v0, bulkModulus } = clusterEquationOfState(cube(7.5), ofdft(PAPER));
  expectNear(Math.cbrt(v0) / BOHR, 7.822, 0.01);
  expectNear(bulkModulus, 99.9, 3);
});

test("the size fit", () => {
  const atoms = [14, 172, 666, 3430];
  const exact = atoms.map((n) => -2 + 3 / Math.cbrt(n) - 1 / Math.cbrt(n) ** 2 + 0.5 / n);
  const { bulk, surface, edge, corner } = fitClusterSizes({ atoms, exact }, { y: "exact", terms: 4 });
  expectNear([bulk, surface, edge, corner], [-2, 3, -1, 0.5], 1e-6);
  const binding = [-0.9756, -1.438, -1.562, -1.652];
  expectNear(
    [2, 3].map((terms) => fitClusterSizes({ atoms, binding }, { y: "binding", terms }).bulk),
    [-1.784, -1.774],
    1e-3,
  );
  expect(() => fitClusterSizes({ atoms: [14], binding: [1] }, { y: "binding" })).toThrow("as many sizes");
});
