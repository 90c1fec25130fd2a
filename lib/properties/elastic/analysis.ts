// From energies or stresses along strain paths to the constants and their errors.
import { maxAbs } from "../../numerics/arrays.ts";
import { dependentColumns, inner, linearSolver, transposed, type Rows } from "../../numerics/linear-fit.ts";
import { matrixOfVoigtStress, multiplyRows, rowsOf3, transpose3, type Matrix3 } from "../../numerics/matrix3.ts";
import { panels, type Chart } from "../../present/plot.ts";
import { asResult } from "../../present/result.ts";
import type { Table } from "../../present/table.ts";
import { vacuumWarnings } from "../eos/volumes.ts";
import { allSix, STRESS_UNITS, type Body } from "../strain/body.ts";
import { findPlateau, FLATNESS, type Plateau, type PlateauOptions } from "../strain/plateau.ts";
import { curveOf, doubtsAboutCurve, type StrainCurve } from "../strain/strain-curve.ts";
import { sampleTable, type SampledPath } from "../strain/strain-path.ts";
import type { CrystalClass, ElasticSymmetry, SheetClass } from "./elastic-symmetry.ts";
import { describeConstants } from "./elastic-view.ts";
import { designRows, type ElasticMethod } from "./strain-sets.ts";
import { densitiesOf, tensorOf, turnedParts, type ElasticTensor, type TensorParts } from "./tensor.ts";
import { combination, dimensionOf, pairsOf, rotatedStiffness } from "./voigt.ts";

/** The fits along one strain path. Its `derivative` is d · C · d, for its direction d. */
export interface Deformation extends StrainCurve {
  readonly name: string;
  /** The strain for an amount of 1, with engineering shears, in the frame of the cell. */
  readonly direction: readonly number[];
}

/** The tensor in the frame of the cell that was given, and how it was found. */
export interface ElasticConstants extends ElasticTensor {
  /** The class that the symmetry of the atoms gives. */
  readonly symmetry: CrystalClass | SheetClass;
  readonly method: ElasticMethod;
  /** The independent constants in the standard frame, such as `C11`, `C12` and `C44`, and their error bars. */
  readonly constants: Readonly<Record<string, number>>;
  readonly constantErrors: Readonly<Record<string, number>>;
  /** The stress of the unstrained cell, tension positive, in the order and the unit of `stiffness`, if it is known. */
  readonly residualStress: readonly number[] | undefined;
  /** The rotation R that takes a vector v of the structure to R v in the standard frame. */
  readonly toStandardFrame: Matrix3;
  readonly deformations: readonly Deformation[];
  /** A row a strained cell: `path`, `amount`, the strain, `energy`, and the second Piola-Kirchhoff stress. */
  readonly points: Table;
  /** The tensor in the frame of `conventionalCell`, or for a sheet with a along x. */
  inStandardFrame(): ElasticTensor;
  /** The slopes of the true stress against small further strains. Under a pressure, these decide stability and sound. */
  underStress(): ElasticTensor;
  /** For each deformation, the derivative and the leave-one-out error against the window. */
  plotFits(): Chart;
}

export interface Measurements {
  /** Follows "Elastic constants of". */
  readonly subject: string;
  readonly body: Body;
  readonly symmetry: ElasticSymmetry;
  readonly method: ElasticMethod;
  readonly paths: readonly SampledPath[];
  /** What a stress may be off by, in its unit. */
  readonly noise?: number;
  readonly warnings: readonly string[];
}

/** A residual stress above this share of the largest constant gets a warning. */
const NOTABLE_STRESS = 1e-3;
/** The error of a soft deformation is measured against at least this share of the stiffest. */
const SOFTEST = 0.05;

interface Fitted extends SampledPath {
  points: number[];
  curves: number[][];
  plateau: Plateau;
}

/** B − C = ½ (σ_ik δ_jl + σ_il δ_jk + σ_jk δ_il + σ_jl δ_ik − σ_ij δ_kl − σ_kl δ_ij): the symmetric part of Wallace's tensor. */
function prestressTerms(stress: readonly number[]): number[][] {
  const [matrix, pairs] = [matrixOfVoigtStress(allSix(stress)), pairsOf(dimensionOf(stress))];
  const term = (a: number, b: number, c: number, d: number): number => (c === d ? matrix[3 * a + b] / 2 : 0);
  return pairs.map(([i, j]) =>
    pairs.map(
      ([k, l]) =>
        term(i, k, j, l) + term(i, l, j, k) + term(j, k, i, l) + term(j, l, i, k) - term(i, j, k, l) - term(k, l, i, j),
    ),
  );
}

function fitPaths({ body, method, paths }: Measurements, options: PlateauOptions, warnings: string[]): Fitted[] {
  return paths.flatMap((path) => {
    const samples = path.samples.filter((sample) => sample[method] !== undefined);
    const points = samples.map(({ amount }) => amount);
    const curves =
      samples.length === 0
        ? []
        : transposed(samples.map(({ energy, stress }) => (method === "stress" ? stress! : [body.density * energy!])));
    const plateau = findPlateau(points, curves, method === "stress" ? 1 : 2, options);
    if (!plateau) warnings.push(`There are too few points in ${path.name} for a fit, so it is left out.`);
    return plateau ? [{ ...path, points, curves, plateau }] : [];
  });
}

function stressWarnings(
  fitted: Fitted[],
  stress: readonly number[] | undefined,
  largest: number,
  unit: string,
): string[] {
  // Without a stress, the slopes of the energy tell of it.
  const slopes = (): number[] =>
    fitted.flatMap(({ plateau, direction }) =>
      plateau.stresses.length > 1
        ? plateau.stresses
        : plateau.stresses[0] / direction.reduce((sum, value) => sum + Math.abs(value), 0),
    );
  const residual = maxAbs(stress ?? slopes());
  if (!(residual > NOTABLE_STRESS * largest)) return [];
  return [
    `The cell is under a stress of ${Number(residual.toPrecision(2))} ${unit}, so these are not the constants at zero stress. ` +
      "For those, use relax(…, { relaxCell: true }).structure. If the stress is meant, see underStress().",
  ];
}

export function analyze(caller: string, measurements: Measurements, options: PlateauOptions): ElasticConstants {
  const { subject, body, symmetry, method, paths } = measurements;
  const [warnings, unit] = [[...measurements.warnings, ...symmetry.warnings], STRESS_UNITS[body.dimension]];
  if (body.dimension === 3) warnings.push(...vacuumWarnings(body.structure));
  const fitted = fitPaths(measurements, options, warnings);
  const design = fitted.flatMap(({ direction }) => designRows(symmetry, direction, method));
  const solver = linearSolver(design);
  if (!solver) {
    const open = design.length === 0 ? symmetry.constants : dependentColumns(design).map((k) => symmetry.constants[k]);
    throw new RangeError(
      [
        `${caller}: the data do not determine ${open.join(", ")} of this ${symmetry.name} structure. More strains are needed.`,
        ...warnings,
      ].join("\n"),
    );
  }
  const { coefficients, residuals } = solver.fit(fitted.flatMap(({ plateau }) => plateau.values));
  const stiffness = combination(symmetry.basis, coefficients);
  const largest = maxAbs(stiffness.flat());
  // Where there are more equations than constants, their disagreement is an error too.
  const misfit =
    design.length > coefficients.length
      ? Math.sqrt(inner(residuals, residuals) / (design.length - coefficients.length))
      : 0;
  const errors = fitted.flatMap(({ plateau }) => plateau.errors.map((error) => Math.hypot(error, misfit)));
  const changes: Rows = transposed(solver.inverse).map((column, row) => column.map((value) => value * errors[row]));

  const deformations = fitted.map(({ name, direction, points, curves, plateau }): Deformation => {
    const size = Math.max(maxAbs(plateau.values), SOFTEST * largest);
    const doubts = doubtsAboutCurve(
      name,
      points,
      curves,
      method === "stress" ? 1 : 2,
      plateau,
      size,
      measurements.noise,
    );
    warnings.push(...doubts);
    return Object.assign(curveOf(name, plateau, method === "stress" ? direction : [1], unit, doubts), {
      name,
      direction,
    });
  });
  if (misfit > FLATNESS * largest) {
    warnings.push(
      `The data depart from a ${symmetry.name} tensor by ${Number(misfit.toPrecision(2))} ${unit}. Converge them further, or if the model has less symmetry than the atoms, give symmetry: false.`,
    );
  }
  const residualStress = paths
    .flatMap(({ samples }) => samples)
    .find(({ amount, stress }) => amount === 0 && stress)?.stress;
  const title = `Elastic constants of ${subject}`;
  const parts: TensorParts = {
    title,
    stiffness,
    deviations: changes.map((change) => combination(symmetry.basis, change)),
    standard: rotatedStiffness(stiffness, symmetry.toStandard),
    ...densitiesOf(body),
    warnings: [...stressWarnings(fitted, residualStress, largest, unit), ...warnings],
  };
  const named = (values: number[]): Record<string, number> =>
    Object.fromEntries(symmetry.constants.map((name, k) => [name, values[k]]));
  const tensor = Object.defineProperty(tensorOf(parts), "points", {
    enumerable: true,
    get: () => sampleTable(paths, body.dimension),
  });
  const result: ElasticConstants = Object.assign(tensor as ElasticTensor & Pick<ElasticConstants, "points">, {
    symmetry: symmetry.name,
    method,
    constants: named(coefficients),
    constantErrors: named(transposed(changes).map((column) => Math.hypot(...column))),
    residualStress,
    toStandardFrame: rowsOf3(transpose3(multiplyRows(body.frame, symmetry.toStandard))) as Matrix3,
    deformations,

    inStandardFrame: () =>
      tensorOf({ ...turnedParts(parts, symmetry.toStandard), title: `${title}, in the standard frame` }),
    underStress() {
      if (!residualStress) throw new RangeError("underStress: the data have no stress of the unstrained cell.");
      const slopes = combination([stiffness, prestressTerms(residualStress)], [1, 1]);
      const standard = rotatedStiffness(slopes, symmetry.toStandard);
      return tensorOf({
        ...parts,
        stiffness: slopes,
        standard,
        warnings,
        title: `Stress-strain coefficients of ${subject}`,
      });
    },
    plotFits: () =>
      panels(
        deformations.map((deformation) => deformation.plot()),
        { columns: 1 },
      ),
  });
  if (method === "stress" && result.eigenvalues.at(-1)! < 0)
    result.warnings.push(
      "Every modulus is negative. In a table, tension must be positive; VASP and pw.x print the opposite sign.",
    );
  const isStandard = (): boolean => maxAbs(combination([stiffness, parts.standard!], [1, -1]).flat()) <= 1e-6 * largest;
  return asResult(result, () => describeConstants(result, title, isStandard()));
}
