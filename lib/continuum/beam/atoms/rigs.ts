// The two ways to strain a slender structure: between clamps, or through its period.
import { checkPositive } from "../../../core/checks.ts";
import { checkChoice, type Choice } from "../../../core/options.ts";
import type { Model } from "../../../model/model.ts";
import { boundsOf } from "../../../structure/edits.ts";
import { massesOf } from "../../../structure/masses.ts";
import type { Structure } from "../../../structure/structure.ts";
import { aligned } from "./alignment.ts";
import type { Conditions } from "./conditions.ts";
import { massPropertiesOf, referenceOf, type BeamReference, type MassProperties } from "./reference.ts";
import { Gauge, segmentLengthOf, windowAt } from "./segments.ts";
import { partsOf, snapshotOf, steadier } from "./snapshots.ts";
import { clampLengthOf, holding, repeatedTo, specimenOf, type SpecimenOptions } from "./specimen.ts";
import { uniformlyStrained } from "./uniform-strain.ts";

export interface ClampingOptions extends SpecimenOptions {
  /** The distance between segments, in Å. Default: about 10. */
  segment?: number;
  /** The length in the middle that is measured, in Å. Default: what lies a diameter from the clamps, or else one segment. */
  gaugeLength?: number;
  /** For shear, also holds the atoms within this depth in Å of two opposite sides. Without it, much of a shear turns into bending. */
  stripes?: number;
  /** Where forces and moments come from: the atoms' `"virials"`, or the `"reactions"` of the held atoms, which any model has. */
  resultants?: Choice<"virials" | "reactions">;
}

export const CLAMPING_OPTIONS = ["clampLength", "segment", "gaugeLength", "stripes", "resultants"] as const;

export interface Rig {
  readonly reference: BeamReference;
  readonly masses: MassProperties;
  /** The standard errors of the six strains of the reference itself. */
  readonly offsets: number[] | undefined;
  /** For one mode: the first state, its way from one strain to another, what to average, and twelve measures of that. */
  mount(mode: number): {
    start: Structure;
    move(at: Structure, from: number, to: number): Structure;
    probe(frame: Structure): Float64Array;
    read(mean: Float64Array): number[];
  };
}

const meanRow = (rows: readonly number[][]): number[] =>
  rows[0].map((_, k) => rows.reduce((sum, row) => sum + row[k], 0) / rows.length);

export function clampedRig(
  caller: string,
  free: Structure,
  model: Model,
  [cold, conditions]: Conditions[],
  options: ClampingOptions,
): Rig {
  const clampLength = clampLengthOf(caller, options);
  for (const name of ["segment", "gaugeLength", "stripes"] as const) checkPositive(caller, name, options[name] ?? 1);
  const source = checkChoice(caller, "resultants", options.resultants ?? "virials", ["virials", "reactions"]);
  const hasVirials = source === "virials" && model.prepare(free).compute(free.data, "atoms").virials !== undefined;
  if (options.resultants === "virials" && !hasVirials)
    throw new RangeError(`${caller}: ${model.name} has no virials of single atoms. Use resultants: "reactions".`);

  const { reference, structure, average, period } = specimenOf(caller, free, cold, conditions, options);
  const [{ length, radius }, { atomCount }, rest] = [reference, structure, reference.structure.data.positions];
  const [span, room] = [segmentLengthOf(caller, options.segment, period), length - 2 * clampLength];
  const gauge = new Gauge(caller, rest, length, span, room, options.gaugeLength ?? room - 4 * radius - span);
  const [calculator, masses, { low, high }] = [
    model.prepare(structure, { motion: true }),
    massesOf(caller, structure),
    boundsOf(rest),
  ];
  const weightAt = (z: number): number =>
    gauge.middles.reduce((sum, middle) => sum + windowAt(z - middle, span), 0) / gauge.middles.length;
  return {
    reference,
    masses: massPropertiesOf(caller, reference.structure, weightAt),
    offsets: average.errorsOf((mean) => meanRow(gauge.read(partsOf(mean, atomCount)))),
    mount(mode) {
      const depth = mode < 2 ? (options.stripes ?? 0) : 0;
      const held = [...masses.keys()].filter((atom) => {
        const [z, side] = [rest[3 * atom + 2], rest[3 * atom + (mode % 2)]];
        return Math.min(z, length - z) < clampLength || Math.min(side - low[mode % 2], high[mode % 2] - side) < depth;
      });
      const placed = (strain: number): Float64Array =>
        uniformlyStrained(structure.data.positions, [0, 0, 0, 0, 0, 0].with(mode, strain));
      return {
        start: holding(structure, held),
        // The free atoms are moved too, which spares them a shock from the clamps.
        move(at, from, to) {
          const [before, after] = [placed(from), placed(to)];
          return at.with({ positions: at.data.positions.map((value, k) => value + after[k] - before[k]) });
        },
        probe(frame) {
          const { forces, virials } = calculator.compute(frame.data, hasVirials ? "atoms" : "forces");
          return snapshotOf(frame, masses, forces, hasVirials ? virials : undefined);
        },
        read: (mean) => meanRow(gauge.read(partsOf(mean, atomCount), hasVirials ? undefined : held)),
      };
    },
  };
}

/** Only for the stretch. The force is the virial of the whole period over its length. */
export function periodicRig(
  caller: string,
  free: Structure,
  model: Model,
  [, conditions]: Conditions[],
  { length }: SpecimenOptions,
): Rig {
  if (!free.pbc[2]) throw new RangeError(`${caller}: periodic needs a structure that is periodic along its axis.`);
  const whole = length === undefined ? free : repeatedTo(caller, free, length);
  const [steady, masses] = [steadier(whole.atomCount), massesOf(caller, whole)];
  const { structure, average } = conditions.rest(whole, ({ data }) => {
    const list = new Float64Array(data.positions.length + 1);
    list.set(steady(data.positions.slice()));
    return list.fill(data.cell![8], -1);
  });
  const { mean } = average;
  const period = mean.at(-1)!;
  const reference = referenceOf(
    caller,
    aligned(caller, whole.with({ positions: mean.slice(0, -1), cell: whole.data.cell!.with(8, period) })),
  );
  const calculator = model.prepare(structure, { motion: true });
  const only = (index: number, value: number): number[] => new Array<number>(6).fill(0).with(index, value);
  const offset = average.errorsOf((own) => [own.at(-1)! / period])?.[0];
  return {
    reference,
    masses: reference,
    offsets: offset === undefined ? undefined : only(2, offset),
    mount: () => ({
      start: structure,
      move: (at, _, to) => at.deform(Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, ((1 + to) * period) / at.data.cell![8])),
      probe(frame) {
        const motion = partsOf(snapshotOf(frame, masses, undefined, new Float64Array(0)), frame.atomCount).virials;
        const virial = motion.reduce(
          (sum, value, k) => (k % 6 === 2 ? sum + value : sum),
          calculator.compute(frame.data, "stress").strainDerivative[2],
        );
        return Float64Array.of(frame.data.cell![8] / period - 1, virial / frame.data.cell![8]);
      },
      read: ([stretch, force]) => [...only(2, stretch), ...only(2, force)],
    }),
  };
}
