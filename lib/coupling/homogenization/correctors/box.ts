import { checkNumbers, checkPositive } from "../../../core/checks.ts";
import { BOHR, HARTREE } from "../../../core/constants.ts";
import { checkOptions } from "../../../core/options.ts";
import { multiplyRows, rowsOf3, scaling3 } from "../../../numerics/matrix3.ts";
import type { Chart } from "../../../present/chart.ts";
import { asResult } from "../../../present/result.ts";
import { createStructure } from "../../../structure/index.ts";
import { flattenRows } from "../../../structure/structure-data.ts";
import { evenGrid, inBohr, periodsOf } from "../../periodic-electrons.ts";
import { sourceOf, type Defect } from "../defect.ts";
import { localKernel } from "../kernel-fit.ts";
import { describeEnergies } from "../view.ts";
import { displace } from "./periodic-elasticity.ts";
import {
  centerOf,
  chargeOn,
  chargeWarnings,
  mapOffsets,
  periodicFields,
  respond,
  type PeriodicFields,
} from "./periodic-response.ts";
import { constantsField, type VaryingMedium } from "./varying.ts";

export interface BoxOptions {
  /** The edge of a periodic cube, or the three vectors of a box, in Å. */
  box: number | ArrayLike<ArrayLike<number>>;
  /** Of the defect. Default: the middle. */
  center?: ArrayLike<number>;
  /** Between the nodes, in Å. Default 0.3. */
  spacing?: number;
}

export interface BoxCorrector extends PeriodicFields {
  /** ½∫b B:∇y in eV, with the whole stiffness tensor, if the medium is elastic. */
  readonly elasticEnergy: number | undefined;
  readonly warnings: string[];
  /** In Å, at a point in Å. */
  displacement(point: ArrayLike<number>): number[];
  /** The change of the density, in a plane through the defect. */
  plot(): Chart;
}

/**
 * The homogenized corrector of any charge in a periodic box, in three dimensions, with coefficients that may vary. A kernel enters in its
 * local form, whose Helmholtz equations plane waves solve exactly.
 *
 * @example
 * const dipole = { radius: 4, density: ([x, y, z]) => 0.1 * x * Math.exp(-x * x - y * y - z * z) };
 * homogenization.boxCorrector(homogenization.unitCell(bulk("Al"), ofdft()), dipole, { box: 10 });
 */
export function boxCorrector(medium: VaryingMedium, defect: Defect, options: BoxOptions): BoxCorrector {
  const caller = "homogenization.boxCorrector";
  checkOptions(caller, options, ["box", "center", "spacing"]);
  const [constantsAt, source, { box }] = [constantsField(caller, medium), sourceOf(caller, defect), options];
  const vectors =
    typeof box === "object" ? flattenRows(caller, "box", box, 3) : scaling3(checkPositive(caller, "box", box));
  const center = centerOf(caller, options.center, multiplyRows([0.5, 0.5, 0.5], vectors));
  // Pictures and files of a field need a structure, so a dummy atom marks the defect.
  const marker = createStructure({ species: ["X"], positions: [center.map((x) => x * BOHR)], cell: rowsOf3(vectors) });
  const [{ cell }, spacing] = [inBohr(marker), checkPositive(caller, "spacing", options.spacing ?? 0.3) / BOHR];
  const grid = evenGrid(
    cell,
    periodsOf(cell).map((period) => 2 * Math.ceil(Math.max(1, (period / spacing - 1) / 2)) + 1),
  );
  const [media, charge] = [mapOffsets(grid, center, constantsAt), chargeOn(grid, source, center)];
  const [{ lambda, pairs }, alpha] = [media[0], Float64Array.from(media, (own) => own.alpha)];
  const kernel =
    pairs.length > 0
      ? {
          slope: alpha.map(() => Math.SQRT1_2),
          spectrum: grid.eigenvalues.map((squared) => localKernel(pairs, squared)),
        }
      : undefined;
  const found = respond(
    caller,
    { grid, lambda, root: alpha, curvature: Float64Array.from(media, (own) => 2 * own.gamma), kernel },
    charge,
  );
  const elastic = media.every((own) => own.elastic)
    ? displace(
        caller,
        grid,
        media.map((own) => own.elastic!),
        charge,
      )
    : undefined;
  const fields = periodicFields(
    marker,
    grid,
    charge,
    found.root.map((u, k) => 2 * alpha[k] * u),
    found.potential,
  );
  const result: BoxCorrector = {
    ...fields,
    elasticEnergy: elastic && elastic.energy * HARTREE,
    warnings: chargeWarnings(grid, source, charge),
    displacement(point) {
      if (!elastic)
        throw new RangeError(`${caller}: the medium has no stiffness and eigenstress, so nothing is displaced.`);
      const at = Array.from(checkNumbers("displacement", "point", point, 3), (x) => x / BOHR);
      return elastic.displacements.map((component) => BOHR * grid.interpolate(component, at));
    },
    plot: () => fields.density.plot({ normal: "z", at: center[2] * BOHR }),
  };
  return asResult(result, () =>
    describeEnergies("A defect in a periodic box", result, [{ label: "nodes", value: grid.shape.join(" × ") }]),
  );
}
