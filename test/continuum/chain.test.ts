import { expect, test } from "vitest";
import { ChainSystem } from "../../dist/lib/continuum/chain/chain-system.js";
import { atomsOf, elementsOf } from "../../dist/lib/continuum/chain/discretizations.js";
import { cauchyBorn } from "../support/library.ts";
import { expectNear } from "../support/physics.ts";
import { expectExactDerivatives } from "../support/shells.ts";

const { chain, solveChain } = cauchyBorn;
const [A, EA, EI] = [98.135349, 2.06e5 * 144, 2.06e5 * 1728];
const [straight, ring] = [false, true].map((closed) =>
  chain({ bonds: 64, bondLength: A, closed, parameters: { EA, EI } }),
);
const clamped = [{ at: 0, clamp: true }];
const pinched = (by) => [{ at: 0 }, { at: 0.5, displacement: [0, -by] }];

test.each([false, true])("forces and tangents are exact, and a rotation costs nothing (closed: %s)", (closed) => {
  const own = chain({
    bonds: 8,
    bondLength: 1,
    closed,
    bondEnergy: "(1 - exp(2 (A - a)))^2",
    angleEnergy: "k * (1 - cos(gamma))",
    parameters: { k: 0.3 },
  });
  const loads = [{ force: [0.1, -0.2] }, { at: 0.25, force: [0.3, 0.1], moment: 0.4 }];
  for (const body of [atomsOf(own), elementsOf(own, 4, 5, true), elementsOf(own, 4, 5, false)]) {
    const system = new ChainSystem(own, body, { loads });
    expectExactDerivatives(system, 0.05);
    const x = body.start.map((value, k) => value + 0.05 * Math.sin(k * k));
    // A quarter turn; an element's angle is scaled by its length, 2.
    const turned = x.map((value, k) => [-x[k + 1], x[k - 1], value + Math.PI, value][k % body.stride]);
    const [before, after] = [x, turned].map((at) => system.strainEnergy(at.map((value, k) => value - body.start[k])));
    expectNear(after / before, 1, 1e-12);
  }
});

test("an end moment closes the atoms into their polygon", () => {
  const moment = (2 * Math.PI * EI) / (64 * A);
  const run = solveChain(straight, { supports: clamped, loads: [{ at: 1, moment }], steps: 24 });
  expectNear([run.position(1), run.position(0.5)], [0, 0, A, 2000 * Math.cos(Math.PI / 64)], 0.01);
  expectNear(run.reactions.array("moment").at(-1) / moment, -1, 1e-6);
});

test.each([{}, { elements: 64 }])("a small pinch is that of the classical ring (%j)", (mesh) => {
  const force = -solveChain(ring, { ...mesh, supports: pinched(1), steps: 1 })
    .reactions.array("forceY")
    .at(-1);
  expectNear(((Math.PI / 4 - 2 / Math.PI) * force * 1e9) / EI, 1, 0.01);
});

test("sixteen elements lock, and less so with three points", () => {
  const forces = [{}, { elements: 16, gaussPoints: 14 }, { elements: 16, gaussPoints: 3 }].map(
    (mesh) =>
      -solveChain(ring, { ...mesh, supports: pinched(1000), steps: 4 })
        .reactions.array("forceY")
        .at(-1),
  );
  expectNear(forces, [1540.6, 1619.6, 1576.2], 0.06);
});

test("a column buckles at Euler's load", () => {
  const euler = (Math.PI ** 2 * EI) / (2 * 64 * A) ** 2;
  const run = solveChain(straight, {
    elements: 16,
    supports: clamped,
    loads: [{ at: 1, force: [-1.2 * euler, 0] }],
    steps: 4,
    buckling: "watch",
  });
  expectNear(1.2 * run.bucklingLoad, 1, 1e-3);
  expect(run.warnings[0]).toMatch("unstable");
});

test("a singular matrix and bad input are reported", () => {
  const loads = [{ at: 1, moment: 1 }];
  expect(() => solveChain(straight, { elements: 8, rule: "standard", supports: clamped, loads })).toThrow(
    /singular: the standard rule/,
  );
  expect(() => solveChain(straight, { supports: [{ at: 0 }], loads })).toThrow(/singular: the supports/);
  expect(() => solveChain(ring, { supports: [{ at: 0 }, { at: 1 }] })).toThrow("same motion");
  expect(() => solveChain(ring, { supports: [{ at: 0.3 }] })).toThrow("multiple of 1/64");
  expect(() => chain({ bonds: 8, bondLength: 1, parameters: { EA, EI, A: 144 } })).toThrow("A is the bondLength");
  expect(() => chain({ bonds: 8, bondLength: 1 })).toThrow("EA is not known");
});
