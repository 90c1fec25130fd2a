import { checkNumbers, checkPositive, describeValue, isList } from "../../core/checks.ts";
import { checkOptions } from "../../core/options.ts";
import { readCalculation, type Calculation } from "../../io/calculation.ts";
import { maxAbs } from "../../numerics/arrays.ts";
import { checkStructure, type Structure } from "../../structure/structure.ts";
import { bodyOf } from "../strain/body.ts";
import { stiffnessOfConstants } from "./named-constants.ts";
import { densitiesOf, tensorOf, type ElasticTensor, type TensorParts } from "./tensor.ts";
import { dimensionOf } from "./voigt.ts";

export interface ElasticTensorOptions {
  /** The crystal, for its density, speeds of sound and Debye temperature. An OUTCAR has its own. */
  structure?: Structure;
  /** In g/cm³, or mg/m² for a sheet. By default that of the structure. */
  density?: number;
}

const CALLER = "elasticTensor";

function checkedMatrix(matrix: ArrayLike<unknown>): number[][] {
  const size = matrix.length;
  if (size !== 6 && size !== 3)
    throw new TypeError(
      `${CALLER}: matrix must be 6 rows of 6 numbers, or 3 of 3 for a sheet, but got ${describeValue(matrix)}.`,
    );
  const isTriangle = isList(matrix[size - 1]) && (matrix[size - 1] as ArrayLike<number>).length === 1;
  const rows = Array.from(matrix, (row, i) =>
    Array.from(checkNumbers(CALLER, `matrix[${i}]`, row, isTriangle ? size - i : size)),
  );
  if (isTriangle) return rows.map((_, i) => rows.map((_, j) => rows[Math.min(i, j)][Math.abs(j - i)]));
  const tolerance = 0.02 * maxAbs(rows.flat());
  rows.forEach((row, i) => {
    const j = row.findIndex((entry, column) => Math.abs(entry - rows[column][i]) > tolerance);
    if (j < 0) return;
    throw new RangeError(
      `${CALLER}: matrix must be symmetric, but C${i + 1}${j + 1} is ${row[j]} and C${j + 1}${i + 1} is ${rows[j][i]}. Fill in both triangles.`,
    );
  });
  return rows;
}

function partsOfRun({ stiffness, clampedStiffness, steps, warnings }: Calculation): TensorParts {
  if (!stiffness && !clampedStiffness)
    throw new RangeError(
      `${CALLER}: the run has no elastic moduli. VASP prints them in the OUTCAR with IBRION = 6 and ISIF = 3.`,
    );
  // The later steps are strained.
  const { structure } = steps[0];
  return {
    title: `Elastic tensor of ${structure.formula}`,
    stiffness: stiffness ?? clampedStiffness!,
    ...densitiesOf(bodyOf(CALLER, structure, 3)),
    warnings: [
      ...warnings,
      ...(stiffness
        ? []
        : ["The run has only the moduli with the ions clamped, which are too stiff where they would relax."]),
    ],
  };
}

/**
 * The elastic properties of a stiffness in GPa, or in N/m for a sheet. Give a 6 × 6 matrix in the order xx yy zz yz xz xy, a
 * 3 × 3 one for a sheet, or the upper triangle of either; the independent constants by name; or the path of an OUTCAR.
 *
 * @example
 * elasticTensor({ C11: 168, C12: 121, C44: 75 }, { structure: bulk("Cu") }).debyeTemperature;
 * elasticTensor("OUTCAR").hill.youngModulus;
 */
export function elasticTensor(
  source: ArrayLike<ArrayLike<number>> | Readonly<Record<string, number>> | string | Calculation,
  options: ElasticTensorOptions = {},
): ElasticTensor {
  checkOptions(CALLER, options, ["structure", "density"]);
  const given = typeof source === "string" ? readCalculation(source) : source;
  if (typeof given !== "object" || given === null)
    throw new TypeError(
      `${CALLER}: expected a matrix, constants such as { C11, C12, C44 } or the path of an OUTCAR, but got ${describeValue(source)}.`,
    );
  if (!("steps" in given) && ("stiffness" in given || "numRows" in given))
    throw new TypeError(`${CALLER}: give the matrix as rows of numbers, such as the stiffness of a result.`);
  const parts =
    "steps" in given
      ? partsOfRun(given as Calculation)
      : {
          title: "Elastic tensor",
          stiffness: isList(given) ? checkedMatrix(given) : stiffnessOfConstants(CALLER, given),
          warnings: [],
        };
  const { structure, density } = options;
  if (structure !== undefined) checkStructure(`${CALLER}: the option structure`, structure);
  if (structure && parts.stiffness.length === 3 && bodyOf(CALLER, structure).dimension === 3)
    throw new RangeError(
      `${CALLER}: these constants are a sheet's, but ${structure.formula} is a crystal. A cubic one needs C11, C12 and C44.`,
    );
  return tensorOf({
    ...parts,
    ...(structure && densitiesOf(bodyOf(CALLER, structure, dimensionOf(parts.stiffness)))),
    ...(density !== undefined && { density: checkPositive(CALLER, "density", density) }),
  });
}
