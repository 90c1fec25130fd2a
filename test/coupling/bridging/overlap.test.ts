import { describe, expect, test } from "vitest";
import { ACCELERATION_UNIT } from "../../../dist/lib/core/constants.js";
import { layoutOf } from "../../../dist/lib/coupling/bridging/model/layout.js";
import { correct, growthAt, MOST_PHASE, newGear, predict } from "../../../dist/lib/coupling/bridging/motion/gear.js";
import { Overlap } from "../../../dist/lib/coupling/bridging/motion/overlap.js";
import { maxAbs } from "../../../dist/lib/numerics/arrays.js";
import { Random } from "../../../dist/lib/numerics/random.js";
import { bridging, builtinPotential, monolayer } from "../../support/library.ts";
import { tableOneLaw } from "./sheets.ts";

const sheet = bridging.problem(monolayer("graphene"), builtinPotential("airebo"), { size: 72, law: tableOneLaw });
const layout = layoutOf("test", sheet.definition, "three-layer", 3);
const { overlapCount, atomCount, nodeCount, masses, points } = layout;
const noise = (size, seed) => new Random(seed).fillNormal(new Float64Array(size));
const gapOf = (a, b) => maxAbs(a.map((value, k) => value - b[k]));
const USUAL = { mesoSize: 4.2, isConsistent: false, isSplitWeighted: false, damping: 0, gapTime: 50 };

test("the weighted masses add up to the sheet's", () => {
  const atoms = layoutOf("test", sheet.definition, "atoms", 3).atomCount;
  expect([atoms, layout.elements.length]).toEqual([30 * 17 * 4, 32]);
  for (const own of [layout, layoutOf("test", sheet.definition, "elements", 3)]) {
    const mass = own.masses.subarray(0, own.atomCount + own.nodeCount).reduce((sum, value) => sum + value);
    expect(Math.abs((mass * ACCELERATION_UNIT) / (12.011 * atoms) - 1)).toBeLessThan(1e-3);
  }
});

describe.each([false, true])("the split; weighted: %s", (isSplitWeighted) => {
  const overlap = new Overlap(layout, { ...USUAL, isSplitWeighted });
  const through = (projector, field) => {
    const out = new Float64Array(field.length);
    projector.project(field, out, 3);
    return out;
  };
  const field = noise(3 * overlapCount, 1);

  test("P² = P, and P keeps linear fields and those of the elements", () => {
    const [mechanical, coarse] = [through(overlap.meso, field), through(overlap.coarse, field)];
    expect(gapOf(mechanical, field)).toBeGreaterThan(1);
    expect(gapOf(through(overlap.meso, mechanical), mechanical)).toBeLessThan(1e-9);
    expect(gapOf(through(overlap.meso, coarse), coarse)).toBeLessThan(1e-9);
    const linear = field.map((_, k) => 1 + 0.1 * (k % 3) * points[k - (k % 3)] - 0.05 * points[k - (k % 3) + 1]);
    for (const projector of [overlap.meso, overlap.coarse])
      expect(gapOf(through(projector, linear), linear)).toBeLessThan(1e-8);
  });

  test("the three parts add up, and the fine one has the freedom that the meso nodes leave", () => {
    const [mechanical, fine] = [through(overlap.meso, field), new Float64Array(field.length)];
    const coarse = through(overlap.coarse, mechanical);
    overlap.finePart(field, fine);
    expect(
      maxAbs(
        through(
          overlap.coarse,
          mechanical.map((value, k) => value - coarse[k]),
        ),
      ),
    ).toBeLessThan(1e-9);
    expect(maxAbs(through(overlap.meso, fine))).toBeLessThan(1e-9);
    expect(
      gapOf(
        fine.map((value, k) => value + mechanical[k]),
        field,
      ),
    ).toBeLessThan(1e-12);
    expect(overlap.meso.freedoms().reduce((sum, value) => sum + value)).toBeCloseTo(
      overlapCount - (13 ** 2 - 5 ** 2),
      6,
    );
  });
});

test.each([{}, { isSplitWeighted: true }, { isConsistent: true }, { mesoSize: undefined }])(
  "the multipliers add no momentum: %j",
  (settings) => {
    const size = 3 * masses.length;
    const gear = newGear(2 * size).map((part, g) => noise(part.length, g + 1));
    const before = gear[0].slice();
    new Overlap(layout, { ...USUAL, ...settings }).constrain(gear, 0.25, new Float64Array(size));
    for (let axis = 0; axis < 3; axis++) {
      const impulses = masses
        .slice(0, atomCount + nodeCount)
        .map((mass, row) => mass * (gear[0][size + 3 * row + axis] - before[size + 3 * row + axis]));
      expect(maxAbs(impulses)).toBeGreaterThan(100);
      expect(Math.abs(impulses.reduce((sum, value) => sum + value))).toBeLessThan(1e-6);
    }
  },
);

test("Gear's method is of the fifth order, and blows up a little above the limit that is kept", () => {
  function oscillate(phase, steps) {
    const gear = newGear(2);
    // prettier-ignore
    [[1, 0], [0, -1], [-1 / 2, 0], [0, 1 / 6], [1 / 24, 0]].forEach((terms, g) => gear[g].set(terms.map((x) => x * phase ** g)));
    for (let step = 0; step < steps; step++) {
      predict(gear);
      correct(gear, Float64Array.of(gear[0][1], -gear[0][0]), phase);
    }
    return Math.hypot(gear[0][0] - Math.cos(phase * steps), gear[0][1] + Math.sin(phase * steps));
  }
  expect(Math.log2(oscillate(0.1, 1000) / oscillate(0.05, 2000))).toBeCloseTo(5, 0);
  expect(oscillate(MOST_PHASE, 2000)).toBeLessThan(0.05);
  expect(oscillate(0.1, 2000) / ((2000 * growthAt(0.1)) / 2)).toBeCloseTo(1, 0);
  expect(oscillate(0.24, 2000)).toBeGreaterThan(1e6);
});
