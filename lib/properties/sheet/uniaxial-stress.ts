import { checkFinite, checkInteger } from "../../core/checks.ts";
import { checkOptions } from "../../core/options.ts";
import { applied } from "../../numerics/linear-fit.ts";
import { rotation3, transpose3 } from "../../numerics/matrix3.ts";
import { linspace } from "../../numerics/vectors.ts";
import type { Chart } from "../../present/chart.ts";
import { asResult } from "../../present/result.ts";
import { createTable, type Table } from "../../present/table.ts";
import { rotatedStiffness, strainBefore, stressRotation } from "../elastic/voigt.ts";
import type { StressMeasure } from "../strain/strain-table.ts";
import { firstPeak, type Peak } from "./peaks.ts";
import { describeUniaxial, uniaxialChart } from "./sheet-view.ts";

export interface UniaxialOptions {
  /** The direction of the pull in degrees: 0 (default) is zigzag, and 30 and 90 are armchair. */
  angle?: number;
  /** The Lagrangian strain to go to; negative for compression. By default a little past the last strength. */
  maxStrain?: number;
  /** The number of rows. Default 61. */
  points?: number;
}

export interface Strength extends Peak {
  /** The stretch less one. */
  readonly nominalStrain: number;
}

export interface UniaxialStress {
  readonly angle: number;
  /** The maximum of the second Piola-Kirchhoff, the nominal and the true stress. */
  readonly strength: Readonly<Record<StressMeasure, Strength>>;
  /** A row a strain: `strain`, `nominalStrain`, `lateralStrain`, `shearStrain`, `pk2`, `nominal`, `cauchy` and `poissonRatio`. */
  readonly table: Table;
  readonly warnings: string[];
  /** The three stresses against the nominal strain. */
  plot(): Chart;
}

/** A law, without its checks. */
export interface Response {
  stress(strain: readonly number[]): number[];
  tangent(strain: readonly number[]): number[][];
  /** Says so if a strain lies outside those that were fitted. */
  doubtAbout(strain: readonly number[], what: string): string[];
}

const [STEP, FARTHEST] = [0.005, 0.6];
const TITLES = { pk2: "second Piola-Kirchhoff", nominal: "nominal", cauchy: "Cauchy" };

/** Pulls along one direction, with no stress across it and no shear stress (equations 22 to 25 of Wei et al., 2009). */
export function uniaxialStress(law: Response, options: UniaxialOptions): UniaxialStress {
  const caller = "uniaxialStress";
  checkOptions(caller, options, ["angle", "maxStrain", "points"]);
  const angle = checkFinite(caller, "angle", options.angle ?? 0);
  const points = checkInteger(caller, "points", options.points ?? 61, 2, 10000);
  const limit = checkFinite(caller, "maxStrain", options.maxStrain ?? FARTHEST);
  if (limit <= -0.5 || limit === 0 || limit > 2)
    throw new RangeError(`${caller}: maxStrain is a fraction, such as 0.3, but got ${limit}.`);
  const toLoad = transpose3(rotation3([0, 0, 1], (angle * Math.PI) / 180));
  const turn = stressRotation(toLoad, 2);
  const stressOf = (strain: number[]): number[] => applied(turn, law.stress(strainBefore(strain, toLoad)));

  /** By Newton's method; `undefined` if the sheet is not stable across the pull. */
  function balanced([axial, lateral, shear]: readonly number[]): number[] | undefined {
    for (let step = 0; step < 30; step++) {
      const strain = [axial, lateral, shear];
      const [, across, tangential] = stressOf(strain);
      const [, [, a, b], [, , d]] = rotatedStiffness(law.tangent(strainBefore(strain, toLoad)), toLoad);
      const changes = [d * across - b * tangential, a * tangential - b * across].map(
        (value) => value / (a * d - b * b),
      );
      [lateral, shear] = [lateral - changes[0], shear - changes[1]];
      if (Math.hypot(...changes) < 1e-13)
        return a > 0 && a * d > b * b && lateral > -0.5 ? [axial, lateral, shear] : undefined;
    }
    return undefined;
  }
  const track = [[0, 0, 0]];
  const count = Math.ceil(Math.abs(limit) / STEP);
  for (let next; track.length <= count && (next = balanced(track.at(-1)!.with(0, (limit * track.length) / count)));)
    track.push(next);
  if (track.length < 2)
    throw new RangeError(`${caller}: the sheet is not stable at small strains. Check that C11 > |C12|.`);
  const strainAt = (axial: number): number[] =>
    balanced(track[Math.round((count * axial) / limit)].with(0, axial)) ?? [axial, NaN, NaN];
  const [[c11, c12]] = law.tangent([0, 0, 0]);
  const rowAt = (axial: number): Record<string, number> => {
    const strain = strainAt(axial);
    const [, lateral, shear] = strain;
    const [pk2, stretch] = [stressOf(strain)[0], Math.sqrt(1 + 2 * axial)];
    const areaRatio = Math.sqrt((1 + 2 * axial) * (1 + 2 * lateral) - shear ** 2);

    return {
      strain: axial,
      nominalStrain: stretch - 1,
      lateralStrain: lateral,
      shearStrain: shear,
      pk2,
      nominal: stretch * pk2,
      cauchy: (stretch ** 2 * pk2) / areaRatio,
      poissonRatio: axial === 0 ? c12 / c11 : -lateral / axial,
    };
  };

  const reached = track.map(([axial]) => axial);
  const warnings = [];
  const strengthIn = (measure: StressMeasure): Strength => {
    const peak = firstPeak((axial) => rowAt(axial)[measure], limit > 0 ? reached : []);
    if (!Number.isNaN(peak.strain))
      warnings.push(...law.doubtAbout(strainBefore(strainAt(peak.strain), toLoad), `The ${TITLES[measure]} strength`));
    else if (options.maxStrain === undefined)
      warnings.push(`The ${TITLES[measure]} stress has no maximum up to the strain ${reached.at(-1)!.toPrecision(2)}.`);
    return { ...peak, nominalStrain: Math.sqrt(1 + 2 * peak.strain) - 1 };
  };
  const strength = { pk2: strengthIn("pk2"), nominal: strengthIn("nominal"), cauchy: strengthIn("cauchy") };
  const lastPeak = Math.max(...Object.values(strength).map(({ strain }) => strain));
  const end = options.maxStrain === undefined ? Math.min(reached.at(-1)!, 1.1 * lastPeak || Infinity) : reached.at(-1)!;
  if (options.maxStrain !== undefined) {
    if (track.length <= count)
      warnings.push(
        `Past the strain ${end.toPrecision(2)}, the sheet is not stable across the pull, so the curve ends there.`,
      );
    warnings.push(...law.doubtAbout(strainBefore(track.at(-1)!, toLoad), "The end of the curve"));
  }
  const result: UniaxialStress = {
    angle,
    strength,
    table: createTable(linspace(0, end, points).map(rowAt), { units: { pk2: "N/m", nominal: "N/m", cauchy: "N/m" } }),
    warnings,
    plot: () => uniaxialChart(result),
  };
  return asResult(result, () => describeUniaxial(result));
}
