import { checkInteger } from "../core/checks.ts";
import { checkOptions } from "../core/options.ts";
import { withSubscripts } from "../present/chart/scripts.ts";
import type { Chart } from "../present/chart.ts";
import { plot } from "../present/plot.ts";
import { withProgress } from "../present/progress.ts";
import { asResult } from "../present/result.ts";
import { createTable, type Table } from "../present/table.ts";
import { checkStructure, type Structure } from "../structure/structure.ts";
import { checkOfdftModel } from "./ground-state.ts";
import { ofdft, type OfdftModel } from "./ofdft.ts";
import { DEFAULT_ACCURACY } from "./solution.ts";
import { USUAL_SUBDIVISIONS } from "./tetrahedra/options.ts";

export interface ConvergenceStudy {
  /** The best estimate of the converged energy, in eV: that of the finest grid, or of tetrahedra extrapolated as h². */
  readonly limit: number;
  /** The error of the model as it was given, in eV an atom. */
  readonly errorPerAtom: number;
  /** Of tetrahedra, from the last three levels: the power of h as which the error falls. It tends to 2. */
  readonly order: number | undefined;
  /** A row a level: `accuracy` or `subdivisions`, `nodes`, `energy`, `errorPerAtom`, `iterations` and `seconds`. */
  readonly table: Table;
  readonly warnings: string[];
  /** The size of the error against the number of nodes. */
  plot(): Chart;
}

/**
 * Computes a structure on coarser and finer grids than the model's own, to show how far its energy is converged.
 * @param options.finer How many levels beyond the model's. A level is a tenth of the accuracy, or one more subdivision. Default 1.
 * @param options.coarser How many levels before it. Default 2.
 *
 * @example
 * convergenceStudy(bulk("Al"), ofdft({ kinetic: "wang-teter" })).errorPerAtom;
 */
export function convergenceStudy(
  structure: Structure,
  model: OfdftModel,
  options: { finer?: number; coarser?: number } = {},
): ConvergenceStudy {
  const caller = "convergenceStudy";
  checkStructure(caller, structure);
  checkOfdftModel(caller, model);
  checkOptions(caller, options, ["finer", "coarser"]);
  const { discretization, accuracy = DEFAULT_ACCURACY, subdivisions = USUAL_SUBDIVISIONS } = model.options;
  const isMesh = discretization === "tetrahedra";
  if (discretization === "radial")
    throw new RangeError(`${caller}: the radial solver has one grid, which is converged to 1e-7 of the energy.`);
  const [finer, coarser] = [
    checkInteger(caller, "finer", options.finer ?? 1, isMesh ? 0 : 1, 5),
    checkInteger(caller, "coarser", options.coarser ?? 2, 0, 8),
  ];
  const levels = Array.from({ length: coarser + 1 + finer }, (_, k) => k - coarser)
    .map((step) => ({
      step,
      setting: isMesh
        ? { subdivisions: subdivisions + step }
        : { accuracy: Number((accuracy / 10 ** step).toPrecision(12)) },
    }))
    .filter(({ setting }) =>
      isMesh ? setting.subdivisions! >= 0 : setting.accuracy! <= 0.1 && setting.accuracy! >= 1e-6,
    );
  if (levels.length < 2 || (!isMesh && levels.at(-1)!.step === 0))
    throw new RangeError(`${caller}: there is no other level to compare this model with.`);
  const rows = withProgress("Convergence study", (progress) =>
    levels.map(({ setting }, k) => {
      progress.update(k / levels.length);
      const [calculator, start] = [ofdft({ ...model.options, ...setting }).prepare(structure), performance.now()];
      const { energy } = calculator.compute(structure.data, "energy");
      const { grid, history } = calculator.solution!;
      const row = {
        ...setting,
        nodes: grid.shape.reduce((a, b) => a * b),
        energy,
        iterations: history.length - 1,
        seconds: (performance.now() - start) / 1000,
      };
      return { row, warnings: [...calculator.warnings] };
    }),
  );
  const [last, second, third] = rows.map(({ row }) => row.energy).reverse();
  const limit = isMesh ? last + (last - second) / 3 : last;
  const order = isMesh && third !== undefined ? Math.log2((third - second) / (second - last)) : undefined;
  const errors = rows.map(({ row }) => (row.energy - limit) / structure.atomCount);
  const table = createTable(
    rows.map(({ row }, k) => ({ ...row, errorPerAtom: errors[k] })),
    { units: { energy: "eV", errorPerAtom: "eV", seconds: "s", ...(!isMesh && { accuracy: "eV" }) } },
  );
  const isEarly = order !== undefined && !(Math.abs(order - 2) < 0.5);
  const shown = rows
    .slice(0, isMesh ? undefined : -1)
    .map(({ row: { nodes } }, k) => ({ nodes, error: Math.abs(errors[k]) }));
  const study: ConvergenceStudy = {
    limit,
    errorPerAtom: errors[levels.findIndex(({ step }) => step === 0)],
    order,
    table,
    warnings: [
      ...new Set(rows.flatMap(({ warnings }) => warnings)),
      ...(isEarly ? ["The error does not yet fall as h², so the limit is rough. Subdivide further."] : []),
    ],
    plot: () =>
      plot(createTable(shown, { units: { error: "eV" } }), {
        x: "nodes",
        y: "error",
        logX: true,
        logY: true,
        mark: "line",
        yTitle: "error for each atom",
        title: `Convergence of ${withSubscripts(structure.formula)}`,
      }),
  };
  return asResult(study, () => ({
    title: `Convergence of ${structure.formula} with ${model.name}`,
    facts: [
      { label: "converged energy", value: limit.toFixed(5), unit: "eV" },
      { label: "error of this model, an atom", value: study.errorPerAtom, unit: "eV" },
      ...(order === undefined ? [] : [{ label: "order", value: Number(order.toFixed(2)) }]),
    ],
    table,
    chart: study.plot(),
  }));
}
