import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { bulk, elasticConstants, evaluate, lennardJones, quantum } from "unitcell";
import { scratchFolder } from "../support/needs.ts";

// Heavy and cold, a crystal is a static lattice. The cutoff lies between two shells.
const model = lennardJones({ epsilon: 0.0104, sigma: 3.4, cutoff: 7.05 });
const cold = {
  temperature: 0.05,
  slices: 1,
  action: "primitive",
  cutoff: 7.05,
  tail: false,
  sweeps: 600,
  strain: 0.002,
};
const cubic = bulk("Ar", { lattice: "fcc", a: 5.3, cubic: true }).repeat(2);

/** The slopes of the Cauchy stress of the static lattice. */
function staticSlopes(structure, potential = model) {
  const pairs = [
    [0, 0],
    [1, 1],
    [2, 2],
    [1, 2],
    [0, 2],
    [0, 1],
  ];
  return pairs.map(([a, b]) => {
    const [plus, minus] = [1e-4, -1e-4].map((h) => {
      const F = [
        [1, 0, 0],
        [0, 1, 0],
        [0, 0, 1],
      ];
      F[a][b] += h / 2;
      F[b][a] += h / 2;
      return evaluate(structure.deform(F), potential).stress;
    });
    return plus.map((value, k) => (value - minus[k]) / 2e-4);
  });
}

describe("in the classical, cold limit", () => {
  const folder = scratchFolder();

  test("a turned cubic crystal has the static constants and Cauchy's relation, on any number of workers", async () => {
    const turned = cubic.rotate([1, 2, 3], 40);
    const checkpoint = join(folder.path, "constants.jsonl");
    const found = await quantum.elasticConstants(turned, model, { ...cold, checkpoint });
    staticSlopes(turned).forEach((row, i) =>
      row.forEach((value, j) => expect(Math.abs(found.stiffness[i][j] - value)).toBeLessThan(0.02)),
    );
    expect(Object.keys(found.constants)).toEqual(["C11", "C12", "C44"]);
    expect(Math.abs(found.constants.C44 - staticSlopes(cubic)[3][3])).toBeLessThan(0.02);
    expect(Math.abs(found.cauchyDeviation)).toBeLessThan(0.01);
    expect(readdirSync(folder.path)).toEqual(["constants.jsonl"]);
    expect((await quantum.elasticConstants(turned, model, { ...cold, workers: 1 })).stiffness).toEqual(found.stiffness);
  });

  test("Cauchy's relation holds in any frame", async () => {
    const options = { ...cold, sweeps: 200, equilibration: 100, symmetry: false };
    const found = await quantum.elasticConstants(cubic.rotate([0, 1, 0], 40), model, options);
    expect(Math.abs(found.cauchyDeviation)).toBeLessThan(0.03);
  });

  test("a shell of neighbors at the cutoff, as the fifth is by default, does not change the constants", async () => {
    const options = { ...cold, cutoff: undefined, tail: true, strain: 0.01 };
    const { stiffness } = await quantum.elasticConstants(cubic, model, options);
    const whole = staticSlopes(bulk("Ar", { a: 5.3 }), lennardJones({ epsilon: 0.0104, sigma: 3.4, cutoff: 40 }));
    whole.forEach((row, i) => row.forEach((value, j) => expect(Math.abs(stiffness[i][j] - value)).toBeLessThan(0.04)));
  });

  test("hcp takes four strained runs, and has the constants with the inner shift", async () => {
    const hcp = bulk("Ar", { lattice: "hcp", a: 3.79, c: 3.79 * Math.sqrt(8 / 3) });
    const short = { cutoff: 5.7 };
    const found = await quantum.elasticConstants(hcp.repeat([3, 3, 2]), model, { ...cold, ...short });
    expect([...new Set(found.slopes.array("strain"))]).toEqual(["xx + yz", "zz + xy"]);
    const [{ stiffness }, P] = [
      elasticConstants(hcp, lennardJones({ epsilon: 0.0104, sigma: 3.4, ...short })),
      found.unstrained.pressure,
    ];
    expect(Math.abs(P)).toBeLessThan(0.02);
    for (const [i, j] of [
      [0, 0],
      [0, 1],
      [0, 2],
      [2, 2],
      [3, 3],
    ])
      expect(Math.abs(found.stiffness[i][j] - stiffness[i][j])).toBeLessThan(0.02 + Math.abs(P));
  });

  test("a scan has the static pressure and bulk modulus, by P(V) and from the constants", async () => {
    const volume = cubic.volume / 32;
    const volumes = [1.005, 1, 0.995].map((share) => share * volume);
    const { table, tensors } = await quantum.volumeScan(cubic, model, { ...cold, volumes, elastic: true });
    const [[C11, C12], middle] = [staticSlopes(cubic)[0], table.object(1)];
    expect(middle.volume).toBeCloseTo(volume, 10);
    expect(middle.pressure).toBeCloseTo(-evaluate(cubic, model).stress[0], 3);
    for (const found of [middle.bulkModulus, tensors[1].hill.bulkModulus])
      expect(Math.abs(found - (C11 + 2 * C12) / 3)).toBeLessThan(0.02);
    expect(middle.C11).toBe(tensors[1].constants.C11);
  });
});

test("a target error holds for every constant", async () => {
  const found = await quantum.elasticConstants(cubic, model, {
    temperature: 20,
    slices: 2,
    action: "primitive",
    targetError: 0.03,
  });
  expect(Math.max(...found.errors.flat())).toBeLessThan(0.03);
  expect(Math.max(...found.errors.flat())).toBeGreaterThan(0.005);
});

test("wrong options are refused before any run", async () => {
  await expect(quantum.elasticConstants(cubic, model, { temperature: 10, strain: 2 })).rejects.toThrow(/fraction/);
  await expect(quantum.volumeScan(cubic, model, { temperature: 10 })).rejects.toThrow(/either volumes/);
  await expect(quantum.volumeScan(cubic, model, { temperature: 10, volumes: [30, 30] })).rejects.toThrow(
    /different volumes/,
  );
});
