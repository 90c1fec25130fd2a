import { describe, expect, test } from "vitest";
import { mirrorBlocks, mirrorOf } from "../../dist/lib/coupling/qc/analysis/mirror.js";
import { singularValues } from "../../dist/lib/numerics/dense.js";
import { linspace, qc } from "../support/library.ts";
import { expectNear } from "../support/physics.ts";

describe("the error indicator of springs under a cosine load", () => {
  const [N, h, height] = [64, 8, 0.01];
  const meshOf = (second) => {
    const nearest = [1, 3].map((spring, kind) => ({ from: [kind], step: [1], spring }));
    const network = qc.bondNetwork([...nearest, { step: [2], spring: second }], { period: [2] });
    const bodyForce = ([x]) => [height * Math.cos((2 * Math.PI * x) / N)];
    const problem = qc.problem(qc.chain(), network, { cells: [[0, N]], periodic: true, bodyForce });
    return qc.gridMesh(problem, [linspace(0, N, N / h + 1).map(Math.round)]);
  };
  const indicatorOf = (second, rule) => qc.errorIndicator(qc.solve(meshOf(second), rule, { forceTolerance: 1e-12 }));
  // The modulus is the harmonic mean and the second springs. A hat function sums the cosine to Fejér's kernel.
  const [modulus, margin] = [1.5 - 4 * 0.02, 1 / 2 - 4 * 0.02];
  const kernel = (Math.sin((Math.PI * h) / N) / Math.sin(Math.PI / N)) ** 2 / h;

  test("each term has its closed form, element by element", () => {
    const found = indicatorOf(-0.02, qc.homogenized({ loads: "exact" }));
    expectNear(
      [found.stabilityMargin, found.jump, found.loadTerm, found.summationTerm],
      [margin, (height * kernel) / modulus, ((h - 1) * height) / (margin / 2), 0],
      1e-10,
    );
    const atNode = (node) => (height * kernel * Math.abs(Math.cos((2 * Math.PI * node * h) / N))) / modulus;
    expectNear(
      [...found.table.orderby("x").array("jump")],
      Array.from({ length: N / h }, (_, k) => Math.max(atNode(k), atNode(k + 1))),
      1e-10,
    );
    expect(found.warnings).toEqual([]);
  });

  test("a load that is lumped on the nodes has a summation term", () => {
    const lumped = qc.rule("lumped", (mesh, terms) => {
      for (let element = 0; element < mesh.elementCount; element++) terms.homogenized(element);
      terms.loadsOn((visit) => {
        for (let node = 0; node < mesh.nodeCount; node++) visit(mesh.siteOf(node), h);
      });
    });
    // The running sum of cos(2πk/8) swings by ½ cot(π/8) about its middle.
    const stress = (height * (h - kernel)) / (2 * Math.tan(Math.PI / 8));
    expectNear(indicatorOf(-0.02, lumped).summationTerm, stress / (margin / 2), 1e-12);
  });

  test("it warns where the nearest bonds do not dominate", () => {
    const { stabilityMargin, loadTerm, warnings } = indicatorOf(0.2, qc.homogenized());
    expectNear(stabilityMargin, 1 / 2 - 4 * 0.2, 1e-12);
    expect([loadTerm, warnings]).toEqual([NaN, [expect.stringContaining("do not dominate")]]);
  });
});

test.each([
  ["through an atom", [-1, 0, 1, 2, 3], 2],
  ["through a bond", [1, 2, 3, 4], 2],
  ["nowhere", [-5, -4, -3, 2, 3, 4, 5, 6], 1],
])("a chain with a mirror %s has the trace and the norm of its whole matrix", (_, atoms, blockCount) => {
  const springs = qc.bondNetwork([1, -0.1].map((spring, k) => ({ step: [k + 1], spring })));
  const mesh = qc.gridMesh(qc.problem(qc.chain(), springs, { cells: [24], periodic: true }), [
    linspace(-12, 12, 25).map(Math.round),
  ]);
  const operator = qc.linearize(mesh, qc.forceBased({ atomistic: ([x]) => atoms.includes(Math.round(x)) }));
  expect(mirrorBlocks(operator.matrix, mirrorOf(operator.matrix)).length).toBe(blockCount);
  expectNear(
    operator.spectrum().real.reduce((sum, value) => sum + value),
    atoms.length * 2 * 0.9 + (24 - atoms.length) * 2 * 0.6,
    1e-11,
  );
  expectNear(operator.inverseNorm("energy"), singularValues(operator.stressResponse())[0], 1e-11);
});
