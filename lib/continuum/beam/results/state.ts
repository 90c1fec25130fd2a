import { vec } from "../../../numerics/vectors.ts";
import type { Chart } from "../../../present/chart.ts";
import { asResult } from "../../../present/result.ts";
import { createTable, type Table } from "../../../present/table.ts";
import type { Resultant } from "../../shell/results/resultants.ts";
import type { BeamSystem } from "../beam-system.ts";
import { middleOf, strainsOf, type Pose } from "../element.ts";
import { locate, type Place } from "../rod.ts";
import { cross, frameOf, normalized, plus, rowAt } from "../rotations.ts";
import { MEASURES, measureUnits, named } from "../strains.ts";
import { clearancesOf } from "../wall.ts";
import { describeState, shapeChart, type BeamShapeOptions } from "./state-view.ts";

/** A beam in equilibrium at one load. */
export interface BeamState {
  readonly load: number;
  /** In eV: with that of the forces and walls, and without. */
  readonly energy: number;
  readonly strainEnergy: number;
  /** Of the tangent, in eV/Å². Its size depends on the mesh, and its sign does not. Not found with `buckling: "ignore"`. */
  readonly lowestEigenvalue: number | undefined;
  /** By the name of each support, load and wall. */
  readonly forces: Readonly<Record<string, Resultant>>;
  /** The nodes, and the longest of their displacements, in Å. */
  readonly positions: readonly (readonly number[])[];
  readonly maxDisplacement: number;
  /** The least distance from the section's rim to a wall, in Å. */
  readonly gap: number | undefined;
  readonly warnings: string[];
  /** The center line at a place, with the frame d1, d2, d3 as rows. */
  at(place: Place): { position: number[]; displacement: number[]; frame: number[][] };
  /** A row for the middle of each element: `arc`, `x`, `y`, `z`, the strains, the resultants and the `energyDensity`. */
  fields(): Table;
  /** The deformed beam, colored by a field. */
  plot(options?: BeamShapeOptions): Chart;
}

export interface Deformed {
  readonly system: BeamSystem;
  readonly u: Float64Array;
  readonly load: number;
}

const FIELD_UNITS: Record<string, string> = { ...measureUnits(), energyDensity: "eV/Å" };

const fieldsOf = ({ elements, law, rod }: BeamSystem, pose: Pose): Record<string, number>[] =>
  elements.map(({ length, rest }, k) => {
    const [middle, resultants] = [middleOf(pose, k), new Float64Array(6)];
    const strains = strainsOf(middle, length, rest);
    const energyDensity = law(strains, resultants);
    const [x, y, z] = plus(pose.positions[k], middle.chord, 0.5);
    return { arc: rod.arcs[k] + length / 2, x, y, z, ...named(MEASURES, [...strains, ...resultants]), energyDensity };
  });

function forcesOf({ system, u, load }: Deformed, pose: Pose): { energy: number; forces: Record<string, Resultant> } {
  const [slopes, forces] = [new Float64Array(6 * pose.positions.length), new Map<string, Resultant>()];
  const energy = system.add(u, load, { slopes });
  function note(name: string, nodal: Float64Array, factor: number, nodes: Iterable<number>): void {
    let [force, moment, unique] = [[0, 0, 0], [0, 0, 0], name];
    for (const node of nodes) {
      const own = rowAt(nodal, 2 * node);
      force = plus(force, own, factor);
      moment = plus(moment, plus(rowAt(nodal, 2 * node + 1), cross(pose.positions[node], own)), factor);
    }
    for (let count = 2; forces.has(unique); count++) unique = `${name} ${count}`;
    forces.set(unique, { force, moment });
  }
  for (const { name, node } of system.supports) note(name, slopes, 1, [node]);
  for (const { name, nodal, ramp } of system.loads) note(name, nodal, ramp(load), pose.positions.keys());
  for (const { name, add, entry } of system.walls) {
    add(pose, u[entry], { slopes: slopes.fill(0) });
    note(name, slopes, -1, pose.positions.keys());
  }
  return { energy, forces: Object.fromEntries(forces) };
}

/** In radians: an element that is bent by this much is 1% too short. */
const COARSE_BEND = 0.5;

export function stateOf(
  deformed: Deformed,
  title: string,
  lowestEigenvalue?: number,
): { state: BeamState; doubts: string[] } {
  const { system, u, load } = deformed;
  const [{ rod, section, elements, law }, pose] = [system, system.poseOf(u)];
  let [strainEnergy, sharpest, gap, isGapCoarse] = [0, 0, Infinity, false];
  elements.forEach(({ length, rest }, k) => {
    const middle = middleOf(pose, k);
    strainEnergy += length * law(strainsOf(middle, length, rest));
    sharpest = Math.max(sharpest, Math.hypot(...middle.bend));
  });
  for (const { plane, entry } of system.walls) {
    const gaps = clearancesOf(pose, plane, u[entry], section.radius!).map((own) => own.gap);
    gap = gaps.reduce((least, own) => Math.min(least, own), gap);
    isGapCoarse ||= gaps.some(
      (own, k) => own < plane.sigma && [gaps[k - 1], gaps[k + 1]].some((next) => next > 2.5 * own),
    );
  }
  const doubts = [
    ...(sharpest > COARSE_BEND ? ["an element is bent by more than half a radian, so take more of them"] : []),
    ...(isGapCoarse ? ["the elements at the wall are longer than the gap, so grade the mesh toward it"] : []),
  ];
  const state: BeamState = {
    load,
    ...forcesOf(deformed, pose),
    strainEnergy,
    lowestEigenvalue,
    positions: pose.positions,
    maxDisplacement: Math.max(...pose.positions.map((own, node) => Math.hypot(...plus(own, rod.positions[node], -1)))),
    gap: system.walls.length > 0 ? gap : undefined,
    warnings: doubts.map((doubt) => `Here ${doubt}.`),
    at(place) {
      const [element, share] = locate("at", rod, place);
      const between = (rows: Pose["positions"]): number[] =>
        rows[element].map((part, k) => (1 - share) * part + share * rows[element + 1][k]);
      const position = between(pose.positions);
      const displacement = vec.subtract(position, between(rod.positions));
      return { position, displacement, frame: frameOf(normalized(between(pose.frames))) };
    },
    fields: () => createTable(fieldsOf(system, pose), { units: { arc: "Å", x: "Å", y: "Å", z: "Å", ...FIELD_UNITS } }),
    plot: (options = {}) => shapeChart(state, system, title, options),
  };
  return { state: asResult(state, () => describeState(state, title)), doubts };
}
