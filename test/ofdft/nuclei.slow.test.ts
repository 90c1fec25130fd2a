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

// Taking off the net force changes nothing in F2. At this length, its middle lies just short of a further growing element.
test.each([
  ["F", "H", 2],
  ["F", "F", 2.65],
])("the force between %s and %s at %f bohr is the slope of the energy", (first, second, length) => {
  const molecule = (bohr) => inBohr([first, second], [0, 0, 0], [0, 0, bohr]);
  const [above, below] = [0.01, -0.01].map((step) => evaluate(molecule(length + step), allElectron()).energy);
  const pull = (above - below) / (0.02 * BOHR);
  expectNear(
    evaluate(molecule(length), allElectron()).forces.map(([, , z]) => z),
    [pull, -pull],
    0.01,
  );
});
