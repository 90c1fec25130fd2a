import { molecularDynamics } from "../../atomistics/dynamics/molecular-dynamics.ts";
import { checkInteger, checkNumbers, checkPositive } from "../../core/checks.ts";
import { BOLTZMANN, N_PER_M_PER_EV_PER_A2 } from "../../core/constants.ts";
import { checkOptions } from "../../core/options.ts";
import { checkModel, type Model } from "../../model/model.ts";
import { meanOf } from "../../numerics/arrays.ts";
import { withProgress } from "../../present/progress.ts";
import { checkFitOptions, fitRows, type SheetFit } from "../../properties/sheet/fit-sheet.ts";
import { SHEET_PATHS } from "../../properties/sheet/polynomial.ts";
import { findPairs } from "../../structure/find-pairs.ts";
import { checkStructure, type Structure } from "../../structure/structure.ts";
import { BOND_REACH } from "./model/definition.ts";
import { latticeOf, relaxedLayer } from "./model/lattice.ts";

export interface ThermalLawOptions {
  /** In K. Default 300. */
  temperature?: number;
  /** The Lagrangian strains along each of the three paths. Default: 0.02 to 0.12 in steps of 0.02. */
  strains?: ArrayLike<number>;
  /** The rectangular cells along zigzag and along armchair. Default [10, 6], which is 240 atoms of graphene. */
  cells?: ArrayLike<number>;
  /** The time at each strain in fs, over the second half of which the stress is averaged. Default 3000. */
  duration?: number;
  /** In fs. Default 1. */
  timestep?: number;
  /** From 2 to 5. Default 5. */
  order?: number;
  /** Default 1. */
  seed?: number;
}

const CALLER = "bridging.thermalLaw";
const STEPS_A_SAMPLE = 10;

/**
 * The fifth-order law of a flat hexagonal sheet at a temperature, from molecular dynamics at fixed strains along zigzag, along
 * armchair and along both. Strains count from the lattice at 0 K, and the thermal stress of that is taken off.
 * `sheetElasticity` gives the law at 0 K.
 *
 * @example
 * bridging.thermalLaw(monolayer("graphene"), builtinPotential("lindsay-broido"), { cells: [4, 3], duration: 200 }).youngModulus;
 */
export function thermalLaw(layer: Structure, model: Model, options: ThermalLawOptions = {}): SheetFit {
  checkStructure(CALLER, layer);
  checkModel(CALLER, model);
  checkOptions(CALLER, options, ["temperature", "strains", "cells", "duration", "timestep", "order", "seed"]);
  const { order } = checkFitOptions(CALLER, options);
  const temperature = checkPositive(CALLER, "temperature", options.temperature ?? 300);
  const timestep = checkPositive(CALLER, "timestep", options.timestep ?? 1);
  const steps = Math.round(checkPositive(CALLER, "duration", options.duration ?? 3000) / timestep);
  checkInteger(CALLER, "duration over timestep", steps, 4 * STEPS_A_SAMPLE, 1e9);
  const seed = checkInteger(CALLER, "seed", options.seed ?? 1, 0);
  const amounts = Array.from(checkNumbers(CALLER, "strains", options.strains ?? [0.02, 0.04, 0.06, 0.08, 0.1, 0.12]));
  if (new Set(amounts).size < order - 1 || amounts.some((amount) => amount <= 0 || amount >= 1))
    throw new RangeError(
      `${CALLER}: strains must be at least ${order - 1} fractions above zero; compression buckles a sheet.`,
    );
  const cells = Array.from(checkNumbers(CALLER, "cells", options.cells ?? [10, 6], 2), (count) =>
    checkInteger(CALLER, "cells", count, 2, 500),
  );
  const relaxed = relaxedLayer(CALLER, layer, model);
  const reach = BOND_REACH * latticeOf(CALLER, relaxed, false).bond;
  // prettier-ignore
  const sheet = relaxed.supercell([[cells[0], 0, 0], [cells[1], 2 * cells[1], 0], [0, 0, 1]]);
  const area = sheet.data.cell![0] * sheet.data.cell![4];
  const bondsOf = ({ data, pbc }: Structure): number => findPairs(data, pbc, reach).partner.length;
  const warnings = new Set<string>();

  /** The second Piola-Kirchhoff stresses in N/m, unless bonds broke. */
  function stressAt(strain: readonly number[]): number[] | undefined {
    const [x, y] = strain.map((value) => Math.sqrt(1 + 2 * value));
    // prettier-ignore
    const strained = sheet.deform([[x, 0, 0], [0, y, 0], [0, 0, 1]]);
    const calculator = model.prepare(strained, { motion: true });
    const virials: number[][] = [];
    const run = molecularDynamics(strained, model, {
      ...{ steps, timestep, temperature, seed, every: STEPS_A_SAMPLE, frameEvery: steps, liveChart: false },
      thermostat: "langevin",
      thermostatTime: (steps * timestep) / 20,
      observers: {
        virial: ({ step, structure }) =>
          void (2 * step > steps && virials.push([...calculator.compute(structure.data, "stress").strainDerivative])),
      },
    });
    for (const warning of run.warnings) warnings.add(warning);
    if (bondsOf(run.structure) !== bondsOf(sheet)) {
      warnings.add(`Bonds broke at the strain [${strain.slice(0, 2).join(", ")}], which was left out of the fit.`);
      return undefined;
    }
    const kinetic = sheet.atomCount * BOLTZMANN * temperature;
    return [x, y].map(
      (stretch, k) =>
        ((meanOf(virials.map((virial) => virial[k])) - kinetic) * N_PER_M_PER_EV_PER_A2) / (area * stretch ** 2),
    );
  }

  const strains = SHEET_PATHS.flatMap(({ direction }) =>
    amounts.map((amount) => direction.map((part) => part * amount)),
  );
  const rows = withProgress(`Law of ${layer.formula} at ${temperature} K`, (progress) => {
    const unstrained = stressAt([0, 0, 0]);
    if (!unstrained) throw new RangeError(`${CALLER}: the sheet falls apart at ${temperature} K without any strain.`);
    return strains.flatMap((strain, k) => {
      progress.update((k + 1) / (strains.length + 1));
      const stress = stressAt(strain)?.map((value) => value - meanOf(unstrained));
      return stress ? [{ strain, stress: [...stress, 0] }] : [];
    });
  });
  return fitRows(CALLER, `${layer.formula} with ${model.name} at ${temperature} K`, rows, { order }, [...warnings]);
}
