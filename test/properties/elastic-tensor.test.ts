import fc from "fast-check";
import { expect, test } from "vitest";
import { cubic } from "../support/elastic.ts";
import {
  builtinPotential,
  bulk,
  elasticConstants,
  elasticTensor,
  monolayer,
  phononBands,
  readCalculation,
  relax,
  vec,
} from "../support/library.ts";
import { describeWith, sample, samples } from "../support/needs.ts";
import { expectNear } from "../support/physics.ts";

const TISI2 = {
  C11: 312.5,
  C12: 27.9,
  C13: 83.8,
  C22: 306.3,
  C23: 21.1,
  C33: 406.4,
  C44: 73.1,
  C55: 106.4,
  C66: 117.3,
};
const DOLOMITE = { C11: 194.3, C12: 66.5, C13: 56.8, C14: -17.5, C15: 11.5, C33: 108.5, C44: 38.8 };
const moduliOf = ({ voigt, reuss, hill }) => [
  voigt.bulkModulus,
  reuss.bulkModulus,
  voigt.shearModulus,
  reuss.shearModulus,
  hill.youngModulus,
];

test("the averages and the directions of a cubic tensor", () => {
  const tensor = elasticTensor(cubic(200, 100, 80));
  expectNear([...moduliOf(tensor), tensor.hill.shearModulus], [133.333, 133.333, 68, 64.516, 170.527, 66.258], 1e-3);
  expectNear(tensor.hill.poissonRatio, 0.28684, 1e-5);
  // E100 = (C11 − C12)(C11 + 2C12)/(C11 + C12), and 1/E111 = 1/9K + 1/3C44.
  expectNear([tensor.youngModulus([2, 0, 0]), tensor.youngModulus([1, 1, 1])], [400 / 3, 200], 1e-9);
  expectNear(
    [
      tensor.shearModulus([1, 0, 0], [0, 1, 1]),
      tensor.shearModulus([1, 1, 0], [1, -1, 0]),
      tensor.poissonRatio([1, 0, 0], [0, 1, 0]),
    ],
    [80, 50, 1 / 3],
    1e-9,
  );
  expectNear(
    [tensor.anisotropy.zener, tensor.anisotropy.universal],
    [1.6, 1.2 * (Math.sqrt(1.6) - 1 / Math.sqrt(1.6)) ** 2],
    1e-12,
  );
  // A tensor strain of 0.001 in yz and in zy is an engineering shear of 0.002.
  expectNear(vec.dot(tensor.stiffness[3], [0, 0, 0, 0.002, 0, 0]), 0.16, 1e-12);
});

test("constants by name are tied as their class demands", () => {
  expectNear(elasticTensor({ c11: 200, c12: 100, c44: 80 }).stiffness, cubic(200, 100, 80), 0);
  expect(elasticTensor({ C11: 160, C12: 90, C13: 70, C33: 180, C44: 45 }).stiffness[5][5]).toBe(35);
  expectNear(moduliOf(elasticTensor(DOLOMITE)), [95.3, 87.2, 49.4, 39.4, 114.7], 0.15);
  expectNear(moduliOf(elasticTensor(TISI2)), [143.4, 139.4, 118.8, 110.0, 270.3], 0.15);
  const dolomite = elasticTensor(DOLOMITE);
  expectNear(dolomite.rotate([0, 0, 1], 120).stiffness, dolomite.stiffness, 1e-9);
  expectNear(dolomite.rotate([0, 0, 1], 60).stiffness[0][3], 17.5, 1e-9);
  expect(() => elasticTensor({ C11: 160, C12: 90, C13: 70, C44: 45 })).toThrow("C33 is missing");
  expect(() => elasticTensor({ C11: 160, C12: 90, C44: 45, C66: 60 })).toThrow("C13 is missing");
  expect(() => elasticTensor({ C11: 1, B: 2 })).toThrow('"B" is no elastic constant');
  expect(() => elasticTensor(cubic(200, 100, 80).with(1, [0, 200, 100, 0, 0, 0]))).toThrow("C12 is 100 and C21 is 0");
});

test("TiSi2 in the frame of its primitive cell is row 2 of ElaStic's table 19", () => {
  const [a, b, c] = [9.072, 15.654, 16.2];
  const turned = elasticTensor(TISI2).inFrame([
    [a, 0, c],
    [a, b, 0],
    [0, b, c],
  ]);
  const printed = [
    [361.1, 39.8, 89.6, -33.8, 30.4, -15.3],
    [285.0, 48.8, 15.4, 5.9, 14.0],
    [288.4, -17.7, -3.1, -15.4],
    [129.3, -8.2, -8.3],
    [120.0, -18.4],
    [92.9],
  ];
  expectNear(turned.stiffness, elasticTensor(printed).stiffness, 0.1);
  expectNear(turned.eigenvalues, [146.2, 212.8, 234.6, 259.1, 303.9, 462.2], 0.06);
});

test("a rotation keeps the averages and the eigenvalues, and turns the directions", () => {
  const tensor = elasticTensor(DOLOMITE, { density: 2.85 });
  const part = fc.double({ min: 0.1, max: 1, noNaN: true });
  fc.assert(
    fc.property(fc.tuple(part, part, part), part, (axis, share) => {
      const turned = tensor.rotate(axis, 360 * share);
      const [x, y] = bulk("Cu", { cubic: true }).rotate(axis, 360 * share).cell;
      const along = (t, n, m) => [
        t.youngModulus(n),
        t.shearModulus(n, m),
        t.poissonRatio(n, m),
        t.soundSpeedsAlong(n),
        t.eigenvalues,
        moduliOf(t),
      ];
      expectNear(along(turned, x, y), along(tensor, [1, 0, 0], [0, 1, 0]), 1e-8);
      expectNear(turned.inFrame([x, y]).stiffness, tensor.stiffness, 1e-8);
    }),
    { seed: 1, numRuns: 20 },
  );
});

test("the conditions of each class hold just when the eigenvalues are positive", () => {
  const CLASSES = [
    "11 12 44",
    "11 12 13 33 44",
    "11 12 13 14 15 33 44",
    "11 12 13 33 44 66",
    "11 12 13 16 33 44 66",
    "11 12 13 22 23 33 44 55 66",
    "11 12",
    "11 12 66",
    "11 12 22 66",
  ];
  const verdicts = new Set();
  fc.assert(
    fc.property(
      fc.constantFrom(...CLASSES),
      fc.array(fc.integer({ min: -60, max: 100 }), { minLength: 9, maxLength: 9 }),
      (names, values) => {
        const entries = names
          .split(" ")
          .map((name, k) => [`C${name}`, values[k] + (name[0] === name[1] ? 50 : 0) + Math.sqrt(k + 2) / 7]);
        const { stable, conditions, warnings } = elasticTensor(Object.fromEntries(entries));
        expect(conditions.map(({ condition }) => condition).join()).not.toContain("eigenvalue");
        expect([conditions.every(({ holds }) => holds), warnings.length === 0]).toEqual([stable, stable]);
        verdicts.add(`${names} ${stable}`);
      },
    ),
    { seed: 2, numRuns: 400 },
  );
  expect(verdicts.size).toBe(2 * CLASSES.length);
  expect(() => elasticTensor(cubic(100, 120, 50)).plot()).toThrow("unstable");
});

test("the speeds of sound are the slopes of the phonons", () => {
  const model = builtinPotential("stillinger-weber");
  const { structure } = relax(bulk("Si", { cubic: true }), model, { relaxCell: true });
  const q = [0.001, 0.002, 0.003];
  // One Å THz is 0.1 km/s.
  const slopes = phononBands(structure, model, { points: 2 })
    .frequenciesAt(q)
    .slice(0, 3)
    .map((frequency) => (0.1 * frequency * structure.cell[0][0]) / vec.norm(q));
  expectNear(elasticConstants(structure, model).soundSpeedsAlong(q), slopes, 1e-3);
});

test("the density and the Debye temperature, worked out in SI units", () => {
  const copper = elasticTensor(cubic(200, 100, 50), { structure: bulk("Cu", { a: 3.6 }) });
  const atoms = 4 / 3.6e-10 ** 3;
  const density = atoms * 63.546 * 1.66054e-27;
  const speed = (((200e9 / density) ** -1.5 + 2 * (50e9 / density) ** -1.5) / 3) ** (-1 / 3);
  expectNear([copper.density, copper.soundSpeeds.mean], [density / 1000, speed / 1000], 1e-4);
  expectNear(
    copper.debyeTemperature,
    (6.62607e-34 / 1.380649e-23) * Math.cbrt((3 * atoms) / (4 * Math.PI)) * speed,
    0.01,
  );
  expect(() => elasticTensor(cubic(200, 100, 80)).soundSpeedsAlong([1, 0, 0])).toThrow("density");
});

test("a hexagonal sheet is isotropic, and the averages of any sheet are means over the angle", () => {
  const graphene = elasticTensor({ C11: 358.1, C12: 60.4 }, { structure: monolayer("graphene") });
  expectNear(
    [graphene.youngModulus([3, 1]), graphene.hill.youngModulus, graphene.shearModulus([1, 2])],
    [347.91, 347.91, 148.85],
    0.005,
  );
  expectNear([graphene.poissonRatio([1, 5]), graphene.anisotropy.universal], [0.16867, 0], 1e-5);
  expectNear([graphene.density, graphene.soundSpeeds.longitudinal], [0.761, Math.sqrt(358.1 / 0.7611)], 2e-3);
  const oblique = elasticTensor([[100, 20, 9], [60, -7], [25]]);
  const turns = [0, 30, 60, 90, 120, 150].map((angle) => oblique.rotate([0, 0, 1], angle));
  const mean = (value) => turns.reduce((sum, turned) => sum + value(turned), 0) / 6;
  expectNear(
    [oblique.voigt.shearModulus, oblique.reuss.shearModulus, oblique.reuss.youngModulus],
    [mean((t) => t.stiffness[2][2]), 1 / mean((t) => t.compliance[2][2]), 1 / mean((t) => t.compliance[0][0])],
    1e-9,
  );
  expect(() => oblique.rotate([1, 0, 0], 30)).toThrow("in its plane");
});

test("polar plots hold the extremes over the second direction, and surfaces the range of the modulus", () => {
  const tensor = elasticTensor(cubic(200, 100, 80));
  const shears = tensor
    .plot({ property: "shear", plane: "xy" })
    .spec.concat[0].layer[2].data.values.map(({ value }) => value);
  expectNear([Math.min(...shears), Math.max(...shears)], [50, 80], 0.1);
  const youngs = tensor.plot3d().spec.concat[0].layer[1].data.values.map(({ value }) => value);
  expectNear([Math.min(...youngs), Math.max(...youngs)], [400 / 3, 200], 2);
});

describeWith([samples], "an OUTCAR", () => {
  test("gives its tensor, in Voigt's order and GPa", () => {
    const path = sample("outcar/OUTCAR_Li2O_elastic.gz");
    for (const tensor of [elasticTensor(path), elasticTensor(readCalculation(path))]) {
      expectNear(tensor.stiffness, cubic(198.6339, 18.7832, 58.6303), 1e-3);
      expectNear([tensor.hill.bulkModulus, tensor.hill.shearModulus, tensor.density], [78.733, 69.63, 1.967], 5e-3);
    }
    expect(() => elasticTensor(sample("outcar/OUTCAR_vasp6.3.gz"))).toThrow("IBRION = 6");
  });
});
