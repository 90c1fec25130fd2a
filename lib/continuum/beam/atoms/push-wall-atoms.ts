import { checkOptions } from "../../../core/options.ts";
import { checkModel, type Model } from "../../../model/model.ts";
import { sumOfModels } from "../../../model/sum-of-models.ts";
import type { Chart } from "../../../present/chart.ts";
import { withProgress } from "../../../present/progress.ts";
import { asResult } from "../../../present/result.ts";
import { createTable, type Table } from "../../../present/table.ts";
import { checkStructure, type Structure } from "../../../structure/structure.ts";
import { approachOf, PUSH_OPTIONS, PUSH_UNITS, type PushOptions } from "../push-wall.ts";
import { dot, plus, rowAt, scaled } from "../rotations.ts";
import { wallField, type Plane } from "../wall.ts";
import { conditionsOf, STATIC_OPTIONS, type StaticOptions } from "./conditions.ts";
import { Segment, segmentLengthOf } from "./segments.ts";
import { clampLengthOf, freeOf, holding, specimenOf, type SpecimenOptions } from "./specimen.ts";
import { forceChart } from "./views.ts";

export interface PushAtomsOptions extends PushOptions, SpecimenOptions, StaticOptions {}

export interface AtomsAtWall {
  /** From the last held atom to the tip, in Å: the length of the beam to compare with. */
  readonly length: number;
  /** A row a step: `displacement`, `force`, `eccentricity`, and the `gap` of the nearest atom. */
  readonly table: Table;
  /** The atoms at each step. The clamp ends at z = 0. */
  readonly structures: readonly Structure[];
  /** Whether every relaxation met its tolerance. */
  readonly converged: boolean;
  readonly seconds: number;
  readonly warnings: string[];
  plot(): Chart;
}

const CALLER = "beam.pushWallAtoms";
/** A guess may bring the wall this near, relative to the last gap or to σ. */
const NEAREST = 0.6;

function gapOf(positions: Float64Array, { normal, height }: Plane, displacement: number): number {
  let least = Infinity;
  for (let atom = 0; 3 * atom < positions.length; atom++) least = Math.min(least, dot(normal, rowAt(positions, atom)));
  return least - height - displacement;
}

interface Step {
  readonly displacement: number;
  readonly structure: Structure;
}

/** As far toward the target as the line through the last two states stays clear of the wall. */
function guessToward(target: number, plane: Plane, latest: Step, earlier: Step | undefined): Step {
  const [now, before] = [latest, earlier ?? latest].map(({ structure }) => structure.data.positions);
  const least = NEAREST * Math.min(plane.sigma, gapOf(now, plane, latest.displacement));
  for (let displacement = target; ; displacement = (displacement + latest.displacement) / 2) {
    const ratio = earlier
      ? Math.min(2, (displacement - latest.displacement) / (latest.displacement - earlier.displacement))
      : 0;
    const positions = now.map((value, k) => value + ratio * (value - before[k]));
    if (gapOf(positions, plane, displacement) > least)
      return { displacement, structure: latest.structure.with({ positions }) };
  }
}

/**
 * `beam.pushWall` with atoms, at 0 K: one end of the relaxed structure is clamped, and it is relaxed again at each step of the wall.
 *
 * @example
 * const wall = { normal: [0, 0.3, -0.954], epsilon: 6.2e-3, sigma: 2.5, displacement: 1, steps: 8 };
 * beam.pushWallAtoms(nanotube(5, 5), builtinPotential("tersoff-1989"), { length: 60, ...wall });
 */
export function pushWallAtoms(structure: Structure, model: Model, options: PushAtomsOptions): AtomsAtWall {
  checkStructure(CALLER, structure);
  checkModel(CALLER, model);
  checkOptions(CALLER, options, [...PUSH_OPTIONS, "length", "clampLength", ...STATIC_OPTIONS]);
  approachOf(CALLER, options, 1, 1e3);
  const [began, free, clampLength] = [performance.now(), freeOf(CALLER, structure), clampLengthOf(CALLER, options)];
  const cold = conditionsOf(CALLER, free, model, options);
  const { reference, period } = specimenOf(CALLER, free, cold, cold, options);
  const heights = reference.structure.positions.map(([, , z]) => z);
  const held = [...heights.keys()].filter((atom) => heights[atom] < clampLength);
  const base = held.reduce((most, atom) => Math.max(most, heights[atom]), 0);
  const [rest, length, span] = [
    reference.structure.translate([0, 0, -base]),
    reference.length - base,
    segmentLengthOf(CALLER, undefined, period),
  ];
  if (length < 2 * span)
    throw new RangeError(`${CALLER}: the clamp leaves ${length.toPrecision(3)} Å free, which is too short for a beam.`);
  const { plane, displacements } = approachOf(CALLER, options, length, reference.radius);
  const [{ normal, epsilon, sigma }, tip] = [plane, new Segment(CALLER, rest.data.positions, length - span, span)];
  const [rows, structures] = [[] as Record<keyof typeof PUSH_UNITS, number>[], [] as Structure[]];

  /** The relaxed state, and the wall's force in it. */
  function settle({ displacement, structure: guess }: Step): Step & { force: number } {
    const field = wallField({ point: scaled(normal, plane.height + displacement), normal, epsilon, sigma });
    const conditions = conditionsOf(CALLER, guess, sumOfModels(model, field), options);
    const { structure: own, average } = conditions.rest(
      guess,
      (at) => field.prepare(at).compute(at.data, "forces").forces,
    );
    for (const warning of conditions.warnings) cold.warnings.add(warning);
    cold.converged &&= conditions.converged;
    return {
      displacement,
      structure: own,
      force: average.mean.reduce((sum, part, k) => sum + part * normal[k % 3], 0),
    };
  }
  function finish(): AtomsAtWall {
    const table = createTable(rows, { units: PUSH_UNITS });
    const [seconds, converged] = [
      (performance.now() - began) / 1000,
      cold.converged && rows.length === displacements.length,
    ];
    const result = {
      length,
      table,
      structures,
      converged,
      seconds,
      warnings: [...cold.warnings],
      plot: () => forceChart(table),
    };
    const facts = [
      { label: "free length", value: length, unit: "Å" },
      { label: "last force", value: rows.at(-1)!.force, unit: "eV/Å" },
      { label: "converged", value: converged },
    ];
    return asResult(result, () => ({
      title: `${rest.formula} with ${model.name}, against a wall`,
      facts,
      chart: result.plot(),
    }));
  }
  withProgress(`A wall against ${rest.formula}`, ({ keep, update }) => {
    keep(() => rows[0] && finish());
    let [latest, earlier]: [ReturnType<typeof settle>, Step?] = [
      settle({ displacement: displacements[0], structure: holding(rest, held) }),
    ];
    for (const displacement of displacements) {
      while (latest.displacement < displacement) {
        if (gapOf(latest.structure.data.positions, plane, latest.displacement) < 0.05 * sigma)
          throw new RangeError(
            `${CALLER}: at ${latest.displacement.toPrecision(4)} Å the wall has reached the clamp, or is too weak to stop the atoms.`,
          );
        [latest, earlier] = [settle(guessToward(displacement, plane, latest, earlier)), latest];
      }
      const { positions } = latest.structure.data;
      const { center, slope, arc } = tip.fit(positions);
      const [x, y] = plus(center, slope, length - arc);
      rows.push({
        displacement,
        force: latest.force,
        eccentricity: Math.hypot(x, y),
        gap: gapOf(positions, plane, displacement),
      });
      update(structures.push(latest.structure) / displacements.length);
    }
  });
  return finish();
}
