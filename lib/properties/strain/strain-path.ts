// Straight paths in the space of strains, and a model's response along them.
import type { Calculator, Need } from "../../model/model.ts";
import { maxAbs, maxRowNorm } from "../../numerics/arrays.ts";
import { invert3, multiplyRows } from "../../numerics/matrix3.ts";
import { withProgress } from "../../present/progress.ts";
import { createTable } from "../../present/table.ts";
import { Structure } from "../../structure/structure.ts";
import { relaxedResponse } from "../relaxed-response.ts";
import { COMPONENTS, deformationOf, secondPiolaStress, STRESS_UNITS, type Body, type StrainMeasure } from "./body.ts";

/** The strains `amount × direction`. */
export interface StrainPath {
  readonly name: string;
  /** Six components with engineering shears, or three for a sheet. */
  readonly direction: readonly number[];
}

/** The strained cells to compute. */
export interface StrainPlan {
  readonly paths: readonly StrainPath[];
  /** Rising, with zero among them. */
  readonly amounts: readonly number[];
  readonly measure: StrainMeasure;
}

export interface Sample {
  readonly amount: number;
  /** Of the cell, in eV. */
  readonly energy?: number;
  /** The second Piola-Kirchhoff stress, in GPa or N/m. */
  readonly stress?: readonly number[];
  /** The widest distance between two atoms' relaxations, in Å. */
  readonly shift?: number;
}

export interface SampledPath extends StrainPath {
  /** By rising amount. */
  readonly samples: readonly Sample[];
}

/** In eV/Å. What is left of a force enters the stress in first order. */
export const FORCE_TOLERANCE = 1e-8;
/** The force in eV/Å that may be left for each unit of the largest strain. It is a twentieth of what a shear makes in silicon. */
export const FORCE_PER_STRAIN = 0.5;
/** A longer step of an atom, in Å, was a jump, which says nothing of the next. */
const LONGEST_GUESS = 0.05;

export const strainAt = ({ direction }: StrainPath, amount: number): number[] =>
  direction.map((value) => amount * value + 0);

/** The positions, without the strain, that the atoms relaxed to. */
interface Visit {
  amount: number;
  positions: Float64Array;
}

function guessedPositions(last: Visit, before: Visit | undefined, amount: number): Float64Array {
  if (!before) return last.positions;
  const ratio = (amount - last.amount) / (last.amount - before.amount);
  const step = last.positions.map((value, k) => ratio * (value - before.positions[k]));
  return maxRowNorm(step) > LONGEST_GUESS ? last.positions : last.positions.map((value, k) => value + step[k]);
}

/** The distance from the atom that moved farthest against the first to the one farthest from it. */
function shiftOf(moves: Float64Array): number {
  const from = (atom: number): number[] =>
    Array.from({ length: moves.length / 3 }, (_, i) =>
      Math.hypot(
        moves[3 * i] - moves[3 * atom],
        moves[3 * i + 1] - moves[3 * atom + 1],
        moves[3 * i + 2] - moves[3 * atom + 2],
      ),
    );
  const farthest = from(0).reduce((best, distance, i, all) => (distance > all[best] ? i : best), 0);
  return from(farthest).reduce((most, distance) => Math.max(most, distance));
}

/** The columns of a table of samples, which `fitElasticConstants` and `fitSheet` read again. */
export function sampleTable(
  paths: readonly SampledPath[],
  dimension: Body["dimension"],
): ReturnType<typeof createTable> {
  const numbered = (stem: string, values: readonly unknown[] = []): object =>
    Object.fromEntries(values.map((value, k) => [`${stem}${COMPONENTS[dimension][k] + 1}`, value]));
  const rows = paths.flatMap((path) =>
    path.samples.map(({ amount, energy, stress }) => ({
      path: path.name,
      amount,
      ...numbered("strain", strainAt(path, amount)),
      ...(energy !== undefined && { energy }),
      ...numbered("stress", stress),
    })),
  );
  const units = {
    energy: "eV",
    ...numbered(
      "stress",
      COMPONENTS[dimension].map(() => STRESS_UNITS[dimension]),
    ),
  };
  const names = new Set(rows.flatMap(Object.keys));
  const columns = Object.fromEntries(
    [...names].map((name) => [name, rows.map((row) => (row as Record<string, unknown>)[name] ?? null)]),
  );
  return createTable(columns, { units: Object.fromEntries(Object.entries(units).filter(([name]) => names.has(name))) });
}

/** Walks each path outwards from zero, in both senses. The atoms start from where the last two cells point to. */
export function samplePaths(
  label: string,
  body: Body,
  { paths, amounts, measure }: StrainPlan,
  calculator: Calculator,
  { need, relaxAtoms, warnings }: { need: Need; relaxAtoms: boolean; warnings: Set<string> },
): SampledPath[] {
  const { structure } = body;
  const [widest, tolerance] = [maxAbs(amounts), calculator.resolution?.force ?? FORCE_TOLERANCE];
  function visit(path: StrainPath, amount: number, positions: Float64Array, wanted: Need): Visit & { sample: Sample } {
    const deformation = deformationOf(body, strainAt(path, amount), measure);
    const strained = new Structure({ ...structure.data, positions }).deform(deformation);
    const found = relaxAtoms
      ? relaxedResponse(strained, calculator, wanted, warnings, FORCE_TOLERANCE)
      : { structure: strained, response: calculator.compute(strained.data, wanted), force: 0 };
    const { energy, strainDerivative } = found.response;
    if (found.force > FORCE_PER_STRAIN * widest && found.force <= tolerance)
      warnings.add(
        `The model resolves forces to ${tolerance} eV/Å, too coarsely to relax the atoms at such small strains, so the constants may be too stiff. Use a strain of at least ${tolerance / FORCE_PER_STRAIN}.`,
      );
    const relaxed = multiplyRows(found.structure.data.positions, invert3(deformation));
    const stress = wanted === "stress" ? secondPiolaStress(body, strainDerivative, deformation) : undefined;
    const shift = shiftOf(
      multiplyRows(
        relaxed.map((value, k) => value - structure.data.positions[k]),
        deformation,
      ),
    );
    return { amount, positions: relaxed, sample: { amount, energy, stress, shift } };
  }

  return withProgress(label, (progress) => {
    const origin = visit(paths[0], 0, structure.data.positions, "stress");
    const sampled = paths.map((path) => ({ ...path, samples: [origin.sample] }));
    progress.keep(() => sampleTable(sampled, body.dimension));
    const branches = [amounts.filter((amount) => amount > 0), amounts.filter((amount) => amount < 0).reverse()];
    let done = 0;
    for (const path of sampled) {
      let first: Visit | undefined;
      for (const branch of branches) {
        let [last, before]: [Visit, Visit | undefined] = [origin, first];
        for (const amount of branch) {
          progress.update(
            done++ / (paths.length * (amounts.length - 1)),
            () => `${path.name} at ${Number(amount.toPrecision(4))}`,
          );
          const next = visit(path, amount, guessedPositions(last, before, amount), need);
          path.samples[amount > 0 ? "push" : "unshift"](next.sample);
          [last, before] = [next, last];
          first ??= next;
        }
      }
    }
    return sampled;
  });
}
