import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { evaluate } from "./library.ts";
import { sample } from "./needs.ts";

/** Expects numbers, or nested lists of them, to agree within an absolute tolerance. */
export function expectNear(actual, expected, tolerance: number, label = "") {
  const [found, wanted] = [actual, expected].map((values) => [values].flat(3));
  expect(found.length, label).toBe(wanted.length);
  found.forEach((value, k) =>
    expect(Math.abs(value - wanted[k]), `${label} [${k}]: ${value} against ${wanted[k]}`).toBeLessThanOrEqual(
      tolerance,
    ),
  );
}

/** The entries of the samples' expected.json whose path matches. */
export const expectedOf = (pattern: RegExp) =>
  Object.entries(JSON.parse(readFileSync(sample("expected.json"), "utf8"))).filter(([path]) => pattern.test(path));

/** The displacement by which the samples' reference values were made. */
export const rippled = (structure, size = 0.05) =>
  structure.with({
    positions: structure.positions.map(([x, y, z]) => [
      x + size * Math.sin(x + 2 * y + 3 * z),
      y + size * Math.sin(2 * x + 3 * y + z + 1),
      z + size * Math.sin(3 * x + y + 2 * z + 2),
    ]),
  });

const energyAt = (calculator, { data }) => calculator.compute(data, "forces").energy;

/** The force on one atom, by central differences of the energy on one discretization. */
export function differencedForce(structure, model, atom: number, step = 1e-5) {
  const calculator = model.prepare(structure);
  energyAt(calculator, structure);
  const moved = (k, by) =>
    structure.with({
      positions: structure.positions.with(atom, structure.positions[atom].with(k, structure.positions[atom][k] + by)),
    });
  return [0, 1, 2].map(
    (k) => (energyAt(calculator, moved(k, -step)) - energyAt(calculator, moved(k, step))) / (2 * step),
  );
}

/** Components of the stress in GPa, likewise. */
export function differencedStress(structure, model, components = [0, 1, 2, 3, 4, 5], step = 1e-5) {
  const calculator = model.prepare(structure);
  energyAt(calculator, structure);
  return components.map((component) => {
    const [a, b] = [
      [0, 0],
      [1, 1],
      [2, 2],
      [1, 2],
      [0, 2],
      [0, 1],
    ][component];
    const strained = (by) =>
      structure.deform(
        [0, 1, 2].map((i) =>
          [0, 1, 2].map((j) => +(i === j) + (by * (+(i === a && j === b) + +(i === b && j === a))) / 2),
        ),
      );
    return (
      (160.2176634 * (energyAt(calculator, strained(step)) - energyAt(calculator, strained(-step)))) /
      (2 * step * structure.volume)
    );
  });
}

export function expectConsistentDerivatives(
  structure,
  model,
  forceTolerance: number,
  stressTolerance: number,
  step?: number,
) {
  const { forces, stress, maxForce } = evaluate(structure, model);
  expect(maxForce).toBeGreaterThan(20 * forceTolerance);
  expectNear(forces[0], differencedForce(structure, model, 0, step), forceTolerance, "force");
  expectNear(stress, differencedStress(structure, model, undefined, step), stressTolerance, "stress");
}
