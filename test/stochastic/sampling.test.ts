import { expect, test } from "vitest";
import {
  logNormalLaw,
  normalLaw,
  sampleParameters,
  scatterMatrix,
  sensitivityIndices,
  summarizeSamples,
  uniformLaw,
  unitsOf,
} from "../support/library.ts";
import { expectNear } from "../support/physics.ts";

const unit = uniformLaw({ min: 0, max: 1 });
const METHODS = ["plain", "latin-hypercube", "sobol"];
const rootMeanSquare = (values) => Math.hypot(...values) / Math.sqrt(values.length);

test("the even methods put one sample into each stratum, and Sobol's into each box", () => {
  const cellsOf = (method, cellOf) =>
    new Set(sampleParameters({ x: unit, y: unit }, { count: 64, method, replicates: 1 }).objects().map(cellOf)).size;
  for (const method of METHODS.slice(1)) expect(cellsOf(method, ({ y }) => Math.floor(64 * y))).toBe(64);
  expect(cellsOf("sobol", ({ x, y }) => 8 * Math.floor(8 * x) + Math.floor(8 * y))).toBe(64);
});

test.each(METHODS)("%s samples are seeded, and carry units and fixed parameters", (method) => {
  const laws = {
    depth: logNormalLaw({ mean: 0.3, deviation: 0.1, unit: "eV" }),
    r0: 2.9,
    own: { quantile: (p) => -p },
  };
  const draw = (seed) => sampleParameters(laws, { count: 20, method, seed });
  expect(draw(3).objects()).toEqual(draw(3).objects());
  expect(draw(4).array("depth")).not.toEqual(draw(3).array("depth"));
  expect([unitsOf(draw(3)), draw(3).get("r0", 7), draw(3).get("own") < 0]).toEqual([{ depth: "eV" }, 2.9, true]);
});

test("the error bars match the true errors, which the even methods shrink", () => {
  const errors = METHODS.map((method) => {
    const runs = Array.from({ length: 100 }, (_, seed) => {
      const samples = sampleParameters({ x: unit, y: unit }, { count: 512, method, seed }).objects();
      return summarizeSamples(samples.map((row) => ({ ...row, f: Math.exp(row.x + row.y) }))).quantities.f;
    });
    const mean = Math.expm1(1) ** 2;
    const exact = { mean, deviation: Math.sqrt((Math.expm1(2) / 2) ** 2 - mean ** 2), median: Math.E };
    for (const [name, value] of Object.entries({ ...exact, low: Math.exp(Math.sqrt(0.05)) })) {
      const claimed = rootMeanSquare(runs.map((run) => run[`${name}Error`]));
      expectNear(rootMeanSquare(runs.map((run) => run[name] - value)) / claimed, 1, 0.3, `${method} ${name}`);
    }
    return rootMeanSquare(runs.map((run) => run.mean - mean));
  });
  expect([errors[1] < errors[0] / 3, errors[2] < errors[1] / 2]).toEqual([true, true]);
});

test("a summary of few rows, with gaps and a column of true and false", () => {
  const summary = summarizeSamples({
    x: [1, 2, null, 3, 6],
    holds: [true, false, true, true, true],
    name: [..."abcde"],
  });
  const { x, holds } = summary.quantities;
  expectNear(
    [x.count, x.mean, x.deviation, x.meanError, x.median],
    [4, 3, Math.sqrt(14 / 3), Math.sqrt(14 / 12), 2.5],
    1e-12,
  );
  expect([holds.mean, summary.warnings]).toEqual([0.8, [expect.stringContaining("1 of 5 rows have no value of x")]]);
  expect(() => summarizeSamples({ x: [1] })).toThrow("at least 2 rows");
});

test("the running mean's error falls as one over the root of the count", () => {
  const samples = sampleParameters({ x: normalLaw({ mean: 5, deviation: 2 }) }, { count: 8192 });
  const rows = summarizeSamples(samples).convergence("x").objects();
  expect(rows.at(-1).count).toBe(8192);
  for (const { count, error } of rows.slice(-8)) expectNear(error * Math.sqrt(count), 2, 0.2);
});

test("the sensitivity indices of Ishigami's function", async () => {
  const angle = uniformLaw({ min: -Math.PI, max: Math.PI });
  const { indices, warnings } = await sensitivityIndices(
    { x: angle, y: angle, z: angle, a: 7 },
    ({ x, y, z, a }, { b }) => ({ f: Math.sin(x) * (1 + b * z ** 4) + a * Math.sin(y) ** 2, constant: 1 }),
    { count: 8192, shared: { b: 0.1 } },
  );
  // Ishigami and Homma (1990): the parts of the variance that are due to x, to y, and to x with z.
  const [x, y, xz] = [(1 + (0.1 * Math.PI ** 4) / 5) ** 2 / 2, 49 / 8, (0.08 * Math.PI ** 8) / 225];
  const exact = { x: [x, x + xz], y: [y, y], z: [0, xz] };
  for (const [name, parts] of Object.entries(exact))
    ["firstOrder", "total"].forEach((kind, k) => {
      expectNear(indices.f[name][kind], parts[k] / (x + y + xz), 4 * indices.f[name][`${kind}Error`], name);
      expect(indices.f[name][`${kind}Error`]).toBeLessThan(0.01);
    });
  expect(warnings).toEqual(["constant does not vary, so it has no indices."]);
});

test("a scatter matrix has a panel for each pair, and stores a bounded number of points once", () => {
  const { spec } = scatterMatrix(sampleParameters({ 'a."b': unit, c: unit, d: unit, fixed: 1 }, { count: 5000 }));
  expect([spec.concat.length, spec.data.values.length]).toEqual([9, 1000]);
  expect(() => scatterMatrix({ x: [1, 2] })).toThrow("from 2 to 8 columns");
});

test("bad laws and plans are refused", () => {
  expect(() => sampleParameters(unit, { count: 5 })).toThrow("must name each parameter");
  expect(() => sampleParameters({ x: [0, 1] }, { count: 5 })).toThrow("x must be a law");
  expect(() => sampleParameters({ x: unit }, { count: 5, method: "sobel" })).toThrow("sobol");
  expect(() => uniformLaw({ min: 2, max: 1 })).toThrow("max must be above min");
});
