import { checkFinite, checkInteger, checkNumbers, describeValue } from "../../core/checks.ts";
import { checkChoice, checkOptions, type Choice } from "../../core/options.ts";
import type { Recipe } from "../../core/recipe.ts";
import { linspace } from "../../numerics/vectors.ts";
import type { Chart } from "../../present/chart.ts";
import { asResult } from "../../present/result.ts";
import { createTable, type Table, type TableData } from "../../present/table.ts";
import { firstPeak, type Peak } from "./peaks.ts";
import {
  CONSTANT_NAMES,
  constantOf,
  derivativeOf,
  energyBasis,
  namesUpTo,
  orderOf,
  SHEET_CURVES,
  SHEET_PATHS,
  sumOf,
  valueOf,
} from "./polynomial.ts";
import { consistencyTable, readSheetData, type SheetDataOptions } from "./sheet-data.ts";
import { describeLaw, lawChart } from "./sheet-view.ts";
import { uniaxialStress, type Response, type UniaxialOptions, type UniaxialStress } from "./uniaxial-stress.ts";

export interface SheetLawOptions {
  /** The least and the greatest strain that the constants were fitted to. Outside them, there is a warning. */
  range?: ArrayLike<number>;
}

/**
 * The strain energy of a hexagonal sheet to fifth order. Axis 1 is zigzag and axis 2 armchair. A strain is Lagrangian,
 * `[η1, η2, 2 η12]`, and a stress is the second Piola-Kirchhoff one, in N/m.
 */
export interface SheetLaw {
  /** The independent ones in N/m: `C11`, `C12`, `C111`, `C112`, `C222`, `C1111`, …, `C22222`. */
  readonly constants: Readonly<Record<string, number>>;
  /** From 2 to 5. */
  readonly order: number;
  /** The least and the greatest strain that were fitted, if known. The constants depend on them. */
  readonly range: readonly [number, number] | undefined;
  /** At small strain, in N/m. */
  readonly youngModulus: number;
  readonly poissonRatio: number;
  /** The maximum of the stress under uniaxial strain along `zigzag` and `armchair`, and under `biaxial` strain. */
  readonly peaks: Readonly<Record<"zigzag" | "armchair" | "biaxial", Peak>>;
  /** Every constant that symmetry does not make zero: `name`, `order`, `value`, and whether it is `independent`. */
  readonly table: Table;
  readonly warnings: string[];
  /** The call that builds the law again, as `sweep` does on its workers. */
  readonly recipe: Recipe;
  /** Any constant, such as `"C1266"`. */
  constant(name: string): number;
  /** For each unstrained area, in N/m, which is J/m². */
  energy(strain: ArrayLike<number>): number;
  stress(strain: ArrayLike<number>): number[];
  /** ∂stress/∂strain, 3 × 3. */
  tangent(strain: ArrayLike<number>): number[][];
  /** The law without its higher orders. To describe the same strains, a lower order must be fitted anew. */
  truncated(order: number): SheetLaw;
  /** The five curves of the three paths: `curve`, `strain` and `stress`. */
  curves(strains?: ArrayLike<number>): Table;
  /** The curves and strengths under a pull at any angle, with the sides free. */
  uniaxialStress(options?: UniaxialOptions): UniaxialStress;
  /**
   * The second-order moduli to first order in a pressure in the plane, in N/m. `"consistent"` (default) takes the tangent,
   * which stays isotropic. `"peng-2011"` is equations 20 to 22 of Peng, Zamiri and De, arXiv:1107.1453, which does not.
   */
  moduliUnderPressure(
    pressure: number,
    options?: { formula?: Choice<"consistent" | "peng-2011"> },
  ): { C11: number; C22: number; C12: number };
  /** Sets the law beside data such as `fitSheet` takes. A row a curve: the largest stress in the data, the law there, and its own peak. */
  compare(data: TableData | string, options: SheetDataOptions): Table;
  /** The five curves. */
  plot(): Chart;
}

/** The strains among which a peak is sought. */
const SEARCHED = linspace(0, 0.5, 101);

/** The principal strain of the largest size. */
export function leadingStrain([a, b, shear]: readonly number[]): number {
  return (a + b) / 2 + (a + b < 0 ? -1 : 1) * (Math.hypot(a - b, shear) / 2);
}

const allNames = (order: number): string[] =>
  order < 2
    ? []
    : [
        ...allNames(order - 1),
        ...[0, 2, 4].flatMap((sixes) =>
          Array.from(
            { length: Math.max(0, order - sixes + 1) },
            (_, twos) => `C${"1".repeat(order - sixes - twos)}${"2".repeat(twos)}${"6".repeat(sixes)}`,
          ),
        ),
      ];

/** @param values The first 2, 5, 9 or 14 constants. */
export function lawOf(values: readonly number[], range: SheetLaw["range"]): SheetLaw {
  const energy = sumOf(energyBasis().slice(0, values.length), values);
  const stresses = [0, 1, 2].map((k) => derivativeOf(energy, k));
  const tangents = stresses.map((stress) => [0, 1, 2].map((k) => derivativeOf(stress, k)));
  const response: Response = {
    stress: (strain) => stresses.map((stress) => valueOf(stress, strain)),
    tangent: (strain) => tangents.map((row) => row.map((tangent) => valueOf(tangent, strain))),
    doubtAbout(strain, what) {
      const leading = leadingStrain(strain);
      if (!range || (leading >= range[0] - 1e-9 && leading <= range[1] + 1e-9)) return [];
      const [found, from, to] = [leading, ...range].map((value) => Number(value.toPrecision(3)));
      return [
        `${what} is at the strain ${found}, outside the fitted range of ${from} to ${to}, so it is extrapolated.`,
      ];
    },
  };
  let hasWarned = false;
  function checked(caller: string, given: ArrayLike<number>): number[] {
    const strain = Array.from(checkNumbers(caller, "strain", given, 3));
    for (const doubt of hasWarned ? [] : response.doubtAbout(strain, `The ${caller}`)) {
      hasWarned = true;
      law.warnings.push(doubt);
      console.warn(`Warning: ${doubt}`);
    }
    return strain;
  }
  const along =
    (direction: readonly number[], component: number) =>
    (amount: number): number =>
      valueOf(
        stresses[component],
        direction.map((value) => amount * value),
      );
  const constants = Object.fromEntries(values.map((value, k) => [CONSTANT_NAMES[k], value]));
  const [order, { C11, C12, C111 = 0, C112 = 0, C222 = 0 }] = [orderOf(CONSTANT_NAMES[values.length - 1]), constants];
  const peaks = SHEET_PATHS.map(({ name, direction }) => [
    name,
    firstPeak(along(direction, direction.indexOf(1)), SEARCHED),
  ]);

  const law: SheetLaw = {
    constants,
    order,
    range,
    youngModulus: (C11 ** 2 - C12 ** 2) / C11,
    poissonRatio: C12 / C11,
    peaks: Object.fromEntries(peaks),
    table: createTable(
      allNames(order).map((name) => ({
        name,
        order: orderOf(name),
        value: constants[name] ?? constantOf(energy, name),
        independent: name in constants,
      })),
      { units: { value: "N/m" } },
    ),
    warnings:
      C11 > Math.abs(C12)
        ? []
        : ["The sheet is unstable, since C11 is not above |C12|. In data, tension must be positive."],
    recipe: { make: "sheetLaw", args: [constants, { range }] },
    constant(name) {
      if (typeof name === "string" && /^C[126]{2,5}$/.test(name)) return constantOf(energy, name);
      throw new RangeError(
        `constant: a name is C and 2 to 5 of the indices 1, 2 and 6, but got ${describeValue(name)}.`,
      );
    },
    energy: (strain) => valueOf(energy, checked("energy", strain)),
    stress: (strain) => response.stress(checked("stress", strain)),
    tangent: (strain) => response.tangent(checked("tangent", strain)),
    truncated: (lower) =>
      lawOf(values.slice(0, namesUpTo(checkInteger("truncated", "order", lower, 2, order)).length), range),
    curves(strains = linspace(...(range ?? [0, 0.3]), 61)) {
      const amounts = Array.from(checkNumbers("curves", "strains", strains));
      for (const amount of amounts) checked("curve", [amount, 0, 0]);
      const rows = SHEET_CURVES.flatMap(({ curve, path, component }) =>
        amounts.map((strain) => ({ curve, strain, stress: along(path.direction, component)(strain) })),
      );
      return createTable(rows, { units: { stress: "N/m" } });
    },
    uniaxialStress: (options = {}) => uniaxialStress(response, options),
    moduliUnderPressure(pressure, options = {}) {
      const caller = "moduliUnderPressure";
      checkOptions(caller, options, ["formula"]);
      const strain = -checkFinite(caller, "pressure", pressure) / (C11 + C12);
      const slopes =
        checkChoice(caller, "formula", options.formula ?? "consistent", ["consistent", "peng-2011"]) === "consistent"
          ? [C111 + C112, C111 + C112, C112 + constantOf(energy, "C122")]
          : [C111 + C112, C222, C112];
      return { C11: C11 + slopes[0] * strain, C22: C11 + slopes[1] * strain, C12: C12 + slopes[2] * strain };
    },
    compare: (data, options) =>
      consistencyTable(readSheetData("compare", data, options, []).rows, (direction, component) => {
        const stressAt = along(direction, component);
        return { stressAt, peak: firstPeak(stressAt, SEARCHED) };
      }),
    plot: () => lawChart(law),
  };
  return asResult(law, () => describeLaw(law, "Elastic law of a hexagonal sheet"));
}

/**
 * The nonlinear elastic law of a hexagonal sheet, Φ = Σ C_{I…J} η_I … η_J/n! for n from 2 to 5, from its 2, 5, 9 or 14
 * independent constants in N/m (Wei, Fragneaud, Marianetti and Kysar, 2009, Phys. Rev. B 80, 205407).
 *
 * @example
 * sheetLaw({ C11: 358.1, C12: 60.4, C111: -2817, C112: -337.1, C222: -2693.3 }).stress([0.05, 0, 0.02]);
 */
export function sheetLaw(constants: Readonly<Record<string, number>>, options: SheetLawOptions = {}): SheetLaw {
  const caller = "sheetLaw";
  checkOptions(`${caller}: the constants`, constants, CONSTANT_NAMES);
  checkOptions(caller, options, ["range"]);
  const range = options.range && (Array.from(checkNumbers(caller, "range", options.range, 2)) as [number, number]);
  if (range && !(range[0] <= 0 && range[1] >= 0 && range[0] < range[1]))
    throw new RangeError(
      `${caller}: range must reach from zero or below to zero or above, as [0, 0.25], but got ${describeValue(range)}.`,
    );
  const names = namesUpTo(Math.max(2, ...Object.keys(constants).map(orderOf)));
  return lawOf(
    names.map((name) => checkFinite(caller, name, constants[name])),
    range,
  );
}
