// Why the motion is split in the atoms' own masses by default: in the weighted ones, the fine motion grows.
import { expect, test } from "vitest";
import { layoutOf } from "../../../dist/lib/coupling/bridging/model/layout.js";
import { SheetForces } from "../../../dist/lib/coupling/bridging/model/sheet-forces.js";
import { Overlap } from "../../../dist/lib/coupling/bridging/motion/overlap.js";
import { generalEigen } from "../../../dist/lib/numerics/dense.js";
import { bridging, builtinPotential, monolayer } from "../../support/library.ts";

const model = builtinPotential("lindsay-broido");
const sheet = bridging.problem(monolayer("graphene"), model, {
  size: 40,
  elements: 5,
  patch: { x: [16, 24], y: [16, 24] },
});

/** The greatest rate in 1/fs at which a vibration of the fine motion and the patch grows, in the plane, with the nodes at rest. */
function growthRate(isSplitWeighted) {
  const layout = layoutOf("test", sheet.definition, "three-layer", 2);
  const overlap = new Overlap(layout, { mesoSize: 4.2, isSplitWeighted, isConsistent: false, damping: 0, gapTime: 50 });
  const forces = new SheetForces("test", sheet.definition, layout, model);
  const unknowns = [...Array(3 * layout.atomCount).keys()].filter((k) => k % 3 < 2);
  const accelerations = (unknown, step) => {
    const moves = new Float64Array(layout.mobility.length).fill(step, unknown, unknown + 1);
    const [weighted, plain] = [new Float64Array(moves.length), new Float64Array(3 * layout.atomCount)];
    overlap.finePart(moves.slice(), moves);
    forces.compute(moves, weighted, plain);
    const own = plain.map((force, k) => force * layout.mobility[k] * layout.weights[Math.floor(k / 3)]);
    overlap.finePart(own.slice(), own);
    return own;
  };
  const { real, imaginary } = generalEigen(
    unknowns.map((unknown) => {
      const [plus, minus] = [1e-5, -1e-5].map((step) => accelerations(unknown, step));
      return unknowns.map((k) => (minus[k] - plus[k]) / 2e-5);
    }),
  );
  return Math.max(
    ...real.map((squared, k) => (squared > 1e-6 ? Math.abs(imaginary[k]) / (2 * Math.sqrt(squared)) : 0)),
  );
}

test("the weighted split has vibrations that grow, and the plain one has none", () => {
  expect(growthRate(true)).toBeGreaterThan(5e-4);
  expect(growthRate(false)).toBeLessThan(1e-8);
});

test("without thermostats, the weighted split heats the sheet, and the plain one does not", () => {
  const options = { duration: 1500, timestep: 0.35, thermostat: "none", multipliers: "consistent", damping: 0 };
  const [weighted, plain] = ["weighted", "plain"].map((split) => bridging.equilibrate(sheet, { ...options, split }));
  expect(weighted.energyDrift).toBeGreaterThan(5);
  expect(Math.abs(plain.energyDrift)).toBeLessThan(0.5);
});
