import { checkBoolean, checkNumbers, describeValue } from "../../../core/checks.ts";
import { checkChoice, checkOptions, type Choice } from "../../../core/options.ts";
import { checkModel, type Model } from "../../../model/model.ts";
import { withProgress } from "../../../present/progress.ts";
import { asResult } from "../../../present/result.ts";
import { typicalSpacing } from "../../../structure/nearest-neighbors.ts";
import { checkStructure, type Structure } from "../../../structure/structure.ts";
import { sectionOf, type SectionShape } from "../section.ts";
import { MODES, type Mode } from "../strains.ts";
import { CONDITION_OPTIONS, conditionsOf, type ConditionOptions, type Conditions } from "./conditions.ts";
import { FIT_OPTIONS, fitTable, formOf, type BeamFit, type FitOptions } from "./fit.ts";
import { measureTable, rowOf } from "./measure.ts";
import { massFacts, referenceOf, type BeamReference, type MassProperties } from "./reference.ts";
import { CLAMPING_OPTIONS, clampedRig, periodicRig, type ClampingOptions, type Rig } from "./rigs.ts";
import { freeOf } from "./specimen.ts";
import { describeFit } from "./views.ts";

export interface CalibrateOptions extends ConditionOptions, ClampingOptions, FitOptions {
  /** Default: all six. */
  modes?: readonly Choice<Mode>[];
  /** The targets Γ for shear and stretch, taken in turn. Default [0.002] at 0 K, and else [0.02, 0.04]. */
  strains?: ArrayLike<number>;
  /** The targets Ω for bending and twist, in 1/Å. Default [2e-4] at 0 K, and else ±0.02 over the radius. */
  curvatures?: ArrayLike<number>;
  /** Stretches a periodic structure by its cell, with no clamps. That gives only EA, but from few atoms. Default false. */
  periodic?: boolean;
}

/** The mass properties are those of the gauge, so that cut ends do not count. */
export interface BeamCalibration extends BeamFit, MassProperties {
  /** In K. */
  readonly temperature: number;
  /** The free specimen: relaxed, or at its mean positions. */
  readonly reference: BeamReference;
  /** For each row of the table, the last state of that run. */
  readonly structures: readonly Structure[];
  /** Whether every relaxation met its tolerance. */
  readonly converged: boolean;
  readonly seconds: number;
}

const CALLER = "beam.calibrate";

function modesOf({ periodic, modes = periodic ? ["stretch"] : MODES }: CalibrateOptions): number[] {
  if (!Array.isArray(modes) || modes.length === 0)
    throw new TypeError(
      `${CALLER}: modes must be a list such as ["stretch", "twist"], but got ${describeValue(modes)}.`,
    );
  const choices: readonly Mode[] = periodic ? ["stretch"] : MODES;
  return [...new Set(modes)].map((mode) => MODES.indexOf(checkChoice(CALLER, "each of modes", mode, choices)));
}

/** @param most The strain, or the curvature, at which the outermost atoms would be strained by a half. */
function targetsOf(name: string, given: ArrayLike<number>, most: number): number[] {
  const targets = Array.from(checkNumbers(CALLER, name, given));
  if (targets.some((target) => target !== 0) && targets.every((target) => Math.abs(target) < most)) return targets;
  throw new RangeError(
    `${CALLER}: ${name} must be below ${most.toPrecision(2)} in size, and not all zero, but got ${describeValue(given)}.`,
  );
}

/** The atoms are spread from half their spacing within the innermost to as much beyond the outermost. */
function shapeOf({ masses, reference: { structure } }: Rig): SectionShape {
  const half = typicalSpacing(structure.data, structure.pbc) / 2;
  const innerRadius = masses.innerRadius > 2 * half ? masses.innerRadius - half : 0;
  return { radius: masses.radius + half, innerRadius, atomsPerLength: masses.atomsPerLength };
}

function runAll(
  rig: Rig,
  conditions: Conditions,
  plan: { mode: number; target: number }[],
  onRun: (row: object, last: Structure) => void,
): void {
  let [mounted, state, reached]: [ReturnType<Rig["mount"]>?, Structure?, number?] = [];
  plan.forEach(({ mode, target }, k) => {
    if (mode !== plan[k - 1]?.mode) [state, reached] = [(mounted = rig.mount(mode)).start, 0];
    const [{ move, probe, read }, from] = [mounted!, reached!];
    const at = (share: number): number => from + share * (target - from);
    const { structure, average } = conditions.strain(state!, (own, a, b) => move(own, at(a), at(b)), probe);
    [state, reached] = [structure, target];
    onRun({ mode: MODES[mode], target, ...rowOf(read(average.mean), average.errorsOf(read)) }, structure);
  });
}

/**
 * The six stiffnesses of any slender structure under any model (Schmidt, Ismail and Sauer, 2015, Int. J. Multiscale Comput.
 * Eng.). Its ends are clamped, and moved as under a uniform shear, stretch, bend or twist. The strains and the resultants are
 * measured in the middle, at 0 K or as time averages at a `temperature`, and the stiffnesses are their slopes.
 *
 * @example
 * beam.calibrate(nanowire(bulk("Si"), { direction: [0, 0, 1], radius: 8.2 }), builtinPotential("stillinger-weber"));
 */
export function calibrate(structure: Structure, model: Model, options: CalibrateOptions = {}): BeamCalibration {
  checkStructure(CALLER, structure);
  checkModel(CALLER, model);
  checkOptions(CALLER, options, [
    "modes",
    "strains",
    "curvatures",
    "periodic",
    "length",
    ...CLAMPING_OPTIONS,
    ...CONDITION_OPTIONS,
    ...FIT_OPTIONS,
  ]);
  const [began, isPeriodic] = [performance.now(), checkBoolean(CALLER, "periodic", options.periodic ?? false)];
  const idle = isPeriodic && [...CLAMPING_OPTIONS, "energy" as const].find((name) => options[name] !== undefined);
  if (idle) throw new TypeError(`${CALLER}: ${idle} does not go with periodic, which has no clamps and only one mode.`);
  formOf(CALLER, options);
  const free = freeOf(CALLER, structure);
  const conditions = conditionsOf(CALLER, free, model, options);
  const [{ temperature }, { radius }, { forceTolerance, maxSteps, threads }] = [
    conditions,
    referenceOf(CALLER, free),
    options,
  ];
  const cold =
    temperature === 0 ? conditions : conditionsOf(CALLER, free, model, { forceTolerance, maxSteps, threads });
  const targets = [
    targetsOf("strains", options.strains ?? (temperature ? [0.02, 0.04] : [0.002]), 0.5),
    targetsOf(
      "curvatures",
      options.curvatures ?? (temperature ? [0.02, -0.02].map((own) => own / Math.max(1, radius)) : [2e-4]),
      0.5 / radius,
    ),
  ];
  const plan = modesOf(options).flatMap((mode) => targets[Number(mode > 2)].map((target) => ({ mode, target })));

  const [rows, structures] = [[] as object[], [] as Structure[]];
  const rig = withProgress(`Calibrating ${structure.formula}`, ({ keep, update }) => {
    keep(() => rows[0] && { table: measureTable(rows, {}), structures });
    const own = (isPeriodic ? periodicRig : clampedRig)(CALLER, free, model, [cold, conditions], options);
    runAll(own, conditions, plan, (row, last) => update((rows.push(row), structures.push(last)) / plan.length));
    return own;
  });
  const fitted = fitTable(CALLER, measureTable(rows, {}), options, rig.offsets);
  const { massPerLength, atomsPerLength, inertia, radius: outer, innerRadius } = rig.masses;
  const result: BeamCalibration = {
    ...fitted,
    section: fitted.section && sectionOf(CALLER, { ...fitted.section, ...shapeOf(rig) }),
    ...{
      massPerLength,
      atomsPerLength,
      inertia,
      radius: outer,
      innerRadius,
      temperature,
      reference: rig.reference,
      structures,
    },
    converged: conditions.converged,
    seconds: (performance.now() - began) / 1000,
    warnings: [...conditions.warnings, ...fitted.warnings],
  };
  const title = `${rig.reference.structure.formula} with ${model.name}, as a beam at ${temperature} K`;
  return asResult(result, () => describeFit(result, title, massFacts(result)));
}
