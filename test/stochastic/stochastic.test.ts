import { expect, test } from "vitest";
import { lennardJones, lennardJonesLaws, sampleLennardJones, sweep, triangularLattice } from "../support/library.ts";
import { expectNear } from "../support/physics.ts";

const around = { epsilon: 2, sigma: 2 ** (-1 / 6) };

/** Kolmogorov's statistic times √N, at 200 of the order statistics. It exceeds 1.95 once in a thousand. */
function kolmogorov(values, law) {
  const sorted = Float64Array.from(values).sort();
  const ranks = Array.from({ length: 200 }, (_, k) => Math.floor(((k + 0.5) * sorted.length) / 200));
  return (
    Math.sqrt(sorted.length) *
    Math.max(...ranks.map((rank) => Math.abs(law.cumulative(sorted[rank]) - (rank + 0.5) / sorted.length)))
  );
}

test.each([
  [1, 1, 62.3538, 21.686],
  [Math.sqrt(3), 0.994184, 67.7521, 24.304],
  [2, 0.99175, 70.1352, 25.459],
])("the triangular lattice with the range %f", (rangeInSpacings, spacing, shear, constant) => {
  const { latticeConstant, shearModulus, griffithK } = triangularLattice(lennardJones(around), { rangeInSpacings });
  expectNear(latticeConstant, spacing, 1e-6);
  expectNear(shearModulus, shear, 1e-4);
  expectNear(griffithK * around.sigma ** 1.5, constant, 1e-3);
});

test("samples are seeded, and a longer table starts with the shorter", () => {
  const draw = (count, seed) => sampleLennardJones({ around, spread: 0.1, count, seed }).objects();
  expect(draw(9, 1).slice(0, 4)).toEqual(draw(4, 1));
  expect(draw(4, 2)).not.toEqual(draw(4, 1));
});

test.each([0.3, -20, -4e6])("at τ = %d, the samples follow the laws, and the laws their closed forms", (tau) => {
  const [laws, table] = [lennardJonesLaws({ around, tau }), sampleLennardJones({ around, tau, count: 20_000 })];
  expectNear([laws.epsilon.mean / 2, laws.inverseSigma.mean * around.sigma], [1, 1], 1e-12);
  expectNear(
    [
      (laws.epsilon.deviation / 2) * Math.sqrt(1 - tau),
      laws.inverseSigma.deviation * around.sigma * Math.sqrt(1 - 2 * tau),
    ],
    [1, 1],
    1e-7,
  );
  expect(kolmogorov(table.array("epsilon"), laws.epsilon)).toBeLessThan(1.95);
  expect(kolmogorov(table.array("sigma"), laws.sigma)).toBeLessThan(1.95);
  const law = laws.scaled(3, { epsilon: 1, sigma: -2 });
  const [x, step] = [law.quantile(0.3), 1e-4 * (law.quantile(0.4) - law.quantile(0.3))];
  expectNear((law.cumulative(x + step) - law.cumulative(x - step)) / (2 * step * law.density(x)), 1, 1e-4);
  expect(
    kolmogorov(
      table.objects().map(({ epsilon, sigma }) => 1.5 * epsilon * (around.sigma / sigma) ** 2),
      law,
    ),
  ).toBeLessThan(1.95);
});

test("at τ = 0, ε is exponential", () => {
  const { epsilon } = lennardJonesLaws({ around, spread: 1 });
  expectNear(
    [epsilon.density(3), epsilon.cumulative(3), epsilon.moment(3)],
    [Math.exp(-1.5) / 2, 1 - Math.exp(-1.5), 48],
    1e-12,
  );
});

test("100,000 crystals follow the exact laws", async () => {
  const laws = lennardJonesLaws({ around, tau: -20 });
  const crystals = await sweep(sampleLennardJones({ around, tau: -20, count: 100_000 }), (row) =>
    triangularLattice(lennardJones(row)),
  );
  expect(kolmogorov(crystals.array("latticeConstant"), laws.scaled(1, { sigma: 1 }))).toBeLessThan(1.95);
  expect(kolmogorov(crystals.array("shearModulus"), laws.scaled(62.3538, { epsilon: 1, sigma: -2 }))).toBeLessThan(
    1.95,
  );
  expect(
    kolmogorov(crystals.array("griffithK"), laws.scaled(21.6864 * 2 ** 0.25, { epsilon: 1, sigma: -1.5 })),
  ).toBeLessThan(1.95);
  expect(
    kolmogorov(crystals.array("griffithK"), laws.scaled(22 * 2 ** 0.25, { epsilon: 1, sigma: -1.5 })),
  ).toBeGreaterThan(1.95);
});

test("bad options are refused", () => {
  expect(() => sampleLennardJones({ around, count: 5 })).toThrow("either spread or tau");
  expect(() => sampleLennardJones({ around, tau: 0.5, count: 5 })).toThrow("below 1/2");
  expect(() => sampleLennardJones({ around, spread: 5, count: 5 })).toThrow("fraction");
});
