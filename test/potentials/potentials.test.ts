import { expect, test } from "vitest";
import {
  builtinPotential,
  bulk,
  createStructure,
  customModel,
  elasticConstants,
  evaluate,
  lennardJones,
  readPotential,
  relax,
  vec,
} from "../support/library.ts";
import { describeWith, sample, samples, scratchFolder } from "../support/needs.ts";
import { expectConsistentDerivatives, expectedOf, expectNear, rippled } from "../support/physics.ts";

const folder = scratchFolder();
const dimer = (species, r) =>
  createStructure({
    species,
    positions: [
      [0, 0, 0],
      [r, 0, 0],
    ],
  });
const sheared = (element) =>
  rippled(bulk(element).repeat([2, 1, 2]), 0.2).deform([
    [1.02, 0.03, 0],
    [0, 0.99, -0.02],
    [0.01, 0, 1],
  ]);

test("a Lennard-Jones bond is −ε deep at 2^(1/6) σ", () => {
  const { energy, maxForce } = evaluate(dimer("Ar", 3 * 2 ** (1 / 6)), lennardJones({ epsilon: 0.5, sigma: 3 }));
  expectNear([energy, maxForce], [-0.5, 0], 1e-12);
});

test("the fcc Lennard-Jones crystal meets the lattice sums", () => {
  // Kittel, Introduction to Solid State Physics: A12 = 12.13188 and A6 = 14.45392.
  const crystal = bulk("Ar", { a: Math.SQRT2 * ((2 * 12.13188) / 14.45392) ** (1 / 6) });
  const model = lennardJones({ epsilon: 1, sigma: 1, cutoff: 30, truncation: "plain" });
  expectNear(evaluate(crystal, model).energy, -(14.45392 ** 2) / (2 * 12.13188), 5e-4);
});

test.each([
  ["smooth Lennard-Jones", "Ar", lennardJones({ epsilon: 0.1, sigma: 3.4 })],
  ["shifted Lennard-Jones", "Ar", lennardJones({ epsilon: 0.1, sigma: 3.4, cutoff: 8 })],
  ["Ercolessi-Adams", "Al", builtinPotential("ercolessi-adams")],
])("forces and stress of %s are the derivatives of its energy", (_, element, model) => {
  expectConsistentDerivatives(sheared(element), model, 1e-6, 1e-5);
});

test("Ercolessi-Adams aluminum has its published lattice constant and cohesive energy", () => {
  const { structure, energy, converged } = relax(bulk("Al"), builtinPotential("ercolessi-adams"), { relaxCell: true });
  expect(converged).toBe(true);
  expectNear([Math.cbrt(4 * structure.volume), energy], [4.032, -3.36], 5e-4);
});

test("funcfl's second table is the charge, and its third the density", () => {
  const lines = [
    "toy",
    "29 63.5 3.6 fcc",
    "6 1.0 6 1.0 4.0",
    "0 -1 -2 -3 -4 -5",
    "0.5 0.5 0.5 0.5 0.5 0.5",
    "1.0 0.8 0.6 0.4 0.2 0.0",
  ];
  const { energy, forces } = evaluate(dimer("Cu", 2.5), readPotential(folder.write("toy.eam", lines.join("\n"))));
  expectNear([energy, forces[1][0]], [0.43888, 0.175552], 1e-6);
  expect(() => readPotential(folder.write("cut.eam", lines.slice(0, 5).join("\n")))).toThrow(/cut\.eam, line \d/);
});

test("a potential refuses foreign elements and overlapping atoms", () => {
  expect(() => evaluate(bulk("Cu"), builtinPotential("ercolessi-adams"))).toThrow(/Cu/);
  expect(() => evaluate(dimer("Al", 0), builtinPotential("ercolessi-adams"))).toThrow("overlap");
});

test("relax finds the 13-atom icosahedron's energy, keeps fixed atoms, and says when it stops early", () => {
  const golden = (1 + Math.sqrt(5)) / 2;
  const shell = [1, -1].flatMap((s) =>
    [golden, -golden].flatMap((t) => [
      [0, s, t],
      [s, t, 0],
      [t, 0, s],
    ]),
  );
  const cluster = rippled(
    createStructure({ species: "Ar", positions: [[0, 0, 0], ...shell.map((corner) => vec.scale(corner, 0.6))] }),
  );
  const model = lennardJones({ epsilon: 1, sigma: 1, cutoff: 10, truncation: "plain" });
  const pinned = relax(cluster.with({ columns: { fixed: cluster.species.map((_, atom) => atom === 0) } }), model);
  // Wales and Doye, 1997, J. Phys. Chem. A 101, 5111.
  expectNear(pinned.energy, -44.326801, 1e-6);
  expect(pinned.structure.positions[0]).toEqual(cluster.positions[0]);
  expect(relax(cluster, model, { maxSteps: 2 })).toMatchObject({
    converged: false,
    warnings: [expect.stringContaining("Not converged")],
  });
});

test("a custom model needs only an energy", () => {
  const spring = customModel((s) => 5 * (vec.distance(s.positions[0], s.positions[1]) - 2) ** 2);
  expectNear(evaluate(dimer("H", 2.5), spring).forces[1], [-5, 0, 0], 1e-8);
});

describeWith([samples], "EAM files against LAMMPS", () => {
  test("energy, force, stress, lattice constant and elastic constants", () => {
    const entries = expectedOf(/^potentials\/.*\.eam/);
    expect(entries).toHaveLength(7);
    for (const [path, expected] of entries) {
      const model = readPotential(sample(path));
      const [lattice, name] = expected.crystal.split(" ");
      const crystal = (a) =>
        lattice === "fcc"
          ? bulk(name, { a, cubic: true })
          : bulk("Ni", { a, cubic: true }).with({ species: ["Al", "Ni", "Ni", "Ni"] });
      const { energy, forces, stress } = evaluate(rippled(crystal(expected.rippled.a).repeat(2)), model);
      expectNear(energy, expected.rippled.energy, 1e-5, path);
      expectNear(forces[0], expected.rippled.force_on_origin_atom, 1e-4, path);
      expectNear(stress, expected.rippled.stress_GPa, 1e-4, path);
      const { structure } = relax(crystal(expected.rippled.a), model, { relaxCell: true });
      expectNear(structure.cell[0][0], expected.a0, 2e-5, path);
      const { stiffness } = elasticConstants(structure, model);
      expectNear(
        [stiffness[0][0], stiffness[0][1], stiffness[3][3]].map((c, k) => c / expected.C11_C12_C44_GPa[k]),
        [1, 1, 1],
        0.01,
        path,
      );
    }
  });
});

test("a file of another pair style is refused, even if it is laid out like Tersoff's", () => {
  const entry = "Si Si Si 3 1 0 100390 16.217 -0.59825 0.78734 1.1e-6 1.7322 471.18 2.85 0.15 2.4799 1830.8\n";
  for (const ending of ["gw", "vashishta"])
    expect(() => readPotential(folder.write(`Si.${ending}`, entry))).toThrow(`the ending .${ending} is that of a kind`);
  expect(readPotential(folder.write("Si.gw", entry), { format: "tersoff" }).name).toBe("Si.gw");
  expect(() => readPotential(folder.write("CH.airebo", "1.7\n"))).toThrow('builtinPotential("airebo")');
});
