import { expect, test } from "vitest";
import { bulk, elasticConstants, elasticTensor, lennardJones, relax } from "../support/library.ts";
import { expectNear } from "../support/physics.ts";

const cubic = (c11, c12, c44) =>
  [0, 1, 2, 3, 4, 5].map((i) =>
    [0, 1, 2, 3, 4, 5].map((j) => (i === j ? (i < 3 ? c11 : c44) : i < 3 && j < 3 ? c12 : 0)),
  );

test("the averages and Young's modulus of a cubic tensor", () => {
  const { voigt, reuss, hill, youngModulus, stable } = elasticTensor(cubic(200, 100, 80));
  expectNear(
    [hill.bulkModulus, voigt.shearModulus, reuss.shearModulus, hill.shearModulus, hill.youngModulus],
    [133.333, 68, 64.516, 66.258, 170.527],
    1e-3,
  );
  expectNear(hill.poissonRatio, 0.28684, 1e-5);
  // E100 = (C11 − C12)(C11 + 2C12)/(C11 + C12), and 1/E111 = 1/9K + 1/3C44.
  expectNear([youngModulus([2, 0, 0]), youngModulus([1, 1, 1])], [400 / 3, 200], 1e-9);
  expect([stable, elasticTensor(cubic(100, 120, 50)).stable]).toEqual([true, false]);
  expect(() => elasticTensor(cubic(200, 100, 80).with(1, [0, 200, 100, 0, 0, 0]))).toThrow("C12 is 100 and C21 is 0");
});

test.each(["stress", "energy"])("by %s, nearest-neighbor springs give C11 = 2 C12 = 2 C44 = 2k/a", (method) => {
  const model = lennardJones({ epsilon: 0.01, sigma: 3, cutoff: 4 });
  const a = 3 * 2 ** (2 / 3);
  const c44 = (160.2176634 * (72 * 0.01)) / ((a * a) / 2) / a;
  const tensor = elasticConstants(bulk("Ar", { a }), model, { method });
  expectNear(tensor.stiffness, cubic(2 * c44, c44, c44), 1e-3);
  expect(tensor.warnings).toEqual([]);
  expect(elasticConstants(bulk("Ar", { a: 0.98 * a }), model, { method }).warnings).toEqual([
    expect.stringContaining("under a stress"),
  ]);
});

test("in hcp the atoms relax, which softens C66 and keeps it (C11 − C12)/2", () => {
  const model = lennardJones({ epsilon: 0.1, sigma: 2.85 });
  const { structure } = relax(bulk("Mg"), model, { relaxCell: true });
  const [relaxed, clamped] = [true, false].map(
    (relaxAtoms) => elasticConstants(structure, model, { relaxAtoms }).stiffness,
  );
  expectNear(relaxed[5][5], (relaxed[0][0] - relaxed[0][1]) / 2, 0.02);
  expect(relaxed[5][5]).toBeLessThan(0.97 * clamped[5][5]);
  expectNear(elasticConstants(structure, model, { method: "energy" }).stiffness, relaxed, 0.05);
});
