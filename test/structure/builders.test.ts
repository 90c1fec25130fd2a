import fc from "fast-check";
import { expect, test } from "vitest";
import { coordination, disguised, shortestBond } from "../support/crystals.ts";
import {
  builtinPotential,
  bulk,
  createStructure,
  crystalFromSpaceGroup,
  evaluate,
  heterojunction,
  lennardJones,
  millerSlab,
  monolayer,
  nanocluster,
  nanotube,
  nanowire,
  orientCrystal,
  randomAlloy,
  randomVacancies,
  spaceGroup,
  vec,
} from "../support/library.ts";
import { expectNear } from "../support/physics.ts";

const heightsOf = (slab) => slab.positions.map(([, , z]) => z - slab.positions[0][2]);

test("prototypes have their space groups", () => {
  const groups = {
    NaCl: 225,
    GaAs: 216,
    GaN: 186,
    CaF2: 225,
    Li2O: 225,
    SrTiO3: 221,
    Ni3Al: 221,
    NiAl: 221,
    Mg: 194,
    Si: 227,
  };
  for (const [formula, number] of Object.entries(groups))
    expect(spaceGroup(bulk(formula)).number, formula).toBe(number);
  expect(["NaCl", "CaF2", "SrTiO3", "Ni3Al"].map((formula) => bulk(formula, { cubic: true }).formula)).toEqual([
    "Na4Cl4",
    "Ca4F8",
    "SrTiO3",
    "Ni3Al",
  ]);
  expect(bulk("Ni3Al").positions[3]).toEqual([0, 0, 0]);
  expect(coordination(bulk("GaN"), shortestBond(bulk("GaN")) + 1e-9)).toEqual([4, 4, 4, 4]);
  expect(() => bulk("NaCl", { lattice: "perovskite" })).toThrow("formula like SrTiO3");
  expect(() => bulk("FeS")).toThrow("Give both");
});

test("a space group is named in many ways", () => {
  const sites = [
    ["Si", [0.11, 0.23, 0.37]],
    ["O", [0.41, 0.07, 0.19]],
  ];
  for (const [name, shape, number] of [
    ["P 21/n", { b: 6, c: 7, beta: 100 }, 14],
    ["P2_1/a", { b: 6, c: 7, gamma: 100 }, 14],
    ["-P 2ybc", { b: 6, c: 7, beta: 100 }, 14],
    ["Pbnm", { b: 6, c: 7 }, 62],
    ["Cmca", { b: 6, c: 7 }, 64],
    ["R-3m", { alpha: 70 }, 166],
    ["R 3 :H", { c: 9 }, 146],
    ["Pa3", {}, 205],
  ])
    expect(spaceGroup(crystalFromSpaceGroup(name, { a: 9, ...shape, sites })).number, name).toBe(number);
  expect(crystalFromSpaceGroup(194, { a: 3.21, c: 5.21, sites: [["Mg", [0.333, 0.667, 0.25]]] }).atomCount).toBe(2);
  expect(() => crystalFromSpaceGroup(227, { a: 5.43, sites })).toThrow("two origins");
  expect(() => crystalFromSpaceGroup(194, { a: 3, sites })).toThrow("needs c");
  expect(() => crystalFromSpaceGroup(225, { a: 3, b: 4, sites })).toThrow("does not have the symmetry");
  expect(() =>
    crystalFromSpaceGroup(225, {
      a: 4,
      sites: [
        ["Cu", [0, 0, 0]],
        ["Cu", [0.5, 0.5, 0]],
      ],
    }),
  ).toThrow("the same by symmetry");
});

test("any integer matrix gives |det| copies with the same energy an atom, and the columns", () => {
  const [crystal, model] = [bulk("Mg").with({ columns: { tag: [1, 2] } }), lennardJones({ epsilon: 1, sigma: 2.9 })];
  const row = fc.tuple(...[0, 1, 2].map(() => fc.integer({ min: -3, max: 3 })));
  const property = fc.property(fc.tuple(row, row, row), (matrix) => {
    const copies = Math.abs(vec.dot(vec.cross(matrix[0], matrix[1]), matrix[2]));
    if (copies === 0) return void expect(() => crystal.supercell(matrix)).toThrow("independent");
    const big = crystal.supercell(matrix);
    expect(big.column("tag").filter((tag) => tag === 2)).toHaveLength(copies);
    expectNear(evaluate(big, model).energy / copies, evaluate(crystal, model).energy, 1e-9);
    expectNear(vec.dot(vec.cross(big.cell[0], big.cell[1]), big.cell[2]), copies * crystal.volume, 1e-8);
    expect(big.fractional.flat().every((x) => x > -1e-8 && x < 1)).toBe(true);
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
  const sheet = monolayer("graphene").supercell([
    [-1, -2, 0],
    [-2, -1, 0],
    [0, 0, 1],
  ]);
  expectNear([sheet.atomCount, sheet.fractional[0][2]], [6, 0.5], 1e-12);
});

test("oriented cells", () => {
  const cell = orientCrystal(disguised(bulk("Al"), 1), { x: [1, 1, -2], z: [1, 1, 1] });
  expectNear(
    [cell.atomCount, cell.cell],
    [
      6,
      [
        [4.05 * Math.sqrt(1.5), 0, 0],
        [0, 4.05 / Math.SQRT2, 0],
        [0, 0, 4.05 * Math.sqrt(3)],
      ].flat(),
    ],
    1e-9,
  );
  expect(coordination(cell, 3)).toEqual(new Array(6).fill(12));
  expectNear(
    orientCrystal(bulk("Mg"), { x: [2, -1, -1, 0], z: [0, 0, 0, 1] }).cellParameters.slice(0, 2),
    [3.21, 3.21 * Math.sqrt(3)],
    1e-9,
  );
  expect(() => orientCrystal(bulk("Al"), { x: [1, 1, 0], y: [1, 0, 0] })).toThrow("45.00° apart");
});

test("slabs have the spacing, the area and the broken bonds of their surface", () => {
  for (const [miller, spacing, broken] of [
    [[1, 1, 1], 1 / Math.sqrt(3), 3],
    [[1, 0, 0], 1 / 2, 4],
    [[1, 1, 0], 1 / Math.sqrt(8), 6],
    [[2, 1, 1], 1 / Math.sqrt(24), 10],
    [[-3, 2, 1], 1 / Math.sqrt(56), 16],
  ]) {
    for (const crystal of [bulk("Cu"), bulk("Cu", { cubic: true }), disguised(bulk("Cu"), 2, 3)]) {
      const slab = millerSlab(crystal, miller, { layers: 12, vacuum: 10 });
      const [[a], [, b], [, , c]] = slab.cell;
      expectNear(
        [heightsOf(slab), a * b, c],
        [Array.from({ length: 12 }, (_, k) => 3.61 * spacing * k), 3.61 ** 2 / 4 / spacing, 10 + 11 * 3.61 * spacing],
        1e-8,
      );
      expect(coordination(slab, 3).reduce((sum, count) => sum + 12 - count, 0)).toBe(2 * broken);
    }
  }
  const dangling = (termination) =>
    4 - coordination(millerSlab(bulk("Si"), [1, 1, 1], { layers: 3, termination }), 2.5)[0];
  expect([dangling(0), dangling(1)]).toEqual([1, 3]);
  // Rutile's (110) ends in a row of bridging oxygen on both sides, though that gap is the narrowest.
  const rutile = crystalFromSpaceGroup(136, {
    a: 4.594,
    c: 2.959,
    sites: [
      ["Ti", [0, 0, 0]],
      ["O", [0.305, 0.305, 0]],
    ],
  });
  const oxide = millerSlab(rutile, [1, 1, 0], { layers: 3 });
  expect([0, -1].map((atom) => [oxide.species.at(atom), coordination(oxide, 2.1).at(atom)])).toEqual([
    ["O", 2],
    ["O", 2],
  ]);
  expect(millerSlab(bulk("SrTiO3"), [0, 0, 1], { planes: 5 }).hillFormula).toMatch(/^(O7Sr3Ti2|O8Sr2Ti3)$/);
  expectNear(millerSlab(bulk("Mg"), [1, 0, -1, 0]).cellParameters.slice(0, 2), [3.21, 3.21 * 1.624], 1e-9);
  expectNear(
    heightsOf(millerSlab(bulk("Cu"), [1, 0, 0], { layers: 2, indices: "given" })),
    [0, 3.61 / Math.sqrt(3)],
    1e-9,
  );
});

test("sheets and tubes", () => {
  expect(["graphene", "h-BN", "MoS2"].map((name) => spaceGroup(monolayer(name)).number)).toEqual([191, 187, 187]);
  expectNear(shortestBond(monolayer("MoS2")), 2.417, 1e-3);
  for (const [n, m, atoms] of [
    [5, 5, 20],
    [10, 0, 40],
    [0, 7, 28],
    [9, 6, 228],
    [6, 5, 364],
    [4, 2, 56],
  ]) {
    const tube = nanotube(n, m, { bond: 1.42 });
    const circumference = 1.42 * Math.sqrt(3 * (n * n + n * m + m * m));
    expect(coordination(tube, 1.43)).toEqual(new Array(atoms).fill(3));
    expectNear(
      [tube.info.radius, tube.cell[2][2]],
      [circumference / (2 * Math.PI), (atoms * 0.75 * Math.sqrt(3) * 1.42 ** 2) / circumference],
      1e-9,
    );
  }
  const energyOf = (tube) => evaluate(tube, builtinPotential("rebo2")).energy;
  expectNear(energyOf(nanotube(8, 3)), energyOf(nanotube(3, 8)), 1e-8);
  expect([...new Set(coordination(nanotube(20, 10, { sheet: "MoS2" }), 2.7))].sort()).toEqual([3, 6]);
});

test("clusters have their magic numbers, and wires their section", () => {
  const gold = bulk("Au", { a: 4 });
  expect([3, 4, 5, 5.7].map((radius) => nanocluster(gold, { radius }).atomCount)).toEqual([13, 19, 43, 55]);
  const shells = (n) => [
    { miller: [1, 0, 0], distance: 2 * n },
    { miller: [1, 1, 1], distance: (4 * n) / Math.sqrt(3) },
  ];
  expect([1, 2, 3, 4].map((n) => nanocluster(gold, { facets: shells(n) }).atomCount)).toEqual([13, 55, 147, 309]);
  expect(nanocluster(gold, { radius: 4.5, center: [2, 0, 0] }).atomCount).toBe(38);
  const square = nanowire(gold, {
    direction: [0, 0, 1],
    facets: [{ miller: [1, 0, 0], distance: 4 }],
    cells: 3,
    vacuum: 10,
  });
  expectNear([square.atomCount, square.cellParameters], [75, [18, 18, 12, 90, 90, 90]], 1e-9);
  const round = nanowire(gold, { direction: [3, 2, 1], radius: 20 });
  expectNear(
    [round.cell[2][2], round.atomCount / ((Math.PI * 400 * round.cell[2][2]) / 16)],
    [2 * Math.sqrt(14), 1],
    0.02,
  );
  expect(Math.max(...coordination(round, 3))).toBe(12);
  expect(() => nanocluster(bulk("Mg"), { facets: [{ miller: [0, 0, 1], distance: 5 }] })).toThrow("do not close");
});

test("alloys and vacancies are exact, seeded and uniform", () => {
  const [host, mix] = [bulk("Ni").repeat(3), { Co: 1 / 3, Cr: 1 / 3 }];
  expect(randomAlloy(host, mix).hillFormula).toBe("Co9Cr9Ni9");
  expect(randomAlloy(host, mix, { seed: 5 }).species).toEqual(randomAlloy(host, mix, { seed: 5 }).species);
  const hits = host.species.map(() => 0);
  for (let seed = 0; seed < 900; seed++)
    randomAlloy(host, mix, { seed }).species.forEach((symbol, atom) => (hits[atom] += Number(symbol === "Co")));
  expectNear(
    hits,
    hits.map(() => 300),
    4 * Math.sqrt(200),
  );
  expect(randomAlloy(bulk("GaAs").repeat(2), { In: 0.25 }, { on: "Ga" }).hillFormula).toBe("As8Ga6In2");
  expect(randomVacancies(bulk("NaCl").repeat(2), { fraction: 0.25, on: "Cl" }).formula).toBe("Na8Cl6");
  expect(() => randomAlloy(bulk("Cu"), { Ni: 0.1 })).toThrow("Repeat");
});

test("joining, sorting, substituting and turning carry the columns", () => {
  const salt = bulk("NaCl").with({
    columns: {
      masses: [23, 35],
      velocities: [
        [1, 0, 0],
        [0, 0, 0],
      ],
    },
  });
  const both = salt
    .join(createStructure({ species: ["Na"], positions: [[1, 1, 1]], columns: { note: ["new"] } }))
    .sort();
  expect([both.species, both.column("note"), both.column("masses"), both.cell]).toEqual([
    ["Na", "Na", "Cl"],
    [".", "new", "."],
    [23, 22.989769, 35],
    salt.cell,
  ]);
  expect([both.sort(["Cl"]).formula, both.remove("Na").formula, salt.substitute("Cl", "F").column("masses")]).toEqual([
    "ClNa2",
    "Cl",
    [23, 18.998403],
  ]);
  expectNear(salt.rotate([0, 0, 2], 90).column("velocities")[0], [0, 1, 0], 1e-15);
});

test("heterojunctions have the known matches, and report the strain that they apply", () => {
  const graphene = monolayer("graphene");
  const stack = heterojunction(graphene, monolayer("h-BN"));
  expectNear(
    [stack.structure.atomCount, stack.topStrain, stack.bottomStrain, stack.twist],
    [4, [2.46 / 2.504 - 1, 2.46 / 2.504 - 1], [0, 0], 0],
    1e-9,
  );
  // 2 × 2 of MoS2 on √7 × √7 of graphene, turned by atan(√3/5).
  const turned = heterojunction(graphene, monolayer("MoS2"), { maxStrain: 0.03, gap: 3.4 });
  const stretch = (2.46 * Math.sqrt(7)) / 6.32;
  expectNear(
    [turned.topStrain[0], Math.abs(turned.twist)],
    [stretch - 1, (Math.atan(Math.sqrt(3) / 5) * 180) / Math.PI],
    1e-8,
  );
  expect(turned.structure.formula).toBe("C14Mo4S8");
  expectNear(shortestBond(turned.structure.select("Mo")), 3.16 * stretch, 1e-9);
  expectNear(Math.min(...heightsOf(turned.structure).slice(14)), 3.4, 1e-9);
  const mixed = heterojunction(millerSlab(bulk("Cu"), [1, 0, 0], { layers: 2 }), graphene.with({ pbc: true }), {
    strained: "bottom",
    match: 1,
  });
  expect(mixed.structure.atomCount).toBe(mixed.table.array("atoms")[1]);
  expect(new Set(coordination(mixed.structure.select("C"), 2.46 / Math.sqrt(3) + 1e-8))).toEqual(new Set([3]));
  expect(Math.abs(mixed.bottomStrain[0])).toBeLessThan(0.0205);
  expect(() => heterojunction(graphene, monolayer("MoS2"), { maxAtoms: 10 })).toThrow("Raise maxAtoms");
});

test("an imperfect crystal has the planes of the perfect one, and magnetic order survives", () => {
  const angleOf = (crystal, miller) => millerSlab(crystal, miller).cellParameters[5];
  const rounded = createStructure({
    species: "Cu",
    positions: [[0, 0, 0]],
    cell: [
      [2.55, 0, 0],
      [1.28, 2.21, 0],
      [1.28, 0.74, 2.08],
    ],
  });
  const strained = (factor) =>
    bulk("Cu", { cubic: true }).deform([
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, factor],
    ]);
  expectNear(
    [angleOf(rounded, [1, 0, 0]), angleOf(strained(1.001), [1, 1, 1]), angleOf(strained(1.06), [1, 1, 1])],
    [90, 120, 120],
    2.5,
  );
  const chromium = bulk("Cr", { cubic: true }).with({ columns: { initial_magmoms: [1, -1] } });
  expect(
    millerSlab(chromium, [0, 0, 1], { planes: 4 })
      .column("initial_magmoms")
      .map((moment, k, all) => moment * all[0]),
  ).toEqual([1, -1, 1, -1]);
});
