import fc from "fast-check";
import { expect, test } from "vitest";
import { minimizeFire } from "../../lib/numerics/fire.ts";
import { minimizeNewton, solveNewton } from "../../lib/numerics/newton.ts";
import { Random } from "../../lib/numerics/random.ts";
import { conjugateGradient } from "../../lib/numerics/sparse/conjugate-gradient.ts";
import { lowestEigenpairs } from "../../lib/numerics/sparse/lowest-eigenvalues.ts";
import { multigrid } from "../../lib/numerics/sparse/multigrid.ts";
import { assemble, multiply } from "../../lib/numerics/sparse/sparse-matrix.ts";
import { SparseSolver } from "../../lib/numerics/sparse/sparse-solver.ts";
import { symmetricSubstitution } from "../../lib/numerics/sparse/symmetric-substitution.ts";
import { expectNear } from "../support/physics.ts";

/** The five-point Laplacian on an n × n grid with walls, and its eigenvalues. */
const laplacian = (n) =>
  assemble(n * n, (add) => {
    for (let k = 0; k < n * n; k++) {
      add(k, k, 4);
      for (const other of [k % n > 0 ? k - 1 : -1, k - n].filter((index) => index >= 0)) {
        add(k, other, -1);
        add(other, k, -1);
      }
    }
  });
const spectrum = (n) =>
  Array.from(
    { length: n * n },
    (_, k) =>
      4 -
      2 * Math.cos((Math.PI * ((k % n) + 1)) / (n + 1)) -
      2 * Math.cos((Math.PI * (Math.floor(k / n) + 1)) / (n + 1)),
  ).sort((a, b) => a - b);
const wave = (size) => new Float64Array(size).map((_, k) => Math.sin(k * k));
const dense = (rows) =>
  assemble(rows.length, (add) => rows.forEach((row, i) => row.forEach((value, j) => add(i, j, value))));

test("one order serves several factorizations, keeps the fill low, and counts negative eigenvalues", () => {
  const [matrix, x] = [laplacian(100), wave(10_000)];
  const solver = new SparseSolver(matrix);
  // The band of the natural order holds a million entries.
  expect(solver.factorSize).toBeLessThan(300_000);
  for (const shift of [0, -0.05]) {
    const factors = solver.factorize(matrix, true, shift);
    expectNear([...factors.solve(multiply(matrix, x).map((value, k) => value + shift * x[k]))], [...x], 1e-8);
    expect(factors.negativeCount).toBe(spectrum(100).filter((value) => value + shift < 0).length);
  }
  expect(() => solver.factorize(laplacian(3), true)).toThrow("pattern");
});

test("any nonsymmetric system is solved, with zeros on its diagonal, in pieces, or with a full border", () => {
  const property = fc.property(fc.integer({ min: 1, max: 200 }), fc.nat(), fc.boolean(), (size, seed, hasBorder) => {
    const matrix = assemble(size, (add) => {
      const random = new Random(seed);
      for (let row = 0; row < size; row++) {
        add(row, (row ^ 1) < size ? row ^ 1 : row, 5);
        if (random.uniform() < 0.7) add(row, Math.floor(size * random.uniform()), random.normal());
        if (hasBorder)
          [
            [row, size - 1],
            [size - 1, row],
          ].forEach(([i, j]) => add(i, j, 0.2 * random.normal()));
      }
    });
    const x = wave(size);
    expectNear([...new SparseSolver(matrix).factorize(matrix, false).solve(multiply(matrix, x))], [...x], 1e-7);
  });
  fc.assert(property, { seed: 5, numRuns: 60 });
  const singular = dense([
    [1, 2],
    [2, 4],
  ]);
  expect(() => new SparseSolver(singular).factorize(singular, false).solve(Float64Array.of(1, 0))).toThrow("singular");
});

test("multigrid makes conjugate gradients many times shorter", () => {
  const [matrix, x] = [laplacian(150), wave(22_500)];
  const cycle = multigrid(matrix);
  const [plain, helped] = [undefined, (vector) => vector.set(cycle(vector))].map((precondition) =>
    conjugateGradient((vector, out) => multiply(matrix, vector, out), multiply(matrix, x), {
      tolerance: 1e-11,
      maxSteps: 2000,
      precondition,
    }),
  );
  expectNear([...helped.x], [...x], 1e-6);
  expect([plain.outcome, 8 * helped.steps < plain.steps]).toEqual(["converged", true]);
});

test("a W-cycle needs fewer steps than a V-cycle", () => {
  const [matrix, x] = [laplacian(200), wave(40_000)];
  const [once, twice] = [multigrid(matrix), multigrid(matrix, [], true)].map((cycle) =>
    conjugateGradient((vector, out) => multiply(matrix, vector, out), multiply(matrix, x), {
      tolerance: 1e-11,
      maxSteps: 200,
      precondition: (vector) => vector.set(cycle(vector)),
    }),
  );
  expectNear([...twice.x], [...x], 1e-6);
  expect(twice.steps).toBeLessThan(once.steps);
});

test("the lowest eigenvalues, repeated and negative ones among them", () => {
  const matrix = laplacian(40);
  const lowered = { ...matrix, values: matrix.values.map((value) => (value === 4 ? 3.9 : value)) };
  expectNear(
    lowestEigenpairs(lowered, 10).values,
    spectrum(40)
      .slice(0, 10)
      .map((value) => value - 0.1),
    1e-10,
  );
});

test("Newton's line search reaches a root from where plain Newton diverges", () => {
  const equations = {
    evaluate: ([x, y], residual) => residual.set([Math.atan(x - 1), y - x * x]),
    jacobian: ([x]) =>
      dense([
        [1 / (1 + (x - 1) ** 2), 0],
        [-2 * x, 1],
      ]),
  };
  const x = Float64Array.of(4, 16);
  expect(solveNewton(equations, x, { tolerance: 1e-12, maxSteps: 200 }).outcome).toBe("converged");
  expectNear([...x], [1, 1], 1e-11);
  expect(solveNewton(equations, Float64Array.of(4, 16), { tolerance: 1e-12, maxSteps: 1 }).outcome).toBe("maxSteps");
});

test.each([minimizeNewton, minimizeFire])("%o goes from near a saddle to a minimum", (minimize) => {
  const energy = {
    evaluate: ([x, y], gradient) => (gradient.set([4 * x * (x * x - 1), 2 * y]), (x * x - 1) ** 2 + y * y),
    hessian: ([x]) =>
      dense([
        [12 * x * x - 4, 0],
        [0, 2],
      ]),
  };
  const { x, outcome } = minimize(energy, Float64Array.of(0.01, 1), {
    maxSteps: 500,
    maxChange: 0.5,
    initialScale: 0.05,
    isConverged: ({ gradient }) => Math.hypot(...gradient) < 1e-9,
  });
  expect(outcome).toBe("converged");
  expectNear([...x], [1, 0], 1e-8);
});

test("symmetric factors give the same solution in batches, and when two take turns", () => {
  // L = [[1, 0, 0], [2, 1, 0], [3, 4, 1]] and D = diag(5, −6, 7), as a front of one pivot and a front of two.
  const storage = Float64Array.of(0, 2, 3, 5, 0, 0, 4, 0, -6, 7);
  const fronts = () => [
    { unknowns: Int32Array.of(0, 1, 2), pivotCount: 1 },
    { unknowns: Int32Array.of(1, 2), pivotCount: 2 },
  ];
  const b = multiply(
    dense([
      [5, 10, 15],
      [10, 14, 6],
      [15, 6, -44],
    ]),
    Float64Array.of(1, -2, 3),
  );
  const solvers = [symmetricSubstitution(fronts(), storage), symmetricSubstitution(fronts(), storage, 1)];
  for (const k of [0, 0, 1, 1, 0]) expectNear([...solvers[k](b)], [1, -2, 3], 1e-12);
  const solver = new SparseSolver(laplacian(9));
  const [x, shifts] = [wave(81), [0, 1]];
  const factors = shifts.map((shift) => solver.factorize(laplacian(9), true, shift));
  for (const k of [0, 1, 1, 0]) {
    const product = multiply(laplacian(9), x).map((value, i) => value + shifts[k] * x[i]);
    expectNear([...factors[k].solveRoughly(product)], [...x], 1e-12);
  }
});
