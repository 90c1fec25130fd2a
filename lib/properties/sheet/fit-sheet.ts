import { checkInteger } from "../../core/checks.ts";
import { checkChoice, type Choice } from "../../core/options.ts";
import {
  dependentColumns,
  inner,
  linearSolver,
  powersOf,
  rootMeanSquare,
  type LinearFit,
  type Rows,
} from "../../numerics/linear-fit.ts";
import { factorial } from "../../numerics/special.ts";
import { asResult } from "../../present/result.ts";
import { createTable, type Table, type TableData } from "../../present/table.ts";
import { derivativeOf, energyBasis, namesUpTo, orderOf, valueOf } from "./polynomial.ts";
import { curvesIn, readSheetData, type SheetDataOptions, type SheetRow } from "./sheet-data.ts";
import { lawOf, leadingStrain, type SheetLaw } from "./sheet-law.ts";
import { describeFit, lawChart } from "./sheet-view.ts";

export interface SheetFitOptions {
  /**
   * `"joint"` (default) fits all points at once (Wei et al., 2009). `"two-step"` fits each of the five curves alone, and
   * then the constants of each order to their coefficients (Peng, Zamiri and De, 2011); its residual is larger.
   */
  fit?: Choice<"joint" | "two-step">;
  /** From 2 to 5. Default 5. */
  order?: number;
}

/** A law that was fitted to data. Its constants describe the fitted range, and are not the derivatives at zero strain. */
export interface SheetFit extends SheetLaw {
  readonly fit: "joint" | "two-step";
  /** The standard error of each constant, from the scatter about the fit. */
  readonly errors: Readonly<Record<string, number>>;
  /** In N/m. */
  readonly rmsResidual: number;
  /** A row a fitted number: the strain, the `quantity`, its `value` and its `residual`, in N/m. */
  readonly residuals: Table;
  /** What `compare` gives for the data, if they have stresses on the three paths. */
  readonly consistency: Table | undefined;
  /** Of the two-step fit: for each `curve`, the coefficients `k1` to `k4` of its stress. */
  readonly curveCoefficients: Table | undefined;
  /** Of the two-step fit: for each `order`, the `rmsResidual` of its five equations. */
  readonly orderResiduals: Table | undefined;
}

export const FIT_OPTIONS = ["fit", "order"] as const;

export function checkFitOptions(caller: string, options: SheetFitOptions): { fit: SheetFit["fit"]; order: number } {
  return {
    fit: checkChoice(caller, "fit", options.fit ?? "joint", ["joint", "two-step"]),
    order: checkInteger(caller, "order", options.order ?? 5, 2, 5),
  };
}

/** One number of the data, and what a unit of each constant adds to it. */
interface Equation {
  strain: readonly number[];
  quantity: string;
  value: number;
  row: number[];
}

function equationsOf(rows: readonly SheetRow[], count: number): Equation[] {
  const basis = energyBasis().slice(0, count);
  const slopes = [0, 1, 2].map((k) => basis.map((energy) => derivativeOf(energy, k)));
  return rows.flatMap(({ strain, stress, energy }) => {
    if (!stress)
      return energy === undefined
        ? []
        : [{ strain, quantity: "energy", value: energy, row: basis.map((each) => valueOf(each, strain)) }];
    const known = [0, 1, 2].filter((k) => Number.isFinite(stress[k]) && (k < 2 || strain[2] !== 0));
    const equations = known.map((k) => ({
      strain,
      quantity: `stress${"126"[k]}`,
      value: stress[k],
      row: slopes[k].map((each) => valueOf(each, strain)),
    }));
    // Under equal biaxial strain, the two stresses are one curve.
    const isBiaxial = equations.length === 2 && strain[0] === strain[1] && strain[2] === 0;
    return isBiaxial ? [{ ...equations[0], value: (stress[0] + stress[1]) / 2 }] : equations;
  });
}

type Solve = (design: Rows, values: number[], names: readonly string[], remedy: string) => LinearFit;
type Found = Pick<LinearFit, "coefficients" | "standardErrors"> &
  Partial<Pick<SheetFit, "curveCoefficients" | "orderResiduals">>;

function fitInTwoSteps(rows: readonly SheetRow[], order: number, solve: Solve): Found {
  const names = namesUpTo(order);
  const curves = curvesIn(rows).map((curve) => {
    const design = powersOf(
      curve.points.map(({ strain }) => strain),
      order - 1,
    ).map((row) => row.slice(1));
    const unknowns = Array.from({ length: order - 1 }, (_, k) => `k${k + 1} of the curve "${curve.curve}"`);
    const remedy = `The two-step fit needs ${order - 1} stresses on each of the five curves`;
    return {
      ...curve,
      k: solve(
        design,
        curve.points.map(({ stress }) => stress),
        unknowns,
        remedy,
      ).coefficients,
    };
  });
  const steps = curves[0].k.map((_, power) => {
    const own = [...names.keys()].filter((c) => orderOf(names[c]) === power + 2);
    const design = curves.map(({ path, component }) =>
      own.map((c) => factorial(power + 1) * valueOf(derivativeOf(energyBasis()[c], component), path.direction)),
    );
    return linearSolver(design)!.fit(curves.map(({ k }) => factorial(power + 1) * k[power]));
  });
  const columns = curves[0].k.map((_, power) => [`k${power + 1}`, curves.map(({ k }) => k[power])] as const);
  return {
    coefficients: steps.flatMap((step) => step.coefficients),
    standardErrors: steps.flatMap((step) => step.standardErrors),
    curveCoefficients: createTable(
      { curve: curves.map(({ curve }) => curve), ...Object.fromEntries(columns) },
      { units: Object.fromEntries(columns.map(([name]) => [name, "N/m"])) },
    ),
    orderResiduals: createTable(
      steps.map((step, k) => ({ order: k + 2, rmsResidual: rootMeanSquare(step.residuals) })),
      { units: { rmsResidual: "N/m" } },
    ),
  };
}

/** The rms residual may be this share of the largest value before there is a warning. */
const LOOSE_FIT = 0.03;

export function fitRows(
  caller: string,
  subject: string,
  rows: readonly SheetRow[],
  options: SheetFitOptions,
  doubts: readonly string[] = [],
): SheetFit {
  const { fit, order } = checkFitOptions(caller, options);
  const solve: Solve = (design, values, unknowns, remedy) => {
    const solver = linearSolver(design);
    if (solver) return solver.fit(values);
    const open = design.length === 0 ? unknowns : dependentColumns(design).map((k) => unknowns[k]);
    throw new RangeError(
      [`${caller}: the data do not determine ${open.join(", ")}. ${remedy}, or a lower order.`, ...doubts].join("\n"),
    );
  };
  const names = namesUpTo(order);
  const equations = equationsOf(rows, names.length);
  const values = equations.map(({ value }) => value);
  const hasEnergies = equations[0]?.quantity === "energy";
  // The zero of an energy is one more unknown.
  const design = equations.map(({ row }) => (hasEnergies ? [...row, 1] : row));
  const remedy = hasEnergies
    ? "Energies need as many paths as the order"
    : "It needs both stresses at several strains on the zigzag, armchair and biaxial paths";
  const found: Found =
    fit === "two-step"
      ? fitInTwoSteps(rows, order, solve)
      : solve(design, values, [...names, ...(hasEnergies ? ["the unstrained energy"] : [])], remedy);
  const residuals = design.map((row, i) => values[i] - inner(row, found.coefficients));

  const leading = rows.map(({ strain }) => leadingStrain(strain));
  const extreme = (of: number[], pick: (a: number, b: number) => number): number => of.reduce((a, b) => pick(a, b));
  const law = lawOf(found.coefficients.slice(0, names.length), [
    Math.min(0, extreme(leading, Math.min)),
    Math.max(0, extreme(leading, Math.max)),
  ]);
  const [rmsResidual, spread] = [rootMeanSquare(residuals), extreme(values, Math.max) - extreme(values, Math.min)];
  law.warnings.push(...doubts);
  if (rmsResidual > LOOSE_FIT * spread)
    law.warnings.push(
      `The law misses the data by ${Number(rmsResidual.toPrecision(2))} N/m. Fit a narrower range, and check that axis 1 is zigzag and that the measures are right.`,
    );
  const curves = curvesIn(rows).filter(({ points }) => points.some(({ strain }) => strain !== 0));
  const asTable = rows.map(({ strain: [strain1, strain2, strain6], stress = [] }) => ({
    strain1,
    strain2,
    strain6,
    stress1: stress[0],
    stress2: stress[1],
  }));
  const result: SheetFit = Object.assign(law, {
    fit,
    errors: Object.fromEntries(names.map((name, k) => [name, found.standardErrors[k]])),
    rmsResidual,
    residuals: createTable(
      equations.map(({ strain: [strain1, strain2, strain6], quantity, value }, i) => ({
        strain1,
        strain2,
        strain6,
        quantity,
        value,
        residual: residuals[i],
      })),
      { units: { value: "N/m", residual: "N/m" } },
    ),
    consistency: curves.length > 0 ? law.compare(asTable, { stressMeasure: "pk2" }) : undefined,
    curveCoefficients: found.curveCoefficients,
    orderResiduals: found.orderResiduals,
    plot: () =>
      lawChart(
        law,
        curves.flatMap(({ curve, points }) => points.map((point) => ({ curve, ...point }))),
      ),
  });
  return asResult(result, () => describeFit(result, subject));
}

/**
 * Fits the nonlinear law of a hexagonal sheet to your own table. A row has `strain1` along zigzag, `strain2` along armchair
 * and perhaps the engineering shear `strain6`, with `stress1`, `stress2` and `stress6` in N/m, or else an `energy`. A stress
 * may be missing.
 *
 * @example
 * fitSheet("stresses.csv", { stressMeasure: "cauchy", height: 15 }).uniaxialStress().strength.cauchy;
 */
export function fitSheet(data: TableData | string, options: SheetDataOptions & SheetFitOptions = {}): SheetFit {
  const { rows, title } = readSheetData("fitSheet", data, options, FIT_OPTIONS);
  return fitRows("fitSheet", title, rows, options);
}
