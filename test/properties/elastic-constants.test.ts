import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { Random } from "../../lib/numerics/random.ts";
import { disguised } from "../support/crystals.ts";
import { CRYSTALS, cubic, GPA, springs } from "../support/elastic.ts";
import {
  builtinPotential,
  bulk,
  conventionalCell,
  createStructure,
  customModel,
  elasticConstants,
  elasticTensor,
  equationOfState,
  evaluate,
  fitElasticConstants,
  fitStrainCurve,
  lennardJones,
  linspace,
  monolayer,
  readPotential,
  relax,
  spaceGroup,
  writeTable,
} from "../support/library.ts";
import { describeWith, sample, samples, scratchFolder } from "../support/needs.ts";
import { expectedOf, expectNear } from "../support/physics.ts";

const folder = scratchFolder();
const sw = builtinPotential("stillinger-weber");
const relaxed = (structure, model) =>
  relax(structure, model, { relaxCell: true, stressTolerance: 1e-7, forceTolerance: 1e-7 }).structure;
const silicon = relaxed(bulk("Si"), sw);
const valuesOf = ({ constants }) => Object.values(constants);
const ROUTES = [{}, { method: "energy" }, { strainSet: "vaspkit", strain: 0.002 }];

describe("Stillinger-Weber silicon", () => {
  test.each(["stress", "energy"])("by %s", (method) => {
    const result = elasticConstants(silicon, sw, { method });
    expectNear(result.stiffness, cubic(151.42, 76.42, 56.45), 0.006);
    expect(result).toMatchObject({ symmetry: "cubic", unit: "GPa", stable: true, warnings: [] });
    expect(Math.max(...result.errors.flat())).toBeLessThan(1e-3);
    expectNear(elasticConstants(silicon, sw, { method, relaxAtoms: false }).constants.C44, 109.76, 0.006);
  });

  test("by VASPKIT's parabolas through nine points, whose error bars cover the limit", () => {
    const result = elasticConstants(silicon, sw, { strainSet: "vaspkit", order: 2, window: 0.02 });
    expectNear(valuesOf(result), [151.35, 76.65, 56.41], 0.006);
    Object.values(result.constantErrors).forEach((error, k) =>
      expectNear(valuesOf(result)[k], [151.425, 76.422, 56.449][k], 1.5 * error),
    );
  });

  test("by VASPKIT's eight equations of state", () => {
    const volumes = linspace(0.9, 1.1, 11).map((share) => share * silicon.volume);
    const forms = equationOfState(silicon, sw, { volumes }).compareForms();
    expectNear([...forms.array("bulkModulus")], [101.6, 102.25, 101.45, 101.27, 101.45, 101.51, 101.6, 101.53], 0.03);
    expectNear([...forms.array("v0")], new Array(8).fill(2 * 20.023), 0.004);
    expectNear([...forms.array("bulkModulusDerivative")], new Array(8).fill(2.935), 0.02);
  });

  test("under pressure, the routes agree and warn, and the stress-strain coefficients give the bulk modulus", () => {
    const squeezed = relax(silicon, sw, { pressure: 3 }).structure;
    const [byStress, byEnergy] = ["stress", "energy"].map((method) => elasticConstants(squeezed, sw, { method }));
    expectNear(byStress.stiffness, byEnergy.stiffness, 1e-3);
    expect(byStress.warnings).toEqual([expect.stringContaining("stress of 3 GPa")]);
    expectNear(byEnergy.residualStress, [-3, -3, -3, 0, 0, 0], 1e-3);
    const { C11, C12, C44 } = byStress.constants;
    expectNear(byStress.underStress().stiffness, cubic(C11 - 3, C12 + 3, C44 - 3), 1e-3);
    const pressureAt = (scale) =>
      evaluate(
        squeezed.deform([
          [scale, 0, 0],
          [0, scale, 0],
          [0, 0, scale],
        ]),
        sw,
      ).pressure;
    expectNear(byStress.underStress().hill.bulkModulus, (pressureAt(1 - 1e-5) - pressureAt(1 + 1e-5)) / 6e-5, 1e-3);
  });
});

describe("closed forms", () => {
  test.each(["stress", "energy"])(
    "by %s, nearest-neighbor springs in fcc give C11 = 2 C12 = 2 C44 = 2k/a",
    (method) => {
      const [model, a] = [lennardJones({ epsilon: 0.01, sigma: 3, cutoff: 4 }), 3 * 2 ** (2 / 3)];
      const c44 = (GPA * 72 * 0.01) / ((a * a) / 2) / a;
      expectNear(elasticConstants(bulk("Ar", { a }), model, { method }).stiffness, cubic(2 * c44, c44, c44), 1e-6);
    },
  );

  test.each(ROUTES)("ideal hcp with springs, %o", (route) => {
    const hcp = bulk("Mg", { a: 3, c: 3 * Math.sqrt(8 / 3) });
    const scaled = (relaxAtoms) =>
      valuesOf(
        elasticConstants(
          hcp,
          springs(hcp, 3.5, () => 1),
          { ...route, relaxAtoms },
        ),
      ).map((c) => c / ((GPA * Math.SQRT2) / 3));
    expectNear(scaled(true), [29 / 24, 11 / 24, 1 / 3, 4 / 3, 1 / 3], 1e-6);
    expectNear(scaled(false), [5 / 4, 5 / 12, 1 / 3, 4 / 3, 1 / 3], 1e-6);
  });

  test("pairs between centers of inversion obey Cauchy's relations", () => {
    const lattice = createStructure({
      species: ["Ar"],
      positions: [[0, 0, 0]],
      cell: [
        [3, 0, 0],
        [0.7, 3.2, 0],
        [0.4, 0.9, 2.8],
      ],
    });
    const { stiffness: c, symmetry } = elasticConstants(lattice, springs(lattice, 5));
    expect(symmetry).toBe("triclinic");
    expectNear(
      [c[0][1], c[0][2], c[1][2], c[0][3], c[1][4], c[2][5]],
      [c[5][5], c[4][4], c[3][3], c[4][5], c[3][5], c[3][4]],
      1e-6,
    );
  });
});

describe("each Laue class", () => {
  test.each(Object.keys(CRYSTALS))("the reduced sets of %s equal the run of 21 constants", (name) => {
    const [laueClass, symmetry, count, crystal] = CRYSTALS[name];
    expect(spaceGroup(crystal).laueClass).toBe(laueClass);
    const standards = [crystal, disguised(crystal, count)].map((cell, k) => {
      const model = springs(cell, 3.9);
      const full = elasticConstants(cell, model, { symmetry: false, points: 5, strain: 1e-3 });
      expect(valuesOf(full)).toHaveLength(21);
      const reduced = ROUTES.map((route) => elasticConstants(cell, model, { ...route, points: 5, strain: 1e-3 }));
      for (const result of reduced) {
        expect([result.symmetry, valuesOf(result).length, result.warnings]).toEqual([symmetry, count, []]);
        expectNear(result.stiffness, full.stiffness, 1e-4 * full.stiffness[0][0], `${name}, cell ${k}`);
      }
      expect(reduced[1].deformations).toHaveLength(count);
      // No constant of the class vanishes by chance.
      expect(Math.min(...valuesOf(reduced[0]).map(Math.abs))).toBeGreaterThan(2e-4 * full.stiffness[0][0]);
      const ideal = conventionalCell(cell);
      expectNear(
        reduced[0].inStandardFrame().stiffness,
        elasticConstants(ideal, springs(ideal, 3.9), { points: 5, strain: 1e-3 }).stiffness,
        0.01,
      );
      expectNear(reduced[0].inStandardFrame().stiffness, elasticTensor(reduced[0].constants).stiffness, 1e-6);
      return reduced[0];
    });
    expectNear(standards[0].eigenvalues, standards[1].eigenvalues, 0.01);
  });

  test("a cubic lattice is no cubic crystal if its atoms are not", () => {
    const classOf = (crystal) => elasticConstants(crystal, springs(crystal, 3.9), { points: 3 }).symmetry;
    const copper = bulk("Cu", { cubic: true });
    const shifted = (step) => bulk("GaAs").with({ fractional: [[0, 0, 0], step.map((value) => 0.25 + value)] });
    const crystals = [
      copper.substitute(0, "Au"),
      copper.substitute([0, 1], "Au"),
      shifted([0.01, 0.01, 0.01]),
      shifted([0.01, 0.01, -0.01]),
      bulk("Fe").rotate([1, 2, 3], 20),
    ];
    expect(crystals.map(classOf)).toEqual(["cubic", "tetragonal I", "trigonal I", "orthorhombic", "cubic"]);
  });

  test("twofold axes along a leave C14, and across it C15", () => {
    const namesOf = ([, , , crystal]) =>
      Object.keys(elasticConstants(crystal, springs(crystal, 3.9), { points: 3 }).constants).join();
    expect(Object.values(CRYSTALS).slice(4, 6).map(namesOf)).toEqual([
      "C11,C12,C13,C14,C33,C44",
      "C11,C12,C13,C15,C33,C44",
    ]);
  });
});

describe("sheets", () => {
  const flat = (cell, fractional = [[0, 0, 0]]) =>
    createStructure({
      species: fractional.map((_, k) => (k ? "N" : "B")),
      fractional,
      cell: [...cell.map((row) => [...row, 0]), [0, 0, 12]],
      pbc: [true, true, false],
    });
  const square = [
    [3, 0],
    [0, 3],
  ];
  const SHEETS = [
    ["hexagonal", 2, monolayer("h-BN")],
    ["square", 3, flat(square)],
    [
      "square",
      4,
      flat(square, [
        [0, 0, 0],
        [0.2, 0.4, 0],
        [-0.4, 0.2, 0],
        [-0.2, -0.4, 0],
        [0.4, -0.2, 0],
      ]),
    ],
    [
      "rectangular",
      4,
      flat(
        [
          [2.5, 0],
          [0, 2.9],
        ],
        [
          [0, 0, 0],
          [0.5, 0.3, 0],
        ],
      ),
    ],
    [
      "rectangular",
      4,
      flat([
        [2.2, 1.5],
        [-2.2, 1.5],
      ]),
    ],
    [
      "oblique",
      6,
      flat(
        [
          [2.5, 0],
          [0.8, 2.9],
        ],
        [
          [0, 0, 0],
          [0.4, 0.3, 0],
        ],
      ),
    ],
  ];

  test.each(SHEETS)("a %s sheet has %i constants, in any cell and orientation", (symmetry, count, sheet) => {
    const eigenvalues = [sheet, sheet.rotate([0, 0, 1], 17), disguised(sheet, 3)].map((cell) => {
      const model = springs(cell, 4.4);
      const full = elasticConstants(cell, model, { symmetry: false, points: 7 });
      for (const route of ROUTES) {
        const result = elasticConstants(cell, model, { ...route, points: 7 });
        expect([result.symmetry, valuesOf(result).length, result.unit]).toEqual([symmetry, count, "N/m"]);
        expectNear(result.stiffness, full.stiffness, 1e-3);
      }
      return full.eigenvalues;
    });
    expectNear(eigenvalues.slice(1), [eigenvalues[0], eigenvalues[0]], 1e-3);
  });

  test("a triangular lattice of springs has C11 = 3 C12 = 3 C66 = 3√3 k/4, whatever the vacuum", () => {
    const lattice = flat([
      [3, 0],
      [-1.5, 1.5 * Math.sqrt(3)],
    ]);
    const c = (16.02176634 * Math.sqrt(3)) / 4;
    for (const cell of [lattice, lattice.withVacuum(30), lattice.with({ pbc: true })])
      expectNear(
        elasticConstants(
          cell,
          springs(cell, 3.5, () => 1),
        ).stiffness,
        [
          [3 * c, c, 0],
          [c, 3 * c, 0],
          [0, 0, c],
        ],
        1e-6,
      );
  });

  test.each([
    ["tersoff-bn", "h-BN", [277.04, 86.18, 320.26, 42.96], 0.006],
    ["lindsay-broido", "graphene", [356.38, 23.17, 378.82, 0.72], 0.006],
    ["tersoff-1989", "graphene", [417.9, -66.05, 433.51, -81.66], 0.006],
  ])("%s, relaxed and clamped", (name, sheet, expected, tolerance) => {
    const model = builtinPotential(name);
    expectNear(
      [true, false].map((relaxAtoms) =>
        valuesOf(elasticConstants(relaxed(monolayer(sheet), model), model, { relaxAtoms })),
      ),
      expected,
      tolerance,
    );
  });

  // REBO's angular spline has a knot at 120°, so a difference is off in proportion to its step. The references are of a step of 1e-4
  // along the axes, which VASPKIT's modes follow.
  test.each([
    ["airebo", [319.8, 117.3, 387.9, 49.2]],
    ["rebo2", [288.5, 114.4, 353.5, 49.4]],
  ])("%s, relaxed and clamped", (name, expected) => {
    const model = builtinPotential(name);
    const sheet = relaxed(monolayer("graphene"), model);
    const byDifference = (relaxAtoms) =>
      valuesOf(
        elasticConstants(sheet, model, { relaxAtoms, strainSet: "vaspkit", method: "stress", strain: 1e-4, points: 3 }),
      );
    expectNear([true, false].map(byDifference), expected, 0.05);
  });

  test("at the knot of AIREBO, the error bars cover the limit", () => {
    const model = builtinPotential("airebo");
    const { constants, constantErrors } = elasticConstants(relaxed(monolayer("graphene"), model), model);
    // LAMMPS, by a central difference with a step of 1e-5.
    for (const [name, limit] of Object.entries({ C11: 319.675, C12: 117.383 })) {
      expect(constantErrors[name]).toBeLessThan(0.3);
      expectNear(constants[name], limit, 1.5 * constantErrors[name]);
    }
  });
});

describe("the plateau", () => {
  const strain = linspace(-0.1, 0.1, 51);
  const exact = strain.map((x) => 100 * x ** 2 + 1e4 * x ** 4 + 1e6 * x ** 6);
  const noisy = (random, level) => exact.map((energy) => energy + level * 3 * (2 * random.uniform() - 1));

  test("the leave-one-out error is that of refits, and an odd order adds nothing", () => {
    const energy = noisy(new Random(1), 0.02);
    const fitOf = (order) => fitStrainCurve({ strain, energy }, { order, window: 0.1 });
    const misses = strain.map((x, out) => {
      // A parabola through the other points, by Cramer's rule.
      const others = [...strain.keys()].filter((k) => k !== out);
      const moment = (power, values = undefined) =>
        others.reduce((sum, k) => sum + (strain[k] - x) ** power * (values?.[k] ?? 1), 0);
      const determinant = (first) =>
        first[0] * (moment(2) * moment(4) - moment(3) ** 2) -
        first[1] * (moment(1) * moment(4) - moment(2) * moment(3)) +
        first[2] * (moment(1) * moment(3) - moment(2) ** 2);
      return (
        energy[out] -
        determinant([0, 1, 2].map((power) => moment(power, energy))) /
          determinant([0, 1, 2].map((power) => moment(power)))
      );
    });
    const { cvError } = fitOf(2)
      .table.objects()
      .find(({ order, window }) => order === 2 && window === 0.1);
    expectNear(cvError, Math.hypot(...misses) / Math.sqrt(51), 1e-9);
    expectNear([fitOf(3).derivative, fitOf(5).derivative], [fitOf(2).derivative, fitOf(4).derivative], 1e-8);
  });

  test.each([1e-4, 0.005])("error bars are as large as the errors, under a noise of %f", (level) => {
    const random = new Random(2);
    const fits = Array.from({ length: 100 }, () => fitStrainCurve({ strain, energy: noisy(random, level) }));
    const scores = fits.map(({ derivative, error }) => Math.abs(derivative - 200) / error).sort((a, b) => a - b);
    expect(scores[50]).toBeGreaterThan(0.25);
    expect(scores[50]).toBeLessThan(1.2);
    expect(scores[94]).toBeLessThan(3);
  });

  test("five energies give honest error bars and no false stress; three give no error bars", () => {
    const five = elasticConstants(silicon, sw, { method: "energy", strain: 0.015, points: 5 });
    const energies = five.points.select("strain1", "strain2", "strain3", "strain4", "strain5", "strain6", "energy");
    const { constants, constantErrors, warnings } = fitElasticConstants(energies, silicon);
    expect(warnings).toEqual([]);
    for (const [name, limit] of Object.entries({ C11: 151.425, C12: 76.422, C44: 56.449 })) {
      expect(constantErrors[name]).toBeLessThan(1);
      expectNear(constants[name], limit, 2 * constantErrors[name]);
    }
    const three = elasticConstants(silicon, sw, { method: "energy", points: 3 });
    expect([three.errors[0][0], three.constantErrors.C11, three.hillErrors.bulkModulus]).toEqual([NaN, NaN, NaN]);
  });

  test("a kink and a missing plateau are reported, and the fit stays inside the kink", () => {
    expect(fitStrainCurve({ strain, energy: exact }).warnings).toEqual([]);
    const kinked = fitStrainCurve({
      strain,
      energy: exact.map((energy, k) => energy + 5 * Math.max(0, strain[k] - 0.07)),
    });
    expect(kinked.warnings).toEqual([expect.stringMatching(/kink.*0\.07.*stays inside/)]);
    expectNear(kinked.derivative, 200, 1e-6);
    const random = new Random(3);
    const rough = customModel((cell) => evaluate(cell, sw).energy + 1e-4 * random.normal());
    const result = elasticConstants(silicon, rough, { method: "energy", relaxAtoms: false });
    expect(result.warnings.join()).toContain("no plateau");
    expect(result.constantErrors.C44).toBeGreaterThan(1);
    // The second neighbors cross this cutoff at a strain of −0.3%.
    const cut = lennardJones({ epsilon: 0.01, sigma: 3, cutoff: 3 * 2 ** (2 / 3) * 0.997 });
    expect(
      elasticConstants(bulk("Ar", { a: 3 * 2 ** (2 / 3) }), cut, { strain: 0.01, points: 21 }).warnings.join(),
    ).toContain("kink");
  });

  test("strains whose forces the model does not resolve are named, and what is left of a force makes no kink", () => {
    const resolution = { force: 2e-3, stress: 0.02, energy: 1e-7 };
    const coarse = { ...sw, prepare: (...args) => Object.assign(sw.prepare(...args), { resolution }) };
    const [small, usual] = [{ strain: 1e-4 }, {}].map((options) => elasticConstants(silicon, coarse, options));
    expect([small.warnings[0], usual.warnings]).toEqual([expect.stringContaining("at least 0.004"), []]);
    expect(small.constants.C44).toBeGreaterThan(65);
    expectNear(usual.constants.C44, 56.45, usual.constantErrors.C44);
  });

  test("a model with less symmetry than its atoms is noticed", () => {
    const lattice = bulk("Po", { lattice: "sc", a: 3 });
    const model = customModel(({ cell }) =>
      cell.reduce((sum, row, k) => sum + (k + 1) * (Math.hypot(...row) - 3) ** 2, 0),
    );
    expect(elasticConstants(lattice, model).warnings.join()).toContain("symmetry: false");
    expectNear(elasticConstants(lattice, model, { symmetry: false }).constants.C33, 2 * GPA, 1e-3);
  });
});

describe("the user's own table", () => {
  const [, , , crystal] = CRYSTALS.MgF2;
  const model = springs(crystal, 3.9);
  const direct = elasticConstants(crystal, model, { method: "energy" });

  test("strains and energies, from a file", () => {
    writeTable(
      direct.points.select("strain1", "strain2", "strain3", "strain4", "strain5", "strain6", "energy"),
      `${folder.path}/energies.csv`,
    );
    expectNear(fitElasticConstants(`${folder.path}/energies.csv`, crystal).stiffness, direct.stiffness, 1e-4);
    expect(() =>
      fitElasticConstants(
        direct.points.filter((row) => row.path !== "deformation-5"),
        crystal,
      ),
    ).toThrow("do not determine C44");
  });

  test("linear strains in percent, with true stresses in kbar", () => {
    const rows = [0, 2, 3, 5].flatMap((k) =>
      linspace(-0.002, 0.002, 5).map((size) => {
        const e = [0, 0, 0, 0, 0, 0].with(k, size);
        const cell = crystal.deform([
          [1 + e[0], e[5] / 2, 0],
          [e[5] / 2, 1, e[3] / 2],
          [0, e[3] / 2, 1 + e[2]],
        ]);
        return [
          ...e.map((value) => 100 * value),
          ...relax(cell, model, { forceTolerance: 1e-8 }).stress.map((value) => 10 * value),
        ];
      }),
    );
    const names = ["xx", "yy", "zz", "yz", "xz", "xy"];
    const file = (heading) =>
      folder.write(
        "own.csv",
        [
          [
            ...names.map((name, k) => `${k < 3 ? "eps" : "gamma"}_${name} (%)`),
            ...names.map((name) => `${heading}_${name} (kbar)`),
          ],
          ...rows,
        ].join("\n"),
      );
    expectNear(
      fitElasticConstants(file("sigma"), crystal, { strainMeasure: "linear" }).stiffness,
      direct.stiffness,
      1e-3,
    );
    const shouted = folder.write("capitals.csv", readFileSync(file("sigma"), "utf8").toUpperCase());
    expectNear(fitElasticConstants(shouted, crystal, { strainMeasure: "linear" }).stiffness, direct.stiffness, 1e-3);
    expect(() => fitElasticConstants(file("force"), crystal)).toThrow("it needs a column energy");
    for (const name of ["e12", "eps_yz", "strain_xy"])
      expect(() => fitElasticConstants({ e11: [0, 0.1], [name]: [0, 0.1] }, crystal)).toThrow("engineering shear");
    expect(() => fitElasticConstants({ e1: [-2, 0, 2], energy: [1, 0, 1] }, crystal)).toThrow("percent");
  });
});

test("bad input names the argument", () => {
  expect(() => elasticConstants(silicon, sw, { points: 8 })).toThrow("points must be odd");
  expect(() => elasticConstants(silicon, sw, { strain: 2 })).toThrow("small fraction");
  expect(() => elasticConstants(silicon, sw, { strainSet: "vaspkt" })).toThrow('Did you mean "vaspkit"?');
  expect(() => elasticConstants(silicon, sw, { window: 1e-6 })).toThrow("too few points");
  expect(() => elasticConstants(silicon.with({ pbc: false }), sw)).toThrow("periodic");
  expect(elasticConstants(silicon.with({ columns: { fixed: [true, true] } }), sw).warnings).toEqual([
    expect.stringContaining("fixed"),
  ]);
  const wire = createStructure({
    species: ["Si"],
    positions: [[0, 0, 0]],
    cell: [
      [2.4, 0, 0],
      [0, 12, 0],
      [0, 0, 12],
    ],
  });
  expect(elasticConstants(wire, sw).warnings.join()).toContain("has vacuum");
  expect(() => elasticTensor({ C11: 166, C12: 64 }, { structure: silicon })).toThrow("needs C11, C12 and C44");
  expect(() => elasticTensor(elasticConstants(silicon, sw))).toThrow("the stiffness of a result");
});

describeWith([samples], "the sample potentials", () => {
  const crystalOf = (name, a) => {
    const [lattice, formula] = name.split(" ");
    if (name.includes("monolayer")) return monolayer(name.includes("MoS2") ? "MoS2" : "h-BN", { a });
    return lattice === "L1_2" ? bulk("Ni", { a, cubic: true }).substitute(0, "Al") : bulk(formula, { lattice, a });
  };

  test("give the constants of LAMMPS by both routes", () => {
    const entries = expectedOf(/^potentials\//);
    expect(entries).toHaveLength(13);
    for (const [path, expected] of entries) {
      const model = readPotential(sample(path));
      const crystal = relaxed(crystalOf(expected.crystal, expected.a0), model);
      const wanted = expected.C11_C12_C44_GPa ?? expected.C11_C12_N_per_m;
      for (const method of ["stress", "energy"]) {
        const result = elasticConstants(crystal, model, { method });
        valuesOf(result).forEach((value, k) =>
          expectNear(value, wanted[k], path.includes("eam") ? 0.01 * wanted[k] : 0.02, `${path} by ${method}`),
        );
      }
      if (expected.C44_clamped_GPa)
        expectNear(
          elasticConstants(crystal, model, { relaxAtoms: false }).constants.C44,
          expected.C44_clamped_GPa,
          0.02,
          path,
        );
    }
  });
});
