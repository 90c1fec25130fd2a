import { checkNumbers, describeValue } from "../../core/checks.ts";
import { checkOptions } from "../../core/options.ts";
import { bisect } from "../../numerics/bisect.ts";
import { linspace } from "../../numerics/vectors.ts";
import type { Chart } from "../../present/chart.ts";
import { asResult } from "../../present/result.ts";
import { createTable, type Table } from "../../present/table.ts";
import type { Structure } from "../../structure/structure.ts";
import { describeTransition, transitionChart } from "./eos-view.ts";
import type { EosFit } from "./fit.ts";
import { volumeUnder } from "./forms.ts";

export interface PhaseTransition {
  /** In GPa. */
  readonly pressure: number;
  /** Those of the two phases there, in Å³ an atom. */
  readonly volumes: readonly [number, number];
  /** From the phase that is stable below to the one above, as a fraction of the former's volume. */
  readonly volumeChange: number;
  /** Which phase is stable above the pressure: 0 for the first, 1 for the second. */
  readonly stableAbove: 0 | 1;
  /** A row a `pressure`, with `enthalpyDifference`: the second less the first, for each atom. */
  readonly table: Table;
  readonly warnings: string[];
  plot(): Chart;
}

const CALLER = "transitionPressure";
const ORDINALS = ["first", "second"];
/** Two fits to one crystal can differ in the volume by this share. */
const SAME_VOLUME = 5e-4;

function checkPhases(phases: readonly (EosFit & { structure?: Structure })[]): void {
  phases.forEach((phase, k) => {
    if (typeof phase?.enthalpyAt !== "function")
      throw new TypeError(
        `${CALLER}: the ${ORDINALS[k]} phase must be a result of equationOfState or fitEos, but got ${describeValue(phase)}.`,
      );
    if (Number.isNaN(phase.e0))
      throw new RangeError(
        `${CALLER}: the ${ORDINALS[k]} phase was fitted to pressures, which give no energy to compare.`,
      );
    if (phase.v0PerAtom === undefined)
      throw new RangeError(`${CALLER}: the ${ORDINALS[k]} phase has no number of atoms. Give fitEos its atomCount.`);
  });
  const [a, b] = phases.map(({ structure }) => structure);
  const shareOf = ({ species }: Structure, symbol: string): number =>
    species.filter((each) => each === symbol).length / species.length;
  if (a && b && [...new Set(a.species)].some((symbol) => Math.abs(shareOf(a, symbol) - shareOf(b, symbol)) > 1e-9))
    throw new RangeError(
      `${CALLER}: ${a.formula} and ${b.formula} differ in composition, so their enthalpies do not compare.`,
    );
}

/**
 * The pressure at which two phases have the same enthalpy for each atom: the common tangent of their E(V). Of several,
 * it is the lowest above zero. Fit each phase over volumes that reach that pressure.
 *
 * @param options.pressures The interval to search, in GPa. By default it reaches well past the data.
 * @example
 * const model = builtinPotential("stillinger-weber");
 * const [diamond, dense] = [bulk("Si"), bulk("Si", { lattice: "sc", a: 2.6 })];
 * transitionPressure(equationOfState(diamond, model, { range: 0.2 }), equationOfState(dense, model, { range: 0.2 })).pressure;
 */
export function transitionPressure(
  first: EosFit,
  second: EosFit,
  options: { pressures?: ArrayLike<number> } = {},
): PhaseTransition {
  checkOptions(CALLER, options, ["pressures"]);
  const phases = [first, second];
  checkPhases(phases);
  const share = (phase: EosFit): number => phase.v0PerAtom! / phase.v0;
  const difference = (pressure: number): number =>
    phases.some((phase) => Number.isNaN(volumeUnder(phase, pressure)))
      ? NaN
      : share(second) * second.enthalpyAt(pressure) - share(first) * first.enthalpyAt(pressure);
  const covered = phases.map((phase) => Array.from<number>(phase.table.array("pressure")));
  const softest = Math.min(first.bulkModulus, second.bulkModulus);
  const [low, high] = options.pressures
    ? Array.from(checkNumbers(CALLER, "pressures", options.pressures, 2)).sort((a, b) => a - b)
    : [-0.2 * softest, Math.max(2 * softest, ...covered.map((list) => list[0]))];
  const grid = linspace(low, high, 401);
  const signs = grid.map((pressure) => Math.sign(difference(pressure)));
  const crossings = grid
    .slice(1)
    .flatMap((end, k) => (signs[k] * signs[k + 1] <= 0 && signs[k] !== 0 ? [bisect(difference, grid[k], end)] : []));
  const pressure = crossings.find((crossing) => crossing >= 0) ?? crossings.at(-1);
  if (pressure === undefined) {
    const lower = signs.includes(1)
      ? "the first is lower"
      : signs.includes(-1)
        ? "the second is lower"
        : "they cannot be told apart";
    throw new RangeError(
      `${CALLER}: the enthalpies do not cross from ${low.toPrecision(3)} to ${high.toPrecision(3)} GPa; ${lower} throughout.`,
    );
  }
  const volumes = phases.map((phase) => share(phase) * phase.volumeAt(pressure)) as [number, number];
  const stableAbove = volumes[1] < volumes[0] ? 1 : 0;
  const volumeChange = volumes[stableAbove] / volumes[1 - stableAbove] - 1;
  const warnings = covered.flatMap((list, k) =>
    pressure > list[0] || pressure < list.at(-1)!
      ? [
          `The data of the ${ORDINALS[k]} phase reach from ${list.at(-1)!.toPrecision(3)} to ${list[0].toPrecision(3)} GPa, so the transition is extrapolated. Widen its range of volumes.`,
        ]
      : [],
  );
  if (-volumeChange < SAME_VOLUME)
    warnings.push(
      "The phases have nearly the same volume there, so the errors of the fits may decide the pressure. Check that they are not one crystal.",
    );
  const others = crossings.filter((crossing) => crossing > pressure);
  if (others.length > 0 && others[0] < Math.min(...covered.map((list) => list[0])))
    warnings.push(`The enthalpies cross again at ${others[0].toPrecision(4)} GPa.`);
  const reach = Math.max(Math.abs(pressure), 0.01 * softest);
  const shown = linspace(pressure - reach, pressure + reach, 61).filter((each) => !Number.isNaN(difference(each)));
  const transition: PhaseTransition = {
    pressure,
    volumes,
    volumeChange,
    stableAbove,
    table: createTable(
      { pressure: shown, enthalpyDifference: shown.map(difference) },
      { units: { pressure: "GPa", enthalpyDifference: "eV/atom" } },
    ),
    warnings,
    plot: () => transitionChart(transition),
  };
  return asResult(transition, () => describeTransition(transition));
}
