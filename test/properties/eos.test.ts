import { expect, test } from "vitest";
import { Random } from "../../lib/numerics/random.ts";
import {
  builtinPotential,
  bulk,
  createTable,
  customModel,
  equationOfState,
  fitEos,
  lennardJones,
  linspace,
  readPotential,
  relax,
} from "../support/library.ts";
import { describeWith, sample, samples, scratchFolder } from "../support/needs.ts";
import { expectedOf, expectNear, rippled } from "../support/physics.ts";

const folder = scratchFolder();
const GPA = 160.2176634;
const parameters = (fit) => [fit.v0, fit.e0, fit.bulkModulus, fit.bulkModulusDerivative];
const volume = [13, 14, 15, 16, 17, 18, 19];
const energy = [-3.733984, -3.898081, -3.977807, -4.0, -3.982722, -3.938348, -3.875482];

/** Table 5 of Wang et al. (2021) in its own parameters: f(v, x, C), K/B and K′(C). */
const PUBLISHED = {
  "birch-murnaghan": [(v, x, C, y = x ** -2 - 1) => y * y + (C * y ** 3) / 2, 8 / 9, (C) => C + 4],
  "birch-lagrange": [(v, x, C, y = 1 - x * x) => C - x * x * ((C - 2) * y * y + C * y + C), 16 / 9, (C) => C - 2],
  "mie-gruneisen": [(v, x, C) => 1 / C - (1 / x - x ** -C / C) / (C - 1), 1 / 9, (C) => (C + 7) / 3],
  murnaghan: [(v, x, C) => ((v ** -C - 1) / C + v - 1) / (C + 1), 1, (C) => C + 1],
  "pack-evans-james": [(v, x, C) => ((Math.exp(3 * C * (1 - x)) - 1) / C - 3 * (1 - x)) / C, 1, (C) => C + 1],
  "poirier-tarantola": [(v, x, C) => Math.log(v) ** 2 * (3 - C * Math.log(v)), 6, (C) => C + 2],
  tait: [(v, x, C) => (v - 1 + (Math.exp(C * (1 - v)) - 1) / C) / C, 1, (C) => C - 1],
  vinet: [(v, x, C) => (1 - (1 + C * (x - 1)) * Math.exp(-C * (x - 1))) / C ** 2, 1 / 9, (C) => 1 + (2 * C) / 3],
};

test.each(Object.entries(PUBLISHED))(
  "%s recovers the published form, and its pressure is −dE/dV",
  (form, [f, ratio, derivative]) => {
    const curve = (V) => -4 + 0.7 * 16.3 * f(V / 16.3, Math.cbrt(V / 16.3), 3.5);
    const fit = fitEos({ volume, energy: volume.map(curve) }, { form });
    expectNear(parameters(fit), [16.3, -4, 0.7 * ratio * GPA, derivative(3.5)], 1e-6);
    for (const V of [12, 16.3, 20])
      expectNear(fit.pressureAt(V), (GPA * (curve(V - 1e-4) - curve(V + 1e-4))) / 2e-4, 1e-5);
  },
);

test("Birch-Murnaghan is not Murnaghan", () => {
  expectNear(parameters(fitEos({ volume, energy })), [16, -4, 100, 5], 2e-3);
  expectNear(parameters(fitEos({ volume, energy }, { form: "murnaghan" })).slice(2), [98.31, 4.863], 5e-3);
});

test("the standard errors match the scatter of fits to noisy data", () => {
  const [random, exact, volumes] = [new Random(5), fitEos({ volume, energy }), linspace(13, 19, 15)];
  const fits = Array.from({ length: 400 }, () =>
    fitEos({ volume: volumes, energy: volumes.map((V) => exact.energyAt(V) + 1e-3 * random.normal()) }),
  );
  const rms = (value) => Math.sqrt(fits.reduce((sum, fit) => sum + value(fit) ** 2, 0) / fits.length);
  for (const name of Object.keys(exact.errors))
    expectNear(rms((fit) => fit[name] - exact[name]) / rms((fit) => fit.errors[name]), 1, 0.15, name);
});

test("bad data are errors, and doubtful data are warnings", () => {
  expect(() => fitEos({ volume: [1, 2, 3, 3], energy: [1, 0, 1, 1] })).toThrow("too few points");
  for (const shape of [(V) => 2 * V, () => -3, (V) => -V * V])
    expect(() => fitEos({ volume, energy: volume.map(shape) })).toThrow("curvature");
  expect(() => fitEos({ volume, energy: energy.with(2, NaN) })).toThrow("row 2");
  expect(() => fitEos({ volume, energy }, { form: "vinnet" })).toThrow('Did you mean "vinet"?');
  expect(() => fitEos(folder.write("slip.dat", "13 -3.7\n14 -3.9\n15 -3.9x\n16 -4\n17 -3.9\n"))).toThrow(
    /slip\.dat, line 3/,
  );
  const [exact, compressed] = [fitEos({ volume, energy }), linspace(12, 15, 6)];
  expect(exact.warnings).toEqual([]);
  expect(fitEos({ volume: compressed, energy: compressed.map(exact.energyAt) }).warnings).toEqual([
    expect.stringContaining("outside the data"),
  ]);
});

test("columns are found by name, and converted from their units", () => {
  const table = createTable(
    { a: volume, E: energy.map((E) => E / 13.605693123), V: volume.map((V) => V / 0.529177210903 ** 3) },
    { units: { E: "Ry", V: "bohr^3" } },
  );
  const fit = fitEos(table, { atomCount: 2 });
  expectNear([fit.v0PerAtom, fit.e0PerAtom, fit.bulkModulus], [8, -2, 100], 2e-3);
});

test("the minimum is found from far away, and meets the closed form", () => {
  // With nearest neighbors only, fcc has a = 2^(2/3) σ, E0 = −6ε, B = 48 ε/σ³ and B′ = 8.
  const nearest = customModel((s) => {
    const r = Math.cbrt(Math.SQRT2 * s.volume);
    return 24 * (r ** -12 - r ** -6);
  });
  for (const a of [0.9, 1.6, 4]) {
    const eos = equationOfState(bulk("Ar", { a }), nearest, { range: 0.005 });
    expectNear([eos.v0, eos.e0, eos.bulkModulus / (48 * GPA), eos.bulkModulusDerivative / 8], [1, -6, 1, 1], 1e-3);
  }
  expectNear(equationOfState(bulk("Ar"), lennardJones({ epsilon: 1, sigma: 1 })).v0, 0.92, 0.01);
  expect(() =>
    equationOfState(
      bulk("Ar"),
      customModel((s) => 1 / s.volume),
    ),
  ).toThrow("no minimum");
});

test("the atoms relax at each volume", () => {
  const model = builtinPotential("ercolessi-adams");
  const shaken = rippled(bulk("Al", { cubic: true }), 0.2);
  const { energy } = relax(shaken, model, { relaxCell: true });
  expectNear(equationOfState(shaken, model).e0, energy, 1e-4);
  expect(equationOfState(shaken, model, { relaxAtoms: false }).e0).toBeGreaterThan(energy + 0.05);
});

describeWith([samples], "real data", () => {
  test("the sample files meet their fits to 0.1%", () => {
    const entries = expectedOf(/^eos\//);
    expect(entries).toHaveLength(3);
    for (const [path, expected] of entries) {
      for (const form of ["birch-murnaghan", "vinet", "murnaghan"]) {
        const reference = expected[`${form.replace("-", "")}_V0_E0_B_Bp`];
        expectNear(
          parameters(fitEos(sample(path), { form })).map((value, k) => value / reference[k]),
          [1, 1, 1, 1],
          1e-3,
          `${path} ${form}`,
        );
      }
    }
  });

  test("Cu_u3 has a = 3.615 Å", () => {
    expectNear(
      Math.cbrt(4 * equationOfState(bulk("Cu"), readPotential(sample("potentials/Cu_u3.eam"))).v0),
      3.615,
      1e-4,
    );
  });
});

test("a header that speaks of other units or quantities is heeded", () => {
  const rows = volume.map((V, k) => `${V / 0.529177210903 ** 3},${energy[k] / 13.605693123}`).join("\n");
  const fit = (header) => fitEos(folder.write("header.csv", `${header}\n${rows}`));
  for (const header of ["V,E\nbohr^3,Ry", "V/bohr^3,E/Ry", "V_bohr3,E_Ry"])
    expectNear(fit(header).bulkModulus, 100, 2e-3, header);
  expect(() => fit("a,E")).toThrow("does not look like a volume");
  expect(() => fit("V (Å^3/cell),E (eV/atom)")).toThrow("only one is per atom");
});
