import { expect, test } from "vitest";
import { Corrector, followBranch } from "../../dist/lib/numerics/continuation.js";
import { assemble } from "../../dist/lib/numerics/sparse/sparse-matrix.js";
import { expectNear } from "../support/physics.ts";

/** One equation f(u, λ) = 0. */
const familyOf = (f, byU, byParameter) => ({
  evaluate: ([u, p], residual) => void (residual[0] = f(u, p)),
  jacobian: ([u, p]) => assemble(1, (add) => add(0, 0, byU(u, p))),
  parameterSlope: ([u, p], slope) => void (slope[0] = byParameter(u, p)),
});

const follow = (family, start, settings, scales = start.map(() => 1)) =>
  followBranch(new Corrector(family, Float64Array.from(scales), 1e-10), Float64Array.from(start), {
    ...{ towards: Float64Array.from(start, (_, k) => Number(k === start.length - 1)), maxPoints: 1000 },
    ...settings,
  });

test("a circle is followed through both of its folds", () => {
  const circle = familyOf(
    (u, p) => u * u + p * p - 1,
    (u) => 2 * u,
    (_, p) => 2 * p,
  );
  const { points, outcome } = follow(circle, [1, 0], { step: 0.1, isDone: (found) => found.at(-1).arclength > 7 });
  expect(outcome).toBe("done");
  for (const { x, arclength } of points) {
    expectNear(Math.hypot(...x), 1, 1e-10);
    expectNear([...x], [Math.cos(arclength), Math.sin(arclength)], 4e-3);
  }
  expect(follow(circle, [1, 0], { step: 0.1, maxPoints: 5, isDone: () => false }).outcome).toBe("maxPoints");
});

test("Bratu's problem turns back at λ = 3.513830719", () => {
  const count = 399;
  const weight = (count + 1) ** 2;
  const bratu = {
    isSymmetric: true,
    evaluate(x, residual) {
      for (let k = 0; k < count; k++)
        residual[k] =
          weight * (2 * x[k] - (x[k - 1] ?? 0) - (k + 1 < count ? x[k + 1] : 0)) - x[count] * Math.exp(x[k]);
    },
    jacobian: (x) =>
      assemble(count, (add) => {
        for (let k = 0; k < count; k++) {
          add(k, k, 2 * weight - x[count] * Math.exp(x[k]));
          for (const other of [k - 1, k + 1]) if (other >= 0 && other < count) add(k, other, -weight);
        }
      }),
    parameterSlope: (x, slope) => slope.forEach((_, k) => (slope[k] = -Math.exp(x[k]))),
  };
  const scales = [...Array(count).fill(20), 1];
  const { points } = follow(
    bratu,
    Array(count + 1).fill(0),
    { step: 0.01, isDone: (all) => all.at(-1).x[199] > 2 },
    scales,
  );
  expectNear(Math.max(...points.map(({ x }) => x[count])), 3.513830719, 1e-4);
  // The exact branch has u(1/2) = 2 ln cosh(θ/4) at λ = θ² / (2 cosh²(θ/4)).
  const { x } = points.at(-1);
  expectNear(x[count], (8 * Math.acosh(Math.exp(x[199] / 2)) ** 2) / Math.exp(x[199]), 1e-4);
});

test("a branch that ends is reported", () => {
  const ending = familyOf(
    (u, p) => (p < 1 ? u - p : NaN),
    () => 1,
    () => -1,
  );
  const { points, outcome } = follow(ending, [0, 0], { step: 0.1, isDone: () => false });
  expect(outcome).toBe("stalled");
  expectNear(points.at(-1).x[1], 1, 1e-3);
});

test("a sharp corner is turned", () => {
  const wedge = familyOf(
    (u, p) => p + 4 * Math.abs(u),
    (u) => 4 * Math.sign(u),
    () => 1,
  );
  const { points, outcome } = follow(wedge, [-0.3, -1.2], { step: 0.1, isDone: (found) => found.at(-1).x[0] > 0.3 });
  expect(outcome).toBe("done");
  expectNear(Math.max(...points.map(({ x }) => x[1])), 0, 2e-3);
});
