import { checkNumbers, checkPositive } from "../../core/checks.ts";
import { checkOptions } from "../../core/options.ts";
import { checkModel, type Calculator, type Model } from "../../model/model.ts";
import type { Chart } from "../../present/chart.ts";
import { withProgress } from "../../present/progress.ts";
import { asResult } from "../../present/result.ts";
import { createTable, type Table } from "../../present/table.ts";
import { typicalSpacing } from "../../structure/nearest-neighbors.ts";
import { checkStructure, createStructure, type Structure } from "../../structure/structure.ts";
import { bindingChart, describeBinding } from "./binding-view.ts";
import { minimumNear, scaledEnergy } from "./scaled-energy.ts";

export interface BindingCurve {
  /** The lowest point of the curve. It is missing, with a warning, if the energy has no minimum among the distances. */
  readonly minimum:
    | {
        /** In Å. */
        readonly distance: number;
        /** In eV. A binding energy is the energy less that of the free, neutral atoms: it is negative if they bind. */
        readonly energy: number;
        readonly bindingEnergy: number;
        readonly bindingEnergyPerAtom: number;
        readonly structure: Structure;
      }
    | undefined;
  /** A row a distance: `distance`, `energy` and `bindingEnergy`. */
  readonly table: Table;
  readonly warnings: string[];
  plot(): Chart;
}

/** The distances by default, over that of the minimum. */
const USUAL_SCALES = [0.8, 0.85, 0.9, 0.95, 1.05, 1.1, 1.2, 1.3, 1.45, 1.6];

function freeAtomsEnergy({ species }: Structure, model: Model, warnings: Set<string>): number {
  const energies = new Map(
    [...new Set(species)].map((element) => {
      const atom = createStructure({ species: element, positions: [[0, 0, 0]] });
      let calculator: Calculator;
      try {
        calculator = model.prepare(atom);
      } catch (cause) {
        throw new RangeError(
          `bindingCurve: it needs the energy of a free ${element} atom, which the model refuses. For a crystal, use equationOfState. ${(cause as Error).message}`,
          { cause },
        );
      }
      const { energy } = calculator.compute(atom.data, "energy");
      for (const warning of calculator.warnings) warnings.add(`Of the free ${element} atom: ${warning}`);
      return [element, energy];
    }),
  );
  return species.reduce((sum, element) => sum + energies.get(element)!, 0);
}

/**
 * The energy of a molecule, cluster or crystal against its bond length, as all its lengths are scaled alike, and the
 * minimum of that curve. The bond length is the median distance from an atom to its nearest neighbor. With orbital-free DFT
 * on tetrahedra, the free atoms are computed on the mesh of the molecule, which cancels most of its error.
 * @param options.distances The bond lengths, in Å. By default ten around the minimum.
 *
 * @example
 * bindingCurve(createStructure({ species: "Al", positions: [[0, 0, 0], [0, 0, 2.7]] }), ofdft()).minimum;
 */
export function bindingCurve(
  structure: Structure,
  model: Model,
  options: { distances?: ArrayLike<number> } = {},
): BindingCurve {
  const caller = "bindingCurve";
  checkStructure(caller, structure);
  checkModel(caller, model);
  checkOptions(caller, options, ["distances"]);
  const bond = typicalSpacing(structure.data, structure.pbc);
  if (!(bond > 0 && bond < Infinity))
    throw new RangeError(`${caller}: ${structure.formula} has no bond to stretch. Give two or more distinct atoms.`);
  const given =
    options.distances === undefined
      ? undefined
      : Array.from(checkNumbers(caller, "distances", options.distances), (distance) =>
          checkPositive(caller, "each distance", distance),
        ).sort((a, b) => a - b);
  if (given?.length === 0) throw new RangeError(`${caller}: distances is empty. Leave it out, or give some.`);

  return withProgress(`Binding curve of ${structure.formula}`, (progress) => {
    const { calculator, scaled, energyAt } = scaledEnergy(structure, model);
    const rows: { distance: number; energy: number; bindingEnergy: number }[] = [];
    const tableOf = (): Table =>
      createTable(rows, { units: rows.length > 0 ? { distance: "Å", energy: "eV", bindingEnergy: "eV" } : {} });
    progress.keep(tableOf);
    let freeAtoms: number | undefined;
    const ofFreeAtoms = new Set<string>();
    const rowAt = (distance: number): (typeof rows)[number] => {
      progress.update(rows.length / ((given ?? USUAL_SCALES).length + 1), `${distance.toFixed(3)} Å`);
      const energy = energyAt(distance / bond);
      const apart = calculator.separatedEnergy?.() ?? (freeAtoms ??= freeAtomsEnergy(structure, model, ofFreeAtoms));
      return { distance, energy, bindingEnergy: energy - apart };
    };
    const lowestNear = (distance: number): (typeof rows)[number] | undefined => {
      const found = minimumNear((own) => rowAt(own).bindingEnergy, distance);
      return found === undefined ? undefined : rowAt(found);
    };

    let lowest = given ? undefined : lowestNear(bond);
    for (const distance of given ?? USUAL_SCALES.map((scale) => scale * (lowest?.distance ?? bond)))
      rows.push(rowAt(distance));
    const best = rows.reduce((least, row) => (row.bindingEnergy < least.bindingEnergy ? row : least));
    const isInside = best !== rows[0] && best !== rows.at(-1);
    if (isInside && !(lowest && lowest.bindingEnergy <= best.bindingEnergy)) lowest = lowestNear(best.distance);
    const curve: BindingCurve = {
      minimum: lowest && {
        ...lowest,
        bindingEnergyPerAtom: lowest.bindingEnergy / structure.atomCount,
        structure: scaled(lowest.distance / bond),
      },
      table: tableOf(),
      warnings: [
        ...calculator.warnings,
        ...ofFreeAtoms,
        ...(structure.charge === 0
          ? []
          : ["The binding energy is measured from neutral atoms, so it includes the energy of charging them."]),
        ...(lowest ? [] : ["The energy has no minimum between these distances. Give others, if the atoms bind."]),
      ],
      plot: () => bindingChart(curve, structure),
    };
    return asResult(curve, () => describeBinding(curve, structure, model));
  });
}
