import { checkChoice, checkOptions, type Choice } from "../../core/options.ts";
import { checkModel, type Model } from "../../model/model.ts";
import { vec } from "../../numerics/vectors.ts";
import { withProgress, type Progress } from "../../present/progress.ts";
import { asResult } from "../../present/result.ts";
import { createTable } from "../../present/table.ts";
import { checkStructure, type Structure } from "../../structure/structure.ts";
import { describeEos } from "./eos-view.ts";
import { fitPoints, type EosFit } from "./fit.ts";
import { FORM_NAMES, type EosForm } from "./forms.ts";
import {
  atVolume,
  cellAt,
  checkVolumeOptions,
  vacuumWarnings,
  VOLUME_OPTIONS,
  type Cell,
  type VolumeOptions,
} from "./volumes.ts";

export interface EquationOfStateOptions extends VolumeOptions {
  /** Default `"birch-murnaghan"`. */
  form?: Choice<EosForm>;
}

export interface EquationOfState extends EosFit {
  readonly v0PerAtom: number;
  readonly e0PerAtom: number;
  /** The structure at `v0`. */
  readonly structure: Structure;
}

/** The search goes this far from the given volume, in ln V. */
const SEARCH_REACH = Math.log(200);
const FIRST_STEP = 0.04;
const LONGEST_STEP = 0.25;
const SLOPE_STEP = 0.005;

/** Walks downhill in ln V until the energy rises, and gives the volume at the bottom. */
function searchMinimum(structure: Structure, model: Model, progress: Progress): number {
  const calculator = model.prepare(structure);
  const probe = (at: number): { at: number; energy: number } => {
    const volume = structure.volume * Math.exp(at);
    if (Math.abs(at) > SEARCH_REACH) {
      throw new RangeError(
        `equationOfState: the energy of ${structure.formula} with ${model.name} has no minimum from ${structure.volume.toPrecision(4)} to ${volume.toPrecision(4)} Å³. ` +
          "Check that the model binds these atoms, and that lengths are in Å.",
      );
    }
    progress.update(0, `seeking the minimum at ${volume.toPrecision(4)} Å³`);
    return { at, energy: calculator.compute(atVolume(structure, volume).data, "energy").energy };
  };
  let [behind, best] = [probe(0), probe(-FIRST_STEP)];
  // Where the energy is flat, the atoms are out of each other's range, and the walk goes on towards compression.
  if (best.energy > behind.energy) [behind, best] = [best, behind];
  let ahead = probe(2 * best.at - behind.at);
  while (ahead.energy <= best.energy) {
    const step = 1.6 * (ahead.at - best.at);
    [behind, best, ahead] = [best, ahead, probe(ahead.at + Math.max(-LONGEST_STEP, Math.min(LONGEST_STEP, step)))];
  }
  while (Math.abs(ahead.at - behind.at) > 2.5 * FIRST_STEP) {
    if (Math.abs(ahead.at - best.at) < Math.abs(behind.at - best.at)) [behind, ahead] = [ahead, behind];
    const middle = probe((best.at + ahead.at) / 2);
    if (middle.energy < best.energy) [behind, best] = [best, middle];
    else ahead = middle;
  }
  const [before, after] = [behind, ahead].map(({ at, energy }) => (energy - best.energy) / (at - best.at));
  const curvature = (2 * (after - before)) / (ahead.at - behind.at) || 1;
  const vertex = (behind.at + best.at) / 2 - before / curvature;
  // One step of Newton's method centers the volumes so well that the fit hardly depends on where the search began.
  const slope = (probe(vertex + SLOPE_STEP).energy - probe(vertex - SLOPE_STEP).energy) / (2 * SLOPE_STEP);
  return structure.volume * Math.exp(vertex - Math.max(-FIRST_STEP, Math.min(FIRST_STEP, slope / curvature)));
}

/** The fit with the structure at its minimum, which is that of the nearest point, scaled. */
export function withStructure(fit: EosFit, points: readonly Cell[], subject: string): EquationOfState {
  const { v0 } = fit;
  const nearest = points.reduce((best, point) =>
    Math.abs(point.volume - v0) < Math.abs(best.volume - v0) ? point : best,
  );
  const result = Object.assign(fit, { structure: atVolume(nearest.structure, v0) }) as EquationOfState;
  result.warnings.push(...vacuumWarnings(result.structure));
  const edges = (): string => result.structure.cell!.map((vector) => vec.norm(vector).toFixed(4)).join(" × ");
  return asResult(result, () => describeEos(result, subject, [{ label: "cell at V0", value: edges(), unit: "Å" }]));
}

/**
 * The equation of state of a crystal under any model. It finds the minimum, scales the cell to volumes around it, relaxes
 * the atoms and on request the shape, and fits the energies.
 *
 * @example
 * equationOfState(bulk("Al"), builtinPotential("ercolessi-adams")).bulkModulus;
 */
export function equationOfState(
  structure: Structure,
  model: Model,
  options: EquationOfStateOptions = {},
): EquationOfState {
  const caller = "equationOfState";
  checkStructure(caller, structure);
  checkModel(caller, model);
  checkOptions(caller, options, ["form", ...VOLUME_OPTIONS]);
  const form = checkChoice(caller, "form", options.form ?? "birch-murnaghan", FORM_NAMES);
  const plan = checkVolumeOptions(caller, structure, options);
  const { range, around, volumes: ownVolumes } = plan;

  return withProgress(`Equation of state of ${structure.formula}`, (progress) => {
    const warnings = new Set<string>();
    let points: Cell[] = [];
    progress.keep(() => {
      const columns = { volume: points.map((point) => point.volume), energy: points.map((point) => point.energy) };
      return createTable(columns, { units: { volume: "Å^3", energy: "eV" } });
    });
    const scan = (volumes: number[]): EosFit => {
      const calculator = model.prepare(structure, { shear: plan.relaxShape });
      points = [];
      // The largest cell comes first, so that a grid chosen for it is fine enough for all.
      for (const volume of volumes.toSorted((a, b) => b - a)) {
        progress.update(points.length / volumes.length, `${volume.toPrecision(4)} Å³`);
        points.push(cellAt(points.at(-1)?.structure ?? structure, volume, calculator, plan, warnings));
      }
      for (const warning of calculator.warnings) warnings.add(warning);
      return fitPoints(caller, points, form, structure.atomCount);
    };

    let center = ownVolumes ? NaN : searchMinimum(structure, model, progress);
    let fit = scan(ownVolumes ?? around(center));
    // Relaxing the atoms may move the minimum away from where the search found it.
    for (let shifts = 0; shifts < 5 && Math.abs(fit.v0 / center - 1) > range / 2; shifts++)
      fit = scan(around((center = fit.v0)));
    fit.warnings.push(...warnings);
    return withStructure(fit, points, `${structure.formula} with ${model.name}`);
  });
}
