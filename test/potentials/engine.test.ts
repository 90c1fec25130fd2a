import { describe, expect, test } from "vitest";
import { c60, honeycomb } from "../support/carbon.ts";
import {
  BOLTZMANN,
  buckingham,
  builtinPotential,
  builtinPotentials,
  bulk,
  createStructure,
  evaluate,
  externalField,
  lennardJones,
  linspace,
  morse,
  pairPotential,
  planarWall,
  readPotential,
  relax,
  sumOfModels,
  sweep,
  uniformField,
  vec,
} from "../support/library.ts";
import { describeWith, sample, samples, scratchFolder } from "../support/needs.ts";
import { expectConsistentDerivatives, expectedOf, expectNear, rippled } from "../support/physics.ts";

const folder = scratchFolder();
const SHEAR = [
  [1.02, 0.03, 0],
  [0, 0.99, -0.02],
  [0.01, 0, 1],
];
const mixed = (structure, elements) =>
  structure.with({
    species: structure.species.map((_, atom) => elements[(atom * atom + (atom >> 1)) % elements.length]),
  });
const metal = rippled(bulk("Cu").repeat([2, 1, 3]), 0.2).deform(SHEAR);
const covalent = (a, elements) => mixed(rippled(bulk("Si", { a }).repeat([2, 2, 1]), 0.07 * a).deform(SHEAR), elements);
/** Dense and disordered, so that every switch and spline of REBO is at work. */
const glassyCarbon = rippled(bulk("C", { lattice: "sc", a: 1.95 }).repeat([3, 3, 4]), 0.42).deform(SHEAR);
const sum = (values) => values.reduce((total, value) => total + value);

const CASES = {
  "mixed Lennard-Jones": [
    mixed(metal, ["A", "B"]),
    lennardJones({ elements: { A: { epsilon: 0.1, sigma: 2.2 }, B: { epsilon: 0.2, sigma: 2.4 } } }),
  ],
  Morse: [metal, morse({ depth: 0.34, alpha: 1.36, r0: 2.87 })],
  Buckingham: [metal, buckingham({ a: 1400, rho: 0.3, c: 10 })],
  Aziz: [mixed(metal, ["He"]), builtinPotential("aziz-1995")],
  Zhou: [mixed(metal, ["Cu", "Ni", "Al"]), builtinPotential("zhou-2004")],
  "Stillinger-Weber": [covalent(5.2, ["Si"]), builtinPotential("stillinger-weber")],
  "Tersoff BN": [covalent(4.2, ["B", "N"]), builtinPotential("tersoff-bn")],
  Brenner: [glassyCarbon, builtinPotential("brenner-1990-1")],
  REBO2: [glassyCarbon, builtinPotential("rebo2")],
  AIREBO: [glassyCarbon, builtinPotential("airebo")],
  "AIREBO, stretched": [
    rippled(honeycomb(1.68).repeat([3, 2, 1]), 0.2).with({ pbc: true }),
    builtinPotential("airebo"),
  ],
  "REBO for MoS2": [mixed(metal, ["Mo", "S"]), builtinPotential("rebo-mos2")],
  "Stillinger-Weber for MoS2": [mixed(metal, ["Mo", "S"]), builtinPotential("sw-mos2")],
  "a sum": [metal, sumOfModels(builtinPotential("zhou-2004"), morse({ depth: 0.34, alpha: 1.36, r0: 2.87 }))],
};

describe.each(Object.entries(CASES))("%s", (_, [structure, model]) => {
  const whole = evaluate(structure, model, { perAtom: true });

  test("forces and stress are the derivatives of the energy", () =>
    expectConsistentDerivatives(structure, model, 2e-5, 2e-4, 2e-6));

  test("the atoms' shares sum to the whole", () => {
    expectNear(sum(whole.siteEnergies), whole.energy, 1e-9);
    expectNear(
      [0, 1, 2, 3, 4, 5].map((k) => (160.2176634 * sum(whole.virials.map((virial) => virial[k]))) / structure.volume),
      whole.stress,
      1e-8,
    );
  });

  test("with weights, each pair counts with the mean of its two", () => {
    const weighted = (weightOf) => {
      const weights = Float64Array.from(structure.species, (_, atom) => weightOf(atom));
      return model.prepare(structure, { weights }).compute(structure.data, "forces").weighted;
    };
    const [even, single] = [weighted(() => 0.3), weighted((atom) => Number(atom === 2))];
    expectNear(
      [...even.forces],
      whole.forces.flat().map((force) => 0.3 * force),
      1e-9,
    );
    expectNear([even.energy, single.energy], [0.3 * whole.energy, whole.siteEnergies[2]], 1e-9);
    expectNear([...single.forces.subarray(6, 9)], vec.scale(whole.forces[2], 0.5), 1e-9);
    expectNear(sum(single.forces), 0, 1e-9);
  });

  test("a supercell, a skewed choice of the cell and far images change nothing", () => {
    const [a, b, c] = structure.cell;
    const far = structure.positions.map((position, atom) => vec.add(position, vec.scale(b, 1000 * (atom % 3))));
    const skewed = structure.with({
      positions: far,
      cell: [a, vec.add(b, vec.scale(a, 9)), vec.add(c, vec.scale(b, -7))],
    });
    expectNear(evaluate(skewed, model).forces, whole.forces, 1e-7);
    expectNear(evaluate(structure.repeat([2, 1, 2]), model).energyPerAtom, whole.energyPerAtom, 1e-10);
  });

  test("a cluster is the same in a huge box, across its corner, and with a stray atom far away", () => {
    const cluster = structure.with({ cell: null });
    const { forces } = evaluate(cluster, model);
    const boxed = cluster.with({
      positions: cluster.positions.map((position) => vec.add(position, [-2, -2, -2])),
      cell: [
        [1e5, 0, 0],
        [0, 1e5, 0],
        [0, 0, 1e5],
      ],
    });
    expectNear(evaluate(boxed, model).forces, forces, 1e-7);
    const strayed = createStructure({
      species: [...cluster.species, cluster.species[0]],
      positions: [...cluster.positions, [-3e6, 1e6, 777]],
    });
    expectNear(evaluate(strayed, model).forces.slice(0, -1), forces, 1e-9);
  });

  test("it travels to a worker", async () => {
    expect(
      (
        await sweep(
          [{}, {}].map((_, n) => ({ n })),
          (_, { structure, model }) => evaluate(structure, model).energy,
          { shared: { structure, model }, workers: 1 },
        )
      ).get("value"),
    ).toBe(whole.energy);
  });
});

test("a function, a formula and a table give the same as the built-in form", () => {
  const exact = evaluate(metal, morse({ depth: 0.34, alpha: 1.36, r0: 2.87, cutoff: 7 }));
  const energy = (r, { D } = { D: 0.34 }) => D * (Math.exp(-2.72 * (r - 2.87)) - 2 * Math.exp(-1.36 * (r - 2.87)));
  const distance = linspace(1, 2.7, 1500).map((x) => x * x);
  for (const [own, tolerance] of [
    [{ energy, parameters: { D: 0.34 } }, 1e-8],
    [{ energy: "D * (exp(-2 * a * (r - 2.87)) - 2 * exp(-a * (r - 2.87)))", parameters: { D: 0.34, a: 1.36 } }, 1e-9],
    [{ energy: distance.map((r) => energy(r)), distance }, 1e-5],
  ]) {
    const ours = evaluate(metal, pairPotential({ ...own, cutoff: 7 }));
    expectNear([ours.energy, ours.forces], [exact.energy, exact.forces], tolerance);
  }
  expect(() => pairPotential({ energy: "k * r^2", cutoff: 3 })).toThrow("k is not known");
  expect(() => evaluate(metal, pairPotential({ energy: "sqrt(r - 2)", cutoff: 3 }))).toThrow(/NaN at r = /);
});

test("Aziz helium has its published well and zero", () => {
  const { energy } = builtinPotential("aziz-1995").pairFunction();
  expectNear([energy(2.9683) / BOLTZMANN, energy(2.6414) / BOLTZMANN], [-10.956, 0], 5e-3);
});

test.each([
  ["airebo", 1.39675, -7.42658],
  ["rebo2", 1.42039, -7.395],
  ["lindsay-broido", 1.43879, -7.9777],
  ["tersoff-1989", 1.46051, -7.39552],
  ["tersoff-bn", 1.44214, -7.50685],
  ["brenner-1990-1", 1.41945, -7.376719],
  ["brenner-1990-2", 1.45068, -7.375628],
])("the flat sheet of %s", (name, bond, energy) => {
  const relaxed = relax(honeycomb(1.42, name === "tersoff-bn" ? ["B", "N"] : undefined), builtinPotential(name), {
    relaxCell: true,
    stressTolerance: 1e-6,
  });
  expectNear([relaxed.structure.cell[1][1] / 3, relaxed.energy / 4], [bond, energy], 1e-5);
});

test("C60 and silicon", () => {
  expectNear(
    ["airebo", "rebo2"].map((name) => evaluate(c60(), builtinPotential(name)).energy),
    [-407.43099, -407.70072],
    2e-5,
  );
  const { structure, energy } = relax(bulk("Si", { cubic: true }), builtinPotential("stillinger-weber"), {
    relaxCell: true,
  });
  expectNear([structure.cell[0][0], energy / 8], [5.43095, -4.3366], 1e-5);
});

// The lattice constant and the cohesive energy that are usually quoted for each metal under this set.
// prettier-ignore
test.each([
  ["Cu", 3.615, 3.54], ["Ag", 4.09, 2.85], ["Au", 4.08, 3.93], ["Ni", 3.52, 4.45], ["Pd", 3.89, 3.91], ["Pt", 3.92, 5.77],
  ["Al", 4.05, 3.58], ["Pb", 4.95, 2.04], ["Fe", 2.866, 4.29], ["Mo", 3.15, 6.81], ["Ta", 3.303, 8.09], ["W", 3.165, 8.76],
  ["Mg", 3.2, 1.55], ["Co", 2.5, 4.41], ["Ti", 2.94, 4.87], ["Zr", 3.22, 6.36],
])("Zhou's %s", (element, a, cohesion) => {
  const start = bulk(element);
  const { structure, energy } = relax(start, builtinPotential("zhou-2004"), { relaxCell: true });
  const perEdge = start.atomCount === 2 ? 1 : ["Fe", "Mo", "Ta", "W"].includes(element) ? Math.sqrt(3) / 2 : Math.SQRT1_2;
  expectNear([vec.norm(structure.cell[0]) / perEdge / a, -energy / start.atomCount / cohesion], [1, 1], 0.01);
});

test("fields and walls", () => {
  const pair = createStructure({
    species: "H",
    positions: [
      [0, 0, -1],
      [0, 0, 2],
    ],
    columns: { q: [1, -2] },
  });
  const wall = planarWall({ point: [5, 5, 0], normal: [0, 0, 3], stiffness: 4 });
  const { energy, forces } = evaluate(
    pair,
    sumOfModels(
      wall,
      uniformField({ force: [0, 0, 0.5], times: "q" }),
      externalField(([, , z]) => z ** 3),
    ),
  );
  expectNear([energy, forces], [2 + 2.5 + 7, [0, 0, 4 + 0.5 - 3], [0, 0, -1 - 12]], 1e-8);
});

test("faults name the atom, the element or the line", () => {
  const twins = bulk("Si").repeat(2).select([0, 1, 2, 3, 1]);
  expect(() => evaluate(twins, builtinPotential("stillinger-weber"))).toThrow("Atoms 1 and 4 overlap");
  expect(() => evaluate(mixed(twins, ["C"]), builtinPotential("airebo"))).toThrow("Atoms 1 and 4 overlap");
  expect(() => evaluate(mixed(metal, ["Cu", "Si"]), builtinPotential("zhou-2004"))).toThrow("no Si (atom 1)");
  expect(() => evaluate(mixed(metal, ["A", "B"]), morse({ pairs: { "A-B": { depth: 1, alpha: 1, r0: 2 } } }))).toThrow(
    "pair A-A",
  );
  expect(() => metal.with({ positions: metal.positions.with(2, [0, NaN, 0]) })).toThrow("positions[2]");
  expect(() => readPotential(folder.write("cut.sw", "# a comment\nSi Si Si 2.1683 2.0951 1.8\n21.0 1.2"))).toThrow(
    /cut\.sw, line 3: .*cut off/,
  );
  expect(
    builtinPotentials()
      .objects()
      .find(({ name }) => name === "tersoff-bn"),
  ).toMatchObject({ elements: "B N", citation: expect.stringContaining("2012") });
});

describeWith([samples], "the sample files", () => {
  test("the Tersoff and Stillinger-Weber crystals", () => {
    const entries = expectedOf(/^potentials\/(Si|SiC|GaN)\.(tersoff|sw)$/);
    expect(entries).toHaveLength(4);
    for (const [path, expected] of entries) {
      const [model, [first, second = first]] = [readPotential(sample(path)), path.match(/Si|C|Ga|N/g)];
      const sites = bulk("Si", { a: expected.rippled.a, cubic: true });
      const crystal = sites.with({ species: sites.fractional.map(([x]) => (Math.round(4 * x) % 2 ? second : first)) });
      const { energy, forces, stress } = evaluate(rippled(crystal.repeat(2)), model);
      expectNear([energy, forces[0]], [expected.rippled.energy, expected.rippled.force_on_origin_atom], 1e-6, path);
      expectNear(stress, expected.rippled.stress_GPa, 1e-4, path);
      const relaxed = relax(crystal, model, { relaxCell: true });
      expectNear(
        [relaxed.structure.cell[0][0], relaxed.energy / 8],
        [expected.a0, expected.energy_per_atom],
        1e-5,
        path,
      );
    }
  });

  test("the sheets of h-BN and MoS2", () => {
    const hexagonal = (a, species, fractional) =>
      createStructure({
        species,
        fractional,
        cell: [
          [a, 0, 0],
          [-a / 2, (a * Math.sqrt(3)) / 2, 0],
          [0, 0, 20],
        ],
        pbc: [true, true, false],
      });
    const sheets = {
      "BNC.tersoff": hexagonal(
        2.5,
        ["B", "N"],
        [
          [0, 0, 0],
          [1 / 3, 2 / 3, 0],
        ],
      ),
      "tmd.sw.mod": hexagonal(
        3.12,
        ["Mo", "S", "S"],
        [
          [0, 0, 0],
          [1 / 3, 2 / 3, 0.078],
          [1 / 3, 2 / 3, -0.078],
        ],
      ),
    };
    for (const [name, sheet] of Object.entries(sheets)) {
      const [[path, expected]] = expectedOf(new RegExp(name));
      const { structure, energy } = relax(sheet, readPotential(sample(path)), {
        relaxCell: true,
        stressTolerance: 1e-6,
        forceTolerance: 1e-6,
      });
      expectNear([structure.cell[0][0], energy / sheet.atomCount], [expected.a0, expected.energy_per_atom], 1e-5, name);
    }
    expectConsistentDerivatives(
      covalent(5.4, ["Mo", "S"]),
      readPotential(sample("potentials/tmd.sw.mod")),
      2e-5,
      2e-4,
      2e-6,
    );
  });
});

test("a user's potential may end at its cutoff, but not jump before it, and leaving its table warns", () => {
  const at = (r, potential) =>
    evaluate(
      createStructure({
        species: "H",
        positions: [
          [0, 0, 0],
          [r, 0, 0],
        ],
      }),
      pairPotential(potential),
    );
  expectNear(
    at(2.9999, { energy: (r) => (r < 3 ? 1 / r : 0), cutoff: 3, truncation: "plain" }).maxForce,
    2.9999 ** -2,
    1e-6,
  );
  expectNear(at(1.5, { energy: "(1 - r / 3)^2.5", cutoff: 3 }).energy, 0.5 ** 2.5, 1e-10);
  expect(() => at(1, { energy: (r) => (r < 2.0001 ? 1 : 0), cutoff: 3 })).toThrow("jumps near r = ");
  expect(at(1, { distance: [2, 3, 4, 5], energy: [3, 2, 1, 0] }).warnings).toEqual([
    expect.stringContaining("tables reach"),
  ]);
});
