// A stiffness, and all that follows from it.
import { checkFinite, checkNumbers, describeValue, isList } from "../../core/checks.ts";
import { AMU_IN_YOCTOGRAMS } from "../../core/constants.ts";
import { maxAbs } from "../../numerics/arrays.ts";
import { invert } from "../../numerics/dense.ts";
import type { Rows } from "../../numerics/linear-fit.ts";
import { rotation3, VOIGT_NAMES } from "../../numerics/matrix3.ts";
import { vec } from "../../numerics/vectors.ts";
import type { Chart } from "../../present/index.ts";
import { asResult } from "../../present/result.ts";
import { createTable, type Table } from "../../present/table.ts";
import { frameOf } from "../../structure/cell.ts";
import { findElement } from "../../structure/elements.ts";
import { massesOf } from "../../structure/masses.ts";
import { COMPONENTS, STRESS_UNITS, type Body, type Dimension } from "../strain/body.ts";
import {
  averagesOf,
  debyeTemperatureOf,
  soundSpeedsOf,
  universalAnisotropy,
  type Averages,
  type IsotropicModuli,
  type SoundSpeeds,
} from "./averages.ts";
import { polarChart, surfaceChart, type PolarOptions, type SurfaceOptions } from "./direction-charts.ts";
import { poissonAlong, shearAlong, waveModuli, youngAlong } from "./directional.ts";
import { describeTensor } from "./elastic-view.ts";
import { CUBIC, hasForm, mandelEigenvalues, stabilityConditions, type StabilityCondition } from "./stability.ts";
import { combination, dimensionOf, rotatedStiffness } from "./voigt.ts";

export interface ElasticTensor extends Averages {
  /** C for engineering shear strains: 6 × 6 in GPa, in the order xx yy zz yz xz xy; for a sheet 3 × 3 in N/m, xx yy xy. */
  readonly stiffness: readonly (readonly number[])[];
  /** The error bar of each entry of C. They are zero if it was typed in, and NaN if the points are too few to tell. */
  readonly errors: readonly (readonly number[])[];
  /** The inverse of C. */
  readonly compliance: readonly (readonly number[])[];
  readonly unit: "GPa" | "N/m";
  /** The error bars of `hill`. */
  readonly hillErrors: IsotropicModuli;
  /** Whether C is positive definite. */
  readonly stable: boolean;
  /** Those of C as a map between tensors (Mandel's form), rising. They do not depend on the frame. */
  readonly eigenvalues: readonly number[];
  /** The conditions of stability of the class. */
  readonly conditions: readonly StabilityCondition[];
  /** `universal` is K_V/K_R + 5 G_V/G_R − 6, for a sheet K_V/K_R + 2 G_V/G_R − 3. `zener` is 2 C44/(C11 − C12), if it is cubic. */
  readonly anisotropy: { readonly universal: number; readonly zener: number | undefined };
  /** In g/cm³, or mg/m² for a sheet, if it is known. */
  readonly density: number | undefined;
  /** Of the polycrystal, in km/s, if the density is known. */
  readonly soundSpeeds: SoundSpeeds | undefined;
  /** In K, from the mean speed of sound, if the structure is known. */
  readonly debyeTemperature: number | undefined;
  /** C, as a table. */
  readonly table: Table;
  readonly warnings: string[];
  /** Young's modulus along a Cartesian direction such as `[1, 1, 1]`. In a sheet, two numbers will do. */
  youngModulus(direction: ArrayLike<number>): number;
  /** The modulus of a shear between two directions at right angles. A sheet needs only the first. */
  shearModulus(direction: ArrayLike<number>, across?: ArrayLike<number>): number;
  /** The contraction along `across` over the extension along `direction`, under a pull along that. A sheet needs only the first. */
  poissonRatio(direction: ArrayLike<number>, across?: ArrayLike<number>): number;
  /** The speeds in km/s of the waves along a direction, rising, from Christoffel's equation. */
  soundSpeedsAlong(direction: ArrayLike<number>): number[];
  /** The tensor in new axes: x along the first row, and y on the side of the second. The rows may be a cell, or a rotation matrix. */
  inFrame(axes: ArrayLike<ArrayLike<number>>): ElasticTensor;
  /** The tensor of the crystal turned about an axis, as by a structure's `rotate`. */
  rotate(axis: ArrayLike<number>, degrees: number): ElasticTensor;
  /** A polar plot of Young's modulus, the shear modulus or Poisson's ratio. */
  plot(options?: PolarOptions): Chart;
  /** The same over all directions, as a surface. */
  plot3d(options?: SurfaceOptions): Chart;
}

export interface TensorParts {
  readonly title: string;
  readonly stiffness: Rows;
  /** Independent errors, each as the change that it makes to the stiffness. */
  readonly deviations?: readonly Rows[];
  /** The stiffness in the frame where its symmetry shows. */
  readonly standard?: Rows;
  readonly density?: number;
  /** Atoms for each Å³ or Å². */
  readonly atomDensity?: number;
  readonly warnings: readonly string[];
}

/** One amu/Å³ in g/cm³, and one amu/Å² in mg/m². */
const DENSITY_UNITS = { 3: AMU_IN_YOCTOGRAMS, 2: AMU_IN_YOCTOGRAMS / 10 };

/** The densities of a body. That of mass is left out if an atom is no element and has no mass. */
export function densitiesOf({ structure, size, dimension }: Body): Pick<TensorParts, "density" | "atomDensity"> {
  const hasMasses = structure.data.columns.has("masses")
    ? structure.column<number>("masses").every((mass) => mass > 0)
    : structure.species.every(findElement);
  const mass = hasMasses ? massesOf("elasticTensor", structure).reduce((sum, each) => sum + each) : undefined;
  return { density: mass && (DENSITY_UNITS[dimension] * mass) / size, atomDensity: structure.atomCount / size };
}

function unitVector(caller: string, name: string, value: unknown, dimension: Dimension): number[] {
  const isShort = dimension === 2 && isList(value) && value.length === 2;
  const [x, y, z = 0] = Array.from(checkNumbers(caller, name, value, isShort ? 2 : 3));
  const length = Math.hypot(x, y, z);
  if (length === 0) throw new RangeError(`${caller}: ${name} must not be zero.`);
  if (dimension === 2 && Math.abs(z) > 1e-9 * length)
    throw new RangeError(`${caller}: ${name} must lie in the sheet, with z = 0.`);
  return [x / length, y / length, z / length];
}

function unitPair(caller: string, direction: unknown, across: unknown, dimension: Dimension): [number[], number[]] {
  const n = unitVector(caller, "direction", direction, dimension);
  const m = unitVector(caller, "across", across ?? (dimension === 2 ? [-n[1], n[0]] : undefined), dimension);
  if (Math.abs(vec.dot(n, m)) > 1e-3)
    throw new RangeError(
      `${caller}: the two directions must be at right angles, but are ${vec.angle(n, m).toFixed(1)}° apart.`,
    );
  return [n, m];
}

const complianceOf = (stiffness: Rows): number[][] => invert(stiffness) ?? stiffness.map((row) => row.map(() => NaN));

function errorsOfHill(stiffness: Rows, hill: IsotropicModuli, deviations: readonly Rows[]): IsotropicModuli {
  const changed = deviations
    .map((deviation) => combination([stiffness, deviation], [1, 1]))
    .map((matrix) => averagesOf(matrix, complianceOf(matrix)).hill);
  const errorOf = (name: keyof IsotropicModuli): number =>
    Math.hypot(...changed.map((moduli) => moduli[name] - hill[name]));
  return {
    bulkModulus: errorOf("bulkModulus"),
    shearModulus: errorOf("shearModulus"),
    youngModulus: errorOf("youngModulus"),
    poissonRatio: errorOf("poissonRatio"),
  };
}

/** The same tensor after each vector v has become v · rotation. */
export function turnedParts(parts: TensorParts, rotation: Float64Array): TensorParts {
  const { stiffness, deviations, standard = stiffness } = parts;
  return {
    ...parts,
    standard,
    stiffness: rotatedStiffness(stiffness, rotation),
    deviations: deviations?.map((deviation) => rotatedStiffness(deviation, rotation)),
  };
}

/** The symmetric part, without what rounding has left of zeros. An error that is not known stays NaN. */
function tidied(matrix: Rows): number[][] {
  const rounding = 1e-13 * maxAbs(matrix.flat());
  return matrix.map((row, i) =>
    row.map((entry, j) => (Math.abs(entry + matrix[j][i]) <= rounding ? 0 : (entry + matrix[j][i]) / 2)),
  );
}

export function tensorOf(parts: TensorParts): ElasticTensor {
  const { deviations = [], density, atomDensity } = parts;
  const stiffness = tidied(parts.stiffness);
  const { standard = stiffness } = parts;
  const [dimension, compliance, eigenvalues] = [
    dimensionOf(stiffness),
    complianceOf(stiffness),
    mandelEigenvalues(stiffness),
  ];
  const [unit, averages, stable] = [
    STRESS_UNITS[dimension],
    averagesOf(stiffness, compliance),
    eigenvalues[0] > 1e-9 * eigenvalues.at(-1)!,
  ];
  const soundSpeeds = density === undefined || !stable ? undefined : soundSpeedsOf(averages.hill, density, dimension);

  const turned = (rotation: Float64Array): ElasticTensor => {
    if (dimension === 2 && Math.hypot(rotation[2], rotation[5]) > 1e-9)
      throw new RangeError("A sheet's tensor can only be turned in its plane, about z.");
    return tensorOf(turnedParts({ ...parts, stiffness }, rotation));
  };
  const tensor: ElasticTensor = {
    stiffness,
    errors: tidied(
      stiffness.map((row, i) => row.map((_, j) => Math.hypot(...deviations.map((deviation) => deviation[i][j])))),
    ),
    compliance,
    unit,
    ...averages,
    get hillErrors() {
      return errorsOfHill(stiffness, averages.hill, deviations);
    },
    stable,
    eigenvalues,
    get conditions() {
      return stabilityConditions(standard);
    },
    get anisotropy() {
      const isCubic = dimension === 3 && hasForm(standard, CUBIC);
      return {
        universal: universalAnisotropy(averages, dimension),
        zener: isCubic ? (2 * standard[3][3]) / (standard[0][0] - standard[0][1]) : undefined,
      };
    },
    density,
    soundSpeeds,
    debyeTemperature: soundSpeeds && atomDensity && debyeTemperatureOf(soundSpeeds, atomDensity, dimension),
    get table() {
      const names = COMPONENTS[dimension].map((k) => VOIGT_NAMES[k]);
      const columns = Object.fromEntries(names.map((name, j) => [name, stiffness.map((row) => row[j])]));
      return createTable({ C: names, ...columns }, { units: Object.fromEntries(names.map((name) => [name, unit])) });
    },
    warnings: [
      ...parts.warnings,
      ...(stable
        ? []
        : ["The stiffness is not positive definite: the crystal is unstable, and the averages mean nothing."]),
    ],
    youngModulus: (direction) => youngAlong(compliance, unitVector("youngModulus", "direction", direction, dimension)),
    shearModulus: (direction, across) =>
      shearAlong(compliance, ...unitPair("shearModulus", direction, across, dimension)),
    poissonRatio: (direction, across) =>
      poissonAlong(compliance, ...unitPair("poissonRatio", direction, across, dimension)),
    soundSpeedsAlong(direction) {
      if (density === undefined)
        throw new RangeError(
          "soundSpeedsAlong: the density is not known. Give elasticTensor a structure or a density.",
        );
      return waveModuli(stiffness, unitVector("soundSpeedsAlong", "direction", direction, dimension)).map((modulus) =>
        Math.sqrt(modulus / density),
      );
    },
    inFrame(axes) {
      if (!isList(axes) || axes.length < 2)
        throw new TypeError(
          `inFrame: axes must be rows such as [[1, 1, 0], [-1, 1, 0]], but got ${describeValue(axes)}.`,
        );
      const [x, y] = [0, 1].map((k) => unitVector("inFrame", `axes[${k}]`, axes[k], dimension));
      if (vec.norm(vec.cross(x, y)) < 1e-9) throw new RangeError("inFrame: the first two axes must not be parallel.");
      return turned(frameOf(x, y));
    },
    rotate: (axis, degrees) =>
      turned(
        rotation3(unitVector("rotate", "axis", axis, 3), (checkFinite("rotate", "degrees", degrees) * Math.PI) / 180),
      ),
    plot: (options = {}) => polarChart(tensor, options),
    plot3d: (options = {}) => surfaceChart(tensor, options),
  };
  return asResult(tensor, () => describeTensor(tensor, parts.title));
}
