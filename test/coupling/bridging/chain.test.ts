// The coupling on a chain with m = k = a = 1: 300 free atoms, an overlap of 40, and elements of 10.
import { expect, test } from "vitest";
import { ACCELERATION_UNIT, BOLTZMANN } from "../../../dist/lib/core/constants.js";
import { interpolate, spread } from "../../../dist/lib/coupling/bridging/model/grid.js";
import { layoutOf } from "../../../dist/lib/coupling/bridging/model/layout.js";
import { Motion } from "../../../dist/lib/coupling/bridging/motion/motion.js";
import { meanOf } from "../../../dist/lib/numerics/arrays.js";

const TIMESTEP = 0.05;
const CHAIN = {
  lattice: { cell: [1, 1], basis: [{ species: "A", mass: ACCELERATION_UNIT, x: 0, y: 0.5 }], bond: 1 },
  xs: Array.from({ length: 71 }, (_, k) => 10 * k),
  ys: [0, 1],
  isPeriodic: true,
  patches: [[0, 30, 0, 1]],
  overlap: 4,
  pad: 0.5,
  removed: [],
  supports: {},
};
const layout = layoutOf("test", CHAIN, "conventional", 1);
const { sites, atomCount, overlapCount, weights, pads, elements } = layout;
const along = [...sites.keys()].sort((a, b) => sites[a].x - sites[b].x);
const [moves, pulls, padPulls] = [3 * sites.length, 3 * sites.length, 3 * sites.length].map((n) => new Float64Array(n));

function springs(displacements, weighted, plain) {
  const nodal = displacements.subarray(3 * atomCount);
  moves.set(displacements.subarray(0, 3 * atomCount));
  interpolate(pads, nodal, moves.subarray(3 * atomCount));
  for (const array of [pulls, padPulls, weighted]) array.fill(0);
  for (let k = 1; k < along.length; k++) {
    const [a, b] = [along[k - 1], along[k]];
    const tension = moves[3 * b] - moves[3 * a];
    pulls[3 * a] += tension;
    pulls[3 * b] -= tension;
    padPulls[3 * a] += ((weights[a] + weights[b]) / 2) * tension;
    padPulls[3 * b] -= ((weights[a] + weights[b]) / 2) * tension;
  }
  plain.set(pulls.subarray(0, plain.length));
  weighted.set(padPulls.subarray(0, 3 * atomCount));
  spread(pads, padPulls.subarray(3 * atomCount), weighted.subarray(3 * atomCount));
  for (const { index, moments } of elements) {
    const tension = (moments.mean * (nodal[3 * index + 3] - nodal[3 * index])) / 10;
    weighted[3 * (atomCount + index)] += tension;
    weighted[3 * (atomCount + index + 1)] -= tension;
  }
  return 0;
}

const motionOf = (settings) =>
  new Motion(layout, springs, {
    ...{ isConsistent: false, isSplitWeighted: true, damping: 0, gapTime: Infinity },
    ...{ thermostat: "none", temperature: 0, thermostatTime: 10 },
    ...settings,
  });

/** The share of a packet's energy that is in the free atoms once its echo would be. */
function leftBehind(wavenumber, width, settings) {
  const motion = motionOf(settings);
  const { displacements: d, velocities: v } = motion;
  const free = along.slice(0, 301);
  free.forEach((atom, x) => {
    const envelope = Math.exp(-(((x - 150) / width) ** 2));
    const [cosine, sine] = [Math.cos(wavenumber * x), Math.sin(wavenumber * x)];
    d[3 * atom] = envelope * cosine;
    v[3 * atom] =
      envelope *
      (2 * Math.sin(wavenumber / 2) * sine + (2 * Math.cos(wavenumber / 2) * cosine * (x - 150)) / width ** 2);
  });
  const energy = () =>
    free.reduce((sum, atom, x) => sum + v[3 * atom] ** 2 + (x > 0 ? (d[3 * atom] - d[3 * free[x - 1]]) ** 2 : 0), 0);
  const given = energy();
  motion.begin(TIMESTEP);
  for (let step = 0; step < 340 / TIMESTEP; step++) motion.advance(TIMESTEP);
  return energy() / given;
}

test.each([{}, { mesoSize: 5, isSplitWeighted: false }])("a long pulse passes: %j", (settings) =>
  expect(leftBehind(0, 30, settings)).toBeLessThan(1e-4),
);

test("a short packet comes back whole from consistent multipliers, and hardly from row sums", () => {
  expect(leftBehind(0.6, 15, { isConsistent: true })).toBeCloseTo(1, 2);
  // From separate code. The value hangs on the mass of the innermost node: with the weight at the elements' centers, it is 0.076.
  // It about halves if the atom on the patch's edge is tied too, and about doubles with half the step.
  expect(leftBehind(0.6, 15, {})).toBeCloseTo(0.04888, 4);
});

test("strong meso damping reflects more", () => {
  expect(leftBehind(0.6, 15, { mesoSize: 2, damping: 0.3 })).toBeGreaterThan(1.5 * 0.04888);
});

/** Over the thermostat's: of each atom of the overlap, from the free atoms on, and of the fine motion. */
function temperatures(settings, unmeasured) {
  const motion = motionOf({ thermostat: "absolute", temperature: 1 / BOLTZMANN, ...settings });
  const { thermostats, velocities } = motion;
  motion.heat(1 / BOLTZMANN, 1);
  motion.begin(TIMESTEP);
  const [steps, sums] = [4000, { atoms: new Float64Array(overlapCount), fine: 0 }];
  for (let step = -unmeasured; step < steps; step++) {
    motion.advance(TIMESTEP);
    if (step < 0) continue;
    for (let atom = 0; atom < overlapCount; atom++) sums.atoms[atom] += velocities[3 * atom] ** 2 / steps;
    sums.fine += (BOLTZMANN * thermostats.temperatureOf(1, thermostats.doubled.length)) / steps;
  }
  return sums;
}

test("the conventional overlap freezes, and the three-layer one keeps the fine motion's share of the temperature", () => {
  // Short waves die within the first element, which is left out: it has 0.19, and the whole overlap 0.06.
  // Long ones take two crossings of the chain to leave.
  const frozen = temperatures({}, 14_000).atoms;
  expect(meanOf(frozen.subarray(10))).toBeLessThan(0.02);
  for (const isSplitWeighted of [true, false]) {
    const { atoms, fine } = temperatures({ mesoSize: 5, isSplitWeighted }, 2000);
    expect(fine).toBeCloseTo(1, 1);
    expect(meanOf(atoms)).toBeCloseTo(0.8, 1);
  }
});
