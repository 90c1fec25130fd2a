import { expect, test } from "vitest";
import { allElectron, atom, hartrees, inBohr } from "../support/electrons.ts";
import { BOHR, evaluate, groundState, HARTREE } from "../support/library.ts";
import { expectNear } from "../support/physics.ts";

test.each([
  ["Fe", 1 / 5],
  ["Xe", 1 / 5],
  ["Au", 1],
])("%s with lambda = %f is within 3 mHa of the radial solver", (element, lambda) => {
  const { energy, iterations } = groundState(atom(element), allElectron({ lambda }));
  expectNear(energy / HARTREE, hartrees(atom(element), allElectron({ lambda, discretization: "radial" })), 3e-3);
  expect(iterations).toBeLessThan(60);
});

test("the force on a heavy nucleus beside a light one is the slope of the energy", () => {
  const molecule = (bohr) => inBohr(["F", "H"], [0, 0, 0], [0, 0, bohr]);
  const [above, below] = [2.01, 1.99].map((bohr) => evaluate(molecule(bohr), allElectron()).energy);
  const pull = (above - below) / (0.02 * BOHR);
  expectNear(
    evaluate(molecule(2), allElectron()).forces.map(([, , z]) => z),
    [pull, -pull],
    0.01,
  );
});
