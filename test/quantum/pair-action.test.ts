import { describe, expect, test } from "vitest";
import { BOLTZMANN, builtinPotential, lennardJones, pairPotential, quantum } from "unitcell";
import { Random } from "../../lib/numerics/random.ts";
import { HBAR_SQUARED, harmonic, stepOf } from "../support/quantum.ts";

const aziz = builtinPotential("aziz-1995");

describe("the pair action of helium at 1/τ = 40 K", () => {
  const action = quantum.pairAction(aziz, { element: "He", temperature: 1, slices: 40, cutoff: 8 });

  test("has the values of separate code", () => {
    [4.877, 0.7843, -0.1288, -0.1539, -0.0797].forEach((value, k) =>
      expect(action.diagonal(2 + k / 2)).toBeCloseTo(value, k ? 4 : 2),
    );
    expect(Math.abs(action.value(...stepOf(3, 3, 1)) + 0.1105)).toBeLessThan(0.003);
    expect(Math.abs(action.value(...stepOf(2.75, 3.25, 1)) + 0.0777)).toBeLessThan(0.003);
    expect(action.warnings).toEqual([]);
  });

  test("gives the second virial coefficient at 40 K", () => {
    const whole = quantum.pairAction(aziz, { element: "He", temperature: 40, cutoff: 8 });
    let integral = 0;
    for (let r = 0.005; r < 100; r += 0.01) integral += 0.01 * r * r * (1 - Math.exp(-whole.diagonal(r)));
    expect(2 * Math.PI * 0.602214 * integral).toBeCloseTo(7.06, 1);
  });
});

test("no potential, no action", () => {
  const action = quantum.pairAction(pairPotential({ energy: () => 0, cutoff: 8 }), { element: "He", temperature: 40 });
  expect(action.value(...stepOf(2, 2.5, 1))).toBe(0);
});

test.each([
  [[4, 4], 40],
  [[3, 20], 40],
  [[40, 40], 60],
])("a spring between the masses %j has Mehler's density matrix", (mass, temperature) => {
  const [stiffness, tau] = [0.002, 1 / (BOLTZMANN * temperature)];
  const action = quantum.pairAction(harmonic(stiffness), { element: "He", mass, temperature, cutoff: 6 });
  const square = HBAR_SQUARED * tau * (1 / mass[0] + 1 / mass[1]);
  const w = Math.sqrt(stiffness * tau * square);
  for (const r of [1, 2, 3.5])
    for (const [z, t] of [
      [0, 0],
      [0, 1.5],
      [1, 2],
    ].map((pair) => pair.map((x) => x * Math.sqrt(square)))) {
      const exact =
        1.5 * Math.log(Math.sinh(w) / w) +
        (w * Math.tanh(w / 2) * (r * r + (r + z) ** 2) + t * t * (w / Math.sinh(w) - 1)) / (2 * square);
      expect(Math.abs(action.value(...stepOf(r, r + z, t)) - exact)).toBeLessThan(5e-4);
    }
});

test("a heavy atom's action has the expansion of Wigner and Kirkwood", () => {
  const argon = lennardJones({ epsilon: 0.0104, sigma: 3.4 });
  const tau = 1 / (BOLTZMANN * 300);
  const action = quantum.pairAction(argon, { element: "Ar", temperature: 300 });
  const [{ energy, slope, curvature }, square] = [argon.pairFunction(), (2 * HBAR_SQUARED * tau) / 39.948];
  for (const r of [3.1, 3.3, 3.5]) {
    const correction = (square / 12) * (tau * (curvature(r) + (2 * slope(r)) / r) - (tau * slope(r)) ** 2 / 2);
    expect(Math.abs((action.diagonal(r) - tau * energy(r)) / correction - 1)).toBeLessThan(0.05);
  }
});

test("refuses what it cannot tabulate", () => {
  const options = { element: "He", temperature: 40 };
  expect(() => quantum.pairAction(builtinPotential("ercolessi-adams"), options)).toThrow(/no pair potential/);
  expect(() => quantum.pairAction(pairPotential({ energy: (r) => -1 / r ** 6, cutoff: 8 }), options)).toThrow(
    /repulsive core/,
  );
  expect(() => quantum.pairAction(aziz, { ...options, temperature: 1e-3 })).toThrow(/more slices/);
  expect(() => quantum.pairAction(aziz, { ...options, element: "Qq" })).toThrow(/Give its mass/);
});

test("a step that is too long for the cutoff is refused, and does not get the primitive action", () => {
  expect(() => quantum.pairAction(aziz, { element: "He", temperature: 0.5, cutoff: 8 })).toThrow(/longer cutoff/);
});

test.each([40, 10])("a wall is felt beyond its end at %i K, as Feynman and Kac's free paths say", (temperature) => {
  const energy = (r) => (r < 3 ? 0.01 * (3 - r) ** 2 : 0);
  const action = quantum.pairAction(pairPotential({ energy, cutoff: 10 }), { element: "He", temperature });
  const [tau, steps, count, random] = [1 / (BOLTZMANN * temperature), 32, 5000, new Random(1)];
  const [square, normal] = [(2 * HBAR_SQUARED * tau) / 4.002602 / steps, new Float64Array(3)];
  let weight = 0;
  for (let path = 0; path < count; path++) {
    let [away, sum] = [[0, 0, 0], 0];
    for (let left = steps; left > 1; left--) {
      random.fillNormal(normal);
      away = away.map((x, axis) => x * (1 - 1 / left) + Math.sqrt(square * (1 - 1 / left)) * normal[axis]);
      sum += energy(Math.hypot(3.1 + away[0], away[1], away[2]));
    }
    weight += Math.exp((-tau * sum) / steps) / count;
  }
  expect(Math.abs(action.diagonal(3.1) / -Math.log(weight) - 1)).toBeLessThan(0.08);
});
