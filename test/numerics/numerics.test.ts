import fc from "fast-check";
import { expect, test } from "vitest";
import { minimizeLbfgs } from "../../lib/numerics/lbfgs.ts";
import { lobattoRule } from "../../lib/numerics/lobatto.ts";
import { Random } from "../../lib/numerics/random.ts";
import { erf, erfc, incompleteGamma, logGammaRatio } from "../../lib/numerics/special.ts";
import { packMatrix, transformTensor } from "../../lib/numerics/tensor-transform.ts";
import { linspace, vec } from "../../lib/numerics/vectors.ts";
import { expectNear } from "../support/physics.ts";

test("the SIMD transform equals its definition for any shape", () => {
  const size = fc.integer({ min: 1, max: 9 });
  const property = fc.property(size, size, size, (nx, ny, nz) => {
    const entry = (axis) => (row, column) => Math.sin(1 + axis + 3 * row + 7 * column * column);
    const indices = Array.from({ length: nx * ny * nz }, (_, at) => [
      Math.floor(at / (ny * nz)),
      Math.floor(at / nz) % ny,
      at % nz,
    ]);
    const source = Float64Array.from(indices, (_, at) => Math.cos(at * at));
    const expected = indices.map((to) =>
      indices.reduce(
        (sum, from, at) => sum + from.reduce((product, i, axis) => product * entry(axis)(i, to[axis]), source[at]),
        0,
      ),
    );
    transformTensor(
      [nx, ny, nz].map((n, axis) => packMatrix(n, entry(axis))),
      source,
      source,
    );
    expectNear([...source], expected, 1e-11);
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test("special functions meet closed forms and tables", () => {
  // Abramowitz and Stegun, table 7.1.
  expectNear([erf(0.5), erf(-1), erf(2)], [0.5204998778, -0.8427007929, 0.995322265], 1e-10);
  expectNear(erfc(5) * 1e12, 1.5374597944, 1e-9);
  for (const x of [0.1, 3, 4.5, 30]) expectNear(incompleteGamma(3, x)[1], Math.exp(-x) * (1 + x + (x * x) / 2), 1e-14);
  // Near its mean, a huge shape gives ½ + 1/(3√(2πa)).
  expectNear(incompleteGamma(8e6, 8e6)[0], 0.5 + 1 / (3 * Math.sqrt(2 * Math.PI * 8e6)), 1e-9);
  expectNear(
    [logGammaRatio(1, 5), logGammaRatio(0.5, 0.5), logGammaRatio(8e6, 1)],
    [120, Math.PI ** -0.5, 8e6].map(Math.log),
    1e-13,
  );
});

test("the Lobatto rule integrates and differentiates polynomials exactly", () => {
  const { nodes, weights, slopes } = lobattoRule(8);
  expectNear(
    vec.dot(
      weights,
      nodes.map((x) => x ** 14),
    ),
    2 / 15,
    1e-14,
  );
  expectNear(
    slopes.map((row) =>
      vec.dot(
        row,
        nodes.map((x) => x ** 8),
      ),
    ),
    nodes.map((x) => 8 * x ** 7),
    1e-12,
  );
});

test("random numbers have the moments of their laws", () => {
  const random = new Random(3);
  const count = 100_000;
  for (const [draw, mean, variance] of [
    [() => random.uniform(), 1 / 2, 1 / 12],
    [() => random.normal(), 0, 1],
  ]) {
    const values = Array.from({ length: count }, draw);
    expectNear(values.reduce((sum, x) => sum + x) / count, mean, 4 * Math.sqrt(variance / count));
    expectNear(values.reduce((sum, x) => sum + (x - mean) ** 2, 0) / count / variance, 1, 0.06);
  }
});

test("L-BFGS finds the minimum of Rosenbrock's function, or says that it did not", () => {
  const energy = {
    evaluate([x, y], gradient) {
      gradient.set([-2 * (1 - x) - 400 * x * (y - x * x), 200 * (y - x * x)]);
      return (1 - x) ** 2 + 100 * (y - x * x) ** 2;
    },
  };
  const run = (maxSteps) =>
    minimizeLbfgs(energy, Float64Array.of(-1.2, 1), {
      maxSteps,
      isConverged: ({ gradient }) => vec.norm(gradient) < 1e-9,
    });
  expectNear([...run(100).x], [1, 1], 1e-8);
  expect([run(100).outcome, run(3).outcome]).toEqual(["converged", "maxSteps"]);
});

test("linspace and the vector helpers", () => {
  expect(linspace(0, 1, 5)).toEqual([0, 0.25, 0.5, 0.75, 1]);
  expect([vec.cross([1, 0, 0], [0, 1, 0]), vec.norm([3, 4]), vec.angle([1, 0], [0, 2])]).toEqual([[0, 0, 1], 5, 90]);
  expect(() => vec.add([1, 2], [1])).toThrow("2 numbers");
});
