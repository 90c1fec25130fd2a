// A material under homogeneous deformations.
import { checkFinite, checkInteger, checkNumbers, checkPositive, describeValue, isList } from "../../../core/checks.ts";
import { N_PER_M_PER_EV_PER_A2 } from "../../../core/constants.ts";
import { checkChoice, checkOptions, type Choice } from "../../../core/options.ts";
import { meanOf } from "../../../numerics/arrays.ts";
import { bisect } from "../../../numerics/bisect.ts";
import { multiplyRows, rotation3, transpose3 } from "../../../numerics/matrix3.ts";
import { linspace } from "../../../numerics/vectors.ts";
import type { Chart } from "../../../present/chart.ts";
import { asResult } from "../../../present/result.ts";
import { createTable, type Table } from "../../../present/table.ts";
import { firstPeak } from "../../../properties/sheet/peaks.ts";
import { leastAcousticDeterminant } from "./ellipticity.ts";
import { describeCurve, describePoint, stressChart } from "./material-view.ts";
import { lawOf, type Material } from "./material.ts";

type Matrix2 = readonly (readonly number[])[];

export interface MaterialPointOptions {
  /** In degrees: from x to the material's axis 1, which is a honeycomb's armchair direction. Default 0. */
  latticeAngle?: number;
  /** The second fundamental form on the unloaded x and y, in 1/Å: 2 × 2, or its diagonal. Default: flat. */
  curvature?: Matrix2 | readonly number[];
}

export interface MaterialPoint {
  /** For each unloaded area, in N/m. */
  readonly energy: number;
  /** Cauchy's stress F τ Fᵀ/J in N/m, with τ = 2 ∂W/∂C, as `[xx, yy, xy]`. */
  readonly stress: number[];
  /** ∂W/∂b in eV/Å, as `[11, 22, 12]` on the material's axes. */
  readonly moment: number[];
  /** ∂²W/∂E² in N/m, for the Lagrangian strain `[E11, E22, 2 E12]` on the material's axes. */
  readonly tangent: number[][];
  /** From the tangent, along axis 1. They are the usual constants where the stress is zero. */
  readonly youngModulus: number;
  readonly poissonRatio: number;
  /** Whether the membrane's acoustic tensor is positive in every direction. */
  readonly elliptic: boolean;
  readonly warnings: string[];
}

/** A 2 × 2 matrix or its diagonal, within a 3 × 3 one. */
function matrixOf(caller: string, name: string, given: unknown): number[] {
  if (!isList(given) || given.length !== 2)
    throw new TypeError(`${caller}: ${name} must be 2 × 2, or its diagonal, but got ${describeValue(given)}.`);
  const rows = isList(given[0])
    ? given
    : [
        [given[0], 0],
        [0, given[1]],
      ];
  return [...[0, 1].flatMap((k) => [...Array.from(checkNumbers(caller, name, rows[k], 2)), 0]), 0, 0, 1];
}

/**
 * The energy, stress and tangent of a material under a deformation gradient in its plane: 2 × 2, or the two stretches along
 * x and y.
 *
 * @example
 * shell.materialPoint(shell.graphene(), [1.2, 0.95], { latticeAngle: 10 }).stress;
 */
export function materialPoint(
  material: Material,
  deformation: Matrix2 | readonly number[],
  options: MaterialPointOptions = {},
): MaterialPoint {
  const caller = "shell.materialPoint";
  const { membrane, energy: energyOf } = lawOf(caller, material);
  checkOptions(caller, options, ["latticeAngle", "curvature"]);
  const axes = rotation3([0, 0, 1], (checkFinite(caller, "latticeAngle", options.latticeAngle ?? 0) * Math.PI) / 180);
  // Its rows are the images of the material's axes.
  const images = multiplyRows(axes, transpose3(matrixOf(caller, "the deformation", deformation)));
  const J = images[0] * images[4] - images[1] * images[3];
  if (!(J > 0)) throw new RangeError(`${caller}: the deformation must have a positive determinant, but it is ${J}.`);
  const C = multiplyRows(images, transpose3(images));
  const b = multiplyRows(
    multiplyRows(axes, matrixOf(caller, "curvature", options.curvature ?? [0, 0])),
    transpose3(axes),
  );
  if (options.curvature && !energyOf)
    throw new TypeError(`${caller}: the material (${material.name}) takes no curvature here.`);
  const variables = [C[0], C[4], C[1], b[0], b[4], (b[1] + b[3]) / 2, 0, 0, 0];
  const [slopes, curvatures, width] = [new Float64Array(6), new Float64Array(36), energyOf ? 6 : 3];
  const energy = N_PER_M_PER_EV_PER_A2 * (energyOf ?? membrane)(variables, slopes, curvatures);
  const tau = [2 * slopes[0], slopes[2], 0, slopes[2], 2 * slopes[1], 0, 0, 0, 0];
  const sigma = multiplyRows(multiplyRows(transpose3(images), tau), images);
  const tangent = [2, 2, 1].map((first, i) =>
    [2, 2, 1].map((second, j) => N_PER_M_PER_EV_PER_A2 * first * second * curvatures[width * i + j]),
  );
  const elliptic = leastAcousticDeterminant(membrane, variables, 180) > 0;
  const point: MaterialPoint = {
    energy,
    stress: [0, 4, 1].map((k) => (N_PER_M_PER_EV_PER_A2 * sigma[k]) / J),
    moment: [slopes[3], slopes[4], slopes[5] / 2],
    tangent,
    youngModulus: tangent[0][0] - tangent[0][1] ** 2 / tangent[1][1],
    poissonRatio: tangent[0][1] / tangent[1][1],
    elliptic,
    warnings: elliptic ? [] : ["The law is not elliptic here, so this homogeneous state is unstable."],
  };
  return asResult(point, () => describePoint(point, material));
}

/** The second stretch of each path, as a power of the first. */
const PATHS = { biaxial: 1, uniaxial: 0, shear: -1 } as const;

export interface StressCurveOptions {
  /** The stretch along y is the same (`"biaxial"`), 1 (`"uniaxial"`, the default), or the inverse (`"shear"`). */
  path?: Choice<keyof typeof PATHS>;
  /** The last stretch along x. Default 1.4. */
  maxStretch?: number;
  /** The rows of the table. Default 41. */
  points?: number;
  /** In degrees: from x to the material's axis 1. For a honeycomb, 0 pulls along armchair and 30 along zigzag. */
  latticeAngle?: number;
}

export interface StressCurve {
  /** The first maximum of σxx, in N/m; NaN if there is none. */
  readonly peak: { readonly stress: number; readonly stretch: number };
  /** The stretch at which ellipticity is first lost; NaN if it is not. */
  readonly ellipticUpTo: number;
  /**
   * `stretch`, `energy`, `stressXX`, `stressYY` and `stressXY`; and `anisotropy`, the standard deviation of σxx over all
   * angles of the lattice, over its mean.
   */
  readonly table: Table;
  readonly warnings: string[];
  plot(): Chart;
}

/** The stress of a hexagonal law has only the harmonics 0 and 6 of the angle, and others have few. */
const ANGLES = linspace(0, 172.5, 24);

/**
 * Cauchy's stress along a homogeneous path, with its peak, the loss of ellipticity, and the anisotropy.
 *
 * @example
 * shell.stressCurve(shell.graphene(), { path: "uniaxial", latticeAngle: 30 }).peak;
 */
export function stressCurve(material: Material, options: StressCurveOptions = {}): StressCurve {
  const caller = "shell.stressCurve";
  lawOf(caller, material);
  checkOptions(caller, options, ["path", "maxStretch", "points", "latticeAngle"]);
  const path = checkChoice(caller, "path", options.path ?? "uniaxial", Object.keys(PATHS) as (keyof typeof PATHS)[]);
  const stretches = linspace(
    1,
    checkPositive(caller, "maxStretch", options.maxStretch ?? 1.4),
    checkInteger(caller, "points", options.points ?? 41, 2, 2000),
  );
  const own = checkFinite(caller, "latticeAngle", options.latticeAngle ?? 0);
  const at = (stretch: number, latticeAngle = own): MaterialPoint =>
    materialPoint(material, [stretch, stretch ** PATHS[path]], { latticeAngle });
  const rows = stretches.map((stretch) => {
    const [{ energy, stress }, all] = [at(stretch), ANGLES.map((angle) => at(stretch, angle).stress[0])];
    const deviation = Math.sqrt(meanOf(all.map((value) => (value - meanOf(all)) ** 2)));
    const anisotropy = stretch === 1 ? 0 : deviation / Math.abs(meanOf(all));
    return { stretch, energy, stressXX: stress[0], stressYY: stress[1], stressXY: stress[2], anisotropy };
  });
  const searched = linspace(1, stretches.at(-1)!, 81);
  const peak = firstPeak((stretch) => at(stretch).stress[0], searched);
  const lost = searched.findIndex((stretch) => !at(stretch).elliptic);
  const ellipticUpTo =
    lost > 0
      ? bisect((stretch) => (at(stretch).elliptic ? 1 : -1), searched[lost - 1], searched[lost])
      : (searched[lost] ?? NaN);
  const curve: StressCurve = {
    peak: { stress: peak.stress, stretch: peak.strain },
    ellipticUpTo,
    table: createTable(rows, { units: { energy: "N/m", stressXX: "N/m", stressYY: "N/m", stressXY: "N/m" } }),
    warnings: [],
    plot: () => stressChart(curve, `${material.name}, ${path}`),
  };
  return asResult(curve, () => describeCurve(curve, material));
}
