import { maxAbs } from "../../numerics/arrays.ts";
import type { Description, Fact } from "../../present/result.ts";
import { createTable, unitsOf } from "../../present/table.ts";
import type { ElasticConstants } from "./analysis.ts";
import type { ElasticTensor } from "./tensor.ts";

/** An error bar is shown as at least this share of its value, so that a smooth potential does not fill the line with digits. */
const FINEST = 1e-6;

const measured = (label: string, value: number, error: number, unit?: string): Fact => ({
  label,
  value,
  unit,
  ...(error > 0 && { error: Math.max(error, FINEST * Math.abs(value)) }),
});

export function describeTensor(tensor: ElasticTensor, title: string, first: Fact[] = []): Description {
  const { hill, hillErrors, stable, conditions, table, stiffness, unit, soundSpeeds, debyeTemperature } = tensor;
  // Rounding keeps the noise in the entries that vanish by symmetry out of the view.
  const decimals = Math.max(0, 4 - Math.floor(Math.log10(Math.max(maxAbs(stiffness.flat()), 1e-9))));
  const rounded = (value: unknown): unknown =>
    typeof value === "number" ? Number(value.toFixed(decimals)) + 0 : value;
  const columns = Object.fromEntries(table.columnNames().map((name) => [name, table.array(name).map(rounded)]));
  const broken = conditions.flatMap(({ condition, holds }) => (holds ? [] : condition));
  const speeds =
    soundSpeeds &&
    `${soundSpeeds.longitudinal.toPrecision(4)} longitudinal, ${soundSpeeds.transverse.toPrecision(4)} transverse`;
  return {
    title,
    facts: [
      ...first,
      measured("bulk modulus (Hill)", hill.bulkModulus, hillErrors.bulkModulus, unit),
      measured("shear modulus (Hill)", hill.shearModulus, hillErrors.shearModulus, unit),
      measured("Young's modulus (Hill)", hill.youngModulus, hillErrors.youngModulus, unit),
      measured("Poisson's ratio (Hill)", hill.poissonRatio, hillErrors.poissonRatio),
      { label: "universal anisotropy", value: Number(tensor.anisotropy.universal.toFixed(4)) + 0 },
      ...(speeds ? [{ label: "sound (km/s)", value: speeds }] : []),
      ...(debyeTemperature
        ? [{ label: "Debye temperature", value: Number(debyeTemperature.toPrecision(4)), unit: "K" }]
        : []),
      { label: "stable", value: stable || broken.length === 0 ? stable : `no; it breaks ${broken.join(", ")}` },
    ],
    table: createTable(columns, { units: unitsOf(table) }),
  };
}

export function describeConstants(result: ElasticConstants, title: string, isStandard: boolean): Description {
  const { symmetry, constants, constantErrors, unit, method } = result;
  const frames = isStandard ? "" : "; the constants are in the standard frame, and the matrix in that of the cell";
  return describeTensor(result, title, [
    { label: "class", value: `${symmetry}, by ${method}${frames}` },
    ...Object.entries(constants).map(([name, value]) => measured(name, value, constantErrors[name], unit)),
  ]);
}
