import { checkInteger, checkPositive } from "../../core/checks.ts";
import { checkChoice, checkOptions } from "../../core/options.ts";
import { checkModel, type Model } from "../../model/model.ts";
import { delaunay } from "../../numerics/mesh/delaunay.ts";
import { cellGeometry } from "../../numerics/mesh/simplex-mesh.ts";
import { linspace } from "../../numerics/vectors.ts";
import { withProgress } from "../../present/progress.ts";
import { asResult } from "../../present/result.ts";
import { checkStructure, type Structure } from "../../structure/structure.ts";
import { describeEos } from "../eos/eos-view.ts";
import type { EquationOfState, EquationOfStateOptions } from "../eos/equation-of-state.ts";
import { fitPoints } from "../eos/fit.ts";
import { FORM_NAMES } from "../eos/forms.ts";
import { minimumNear, scaledEnergy } from "./scaled-energy.ts";

export interface ClusterEosOptions extends Pick<EquationOfStateOptions, "form" | "range"> {
  /** The volume of the cluster as it is given, in Å³. B goes as 1 over this choice. Default: the convex hull of the atoms. */
  volume?: number;
  /** The number of volumes. Default 7. */
  points?: number;
}

/** In Å³. A smaller hull is that of a flat cluster. */
const LEAST_VOLUME = 0.01;

function hullVolume({ data: { positions } }: Structure): number {
  const mesh = delaunay(positions);
  let volume = 0;
  for (let cell = 0; 4 * cell < mesh.cells.length; cell++) volume += Math.abs(cellGeometry(mesh, cell));
  return volume;
}

/**
 * The equation of state of a cluster whose lengths are all scaled alike, with no relaxation (as in Gavini, Knap,
 * Bhattacharya and Ortiz, 2007, J. Mech. Phys. Solids 55, 669).
 *
 * @example
 * clusterEquationOfState(nanocluster(bulk("Al"), { radius: 3 }), ofdft()).bulkModulus;
 */
export function clusterEquationOfState(
  cluster: Structure,
  model: Model,
  options: ClusterEosOptions = {},
): EquationOfState {
  const caller = "clusterEquationOfState";
  checkStructure(caller, cluster);
  checkModel(caller, model);
  checkOptions(caller, options, ["volume", "form", "range", "points"]);
  const form = checkChoice(caller, "form", options.form ?? "birch-murnaghan", FORM_NAMES);
  const range = checkPositive(caller, "range", options.range ?? 0.04);
  if (range >= 1) throw new RangeError(`${caller}: range is a fraction of the volume, such as 0.04, but got ${range}.`);
  const count = checkInteger(caller, "points", options.points ?? 7, 4, 10000);
  if (cluster.pbc.includes(true))
    throw new RangeError(`${caller}: ${cluster.formula} is periodic. Use equationOfState, or .with({ pbc: false }).`);

  return withProgress(`Equation of state of ${cluster.formula}`, (progress) => {
    const { calculator, scaled, energyAt } = scaledEnergy(cluster, model);
    const given = options.volume === undefined ? undefined : checkPositive(caller, "volume", options.volume);
    // Any model refuses atoms that coincide, which the hull cannot take.
    energyAt(1);
    const volume = given ?? (cluster.atomCount > 3 ? hullVolume(cluster) : 0);
    if (volume < LEAST_VOLUME)
      throw new RangeError(
        `${caller}: the atoms of ${cluster.formula} enclose no volume. Give one, or use bindingCurve.`,
      );
    progress.update(0, "seeking the minimum");
    const lowest = minimumNear(energyAt, 1);
    if (!lowest)
      throw new RangeError(
        `${caller}: the energy of ${cluster.formula} with ${model.name} has no minimum near its size. Check that the model binds these atoms.`,
      );
    const points = linspace(1 - range, 1 + range, count).map((factor, k) => {
      progress.update((k + 1) / (count + 1));
      return { volume: volume * factor * lowest ** 3, energy: energyAt(lowest * Math.cbrt(factor)) };
    });
    const fit = fitPoints(caller, points, form, cluster.atomCount);
    fit.warnings.push(...calculator.warnings);
    const result = Object.assign(fit, { structure: scaled(Math.cbrt(fit.v0 / volume)) }) as EquationOfState;
    return asResult(result, () => describeEos(result, `${cluster.formula} with ${model.name}`));
  });
}
