import { checkInteger } from "../../core/checks.ts";
import { checkOptions } from "../../core/options.ts";
import { checkModel, type Model } from "../../model/model.ts";
import { multiplyRows } from "../../numerics/matrix3.ts";
import { linspace, vec } from "../../numerics/vectors.ts";
import { withSubscripts } from "../../present/chart/scripts.ts";
import type { Chart } from "../../present/index.ts";
import { withProgress } from "../../present/progress.ts";
import { asResult } from "../../present/result.ts";
import { createTable, type Table } from "../../present/table.ts";
import { runsOf, type PathOption } from "../../structure/reciprocal/path-runs.ts";
import { checkStructure, type Structure } from "../../structure/structure.ts";
import { stabilityWarnings } from "./frequency.ts";
import { phononsOf, supercellFor, type PhononOptions } from "./phonons.ts";
import { bandsChart, describeBands } from "./vibrations-view.ts";

export interface PhononBandsOptions extends PhononOptions {
  /** The corners of the path in units of the reciprocal vectors, each with its label: `[["Γ", [0, 0, 0]], ["X", [0.5, 0, 0.5]]]`. Or labels of `kPath`, such as `"Γ-X|K-Γ"`. Default: its whole path. */
  path?: PathOption;
  /** The number of wavevectors along the whole path. Default 150. */
  points?: number;
}

export interface PhononBands {
  /** A row for each wavevector and branch: `distance` along the path, `branch`, `frequency`, and the `piece` between jumps. */
  readonly table: Table;
  /** The corners of the path, with their distances along it in 1/Å. */
  readonly corners: readonly { label: string; distance: number }[];
  readonly supercell: readonly number[];
  readonly warnings: string[];
  /** The rising frequencies in THz at a wavevector in units of the reciprocal vectors. An imaginary one is negative. */
  frequenciesAt(wavevector: ArrayLike<number>): number[];
  plot(): Chart;
}

/** The acoustic branches at Γ are zero within this many THz, and must not show as imaginary. */
const ROUNDING = 1e-3;

/**
 * The phonon dispersion of a relaxed crystal, sheet or wire under any model, from the force constants in a supercell.
 * The long-range field of a polar crystal is not added.
 *
 * @example
 * phononBands(bulk("Cu"), builtinPotential("zhou-2004"));
 */
export function phononBands(structure: Structure, model: Model, options: PhononBandsOptions = {}): PhononBands {
  const caller = "phononBands";
  checkStructure(caller, structure);
  checkModel(caller, model);
  checkOptions(caller, options, ["path", "points", "supercell", "step"]);
  const { pbc, cell } = structure.data;
  if (!cell || !pbc.includes(true))
    throw new RangeError(`${caller}: ${structure.formula} is not periodic. Use normalModes.`);
  const runs = runsOf(caller, structure, options.path);
  const points = checkInteger(caller, "points", options.points ?? 150, 2, 1e5);
  const counts = supercellFor(caller, structure, model, options);
  const { reciprocal, maxForce, warnings, frequenciesAt } = phononsOf(caller, structure, model, counts, options);
  let length = 0;
  const pieces = runs.map((run) =>
    run.map(({ label, point }, k) => ({
      label,
      point,
      distance: (length += k && vec.norm(multiplyRows(vec.subtract(point, run[k - 1].point), reciprocal))),
    })),
  );
  if (length === 0) throw new RangeError(`${caller}: the corners of the path are all the same point.`);
  // The two ends of a jump share a place and a label, such as U|K.
  const corners = pieces.flatMap((run, index) =>
    run.slice(index === 0 ? 0 : 1).map(({ label, distance }, k, own) => ({
      label: k === own.length - 1 && pieces[index + 1] ? `${label}|${pieces[index + 1][0].label}` : label,
      distance,
    })),
  );
  const rows = withProgress("Phonon bands", (progress) =>
    pieces.flatMap((run, piece) =>
      run.slice(1).flatMap((to, k) => {
        const from = run[k];
        return linspace(0, 1, Math.max(2, Math.round((points * (to.distance - from.distance)) / length)))
          .slice(k === 0 ? 0 : 1)
          .flatMap((t) => {
            const distance = from.distance + t * (to.distance - from.distance);
            progress.update(distance / length);
            return frequenciesAt(vec.add(vec.scale(from.point, 1 - t), vec.scale(to.point, t))).map(
              (frequency, branch) => ({
                distance,
                branch,
                frequency: Math.abs(frequency) < ROUNDING ? 0 : frequency,
                piece,
              }),
            );
          });
      }),
    ),
  );
  const bands: PhononBands = {
    table: createTable(rows, { units: { distance: "1/Å", frequency: "THz" } }),
    corners,
    supercell: counts,
    warnings: [
      ...warnings,
      ...stabilityWarnings(
        maxForce,
        rows.map((row) => row.frequency),
      ),
    ],
    frequenciesAt,
    plot: () => bandsChart(bands, `Phonons of ${withSubscripts(structure.formula)}`),
  };
  return asResult(bands, () => describeBands(bands, structure, model));
}
