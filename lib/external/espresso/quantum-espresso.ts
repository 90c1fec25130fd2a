import { join } from "node:path";
import { GPA_PER_EV_PER_A3 } from "../../core/constants.ts";
import type { Calculation } from "../../io/calculation.ts";
import { inputLines } from "../../io/espresso/input.ts";
import { defineModel, type Calculator, type Model } from "../../model/model.ts";
import { conjugateBy, matrixOfVoigtStress, voigtOfStress } from "../../numerics/matrix3.ts";
import { periodicProjection } from "../../structure/periodic-projection.ts";
import { Structure } from "../../structure/structure.ts";
import { finishedRun, keepRun, placeOfRun, usualCache } from "./run-cache.ts";
import { runPw } from "./run-pw.ts";
import {
  checkEspressoOptions,
  pseudopotentialOf,
  settingsFor,
  withSettings,
  type EspressoOptions,
} from "./settings.ts";

export interface EspressoModel extends Model {
  /** The options, with absolute folders. */
  readonly options: Readonly<EspressoOptions>;
}

function calculatorFor(structure: Structure, options: EspressoOptions & { pseudoDir: string }): Calculator {
  if (!structure.data.cell)
    throw new RangeError(
      `quantumEspresso: plane waves need a cell, and ${structure.formula} has none. Give it one by withVacuum(10).`,
    );
  const { pseudoDir, command = "pw.x", cache = usualCache() } = options;
  const files = new Map(
    [...new Set(structure.species)].map((element) => [element, pseudopotentialOf(element, options)]),
  );
  const paths = [...files.values()].map((file) => join(pseudoDir, file));
  const settings = withSettings(settingsFor(structure, options), { control: { pseudo_dir: "./", outdir: "./" } });
  // Labels such as Fe1 and Fe2 make kinds of atoms. The other columns would only keep equal runs apart.
  const columns = new Map([...structure.data.columns].filter(([name]) => name === "label"));
  const warnings = new Set<string>();
  if (structure.columnNames.includes("initial_magmoms") && !options.system?.nspin && !options.system?.noncolin)
    warnings.add(
      'pw.x does not get the column initial_magmoms. For a magnet, give system: { nspin: 2, "starting_magnetization(1)": 0.5 }.',
    );

  let latest: { input: string; run: Calculation } | undefined;
  function runOf(input: string): Calculation {
    if (latest?.input === input) return latest.run;
    const place = cache && placeOfRun(cache, input, paths);
    const kept = place && finishedRun(`${place}.pwo`);
    if (kept) return (latest = { input, run: kept }).run;
    const { run, output } = runPw([command].flat(), input, paths);
    try {
      if (place) keepRun(place, input, output);
    } catch (error) {
      warnings.add(`Runs of pw.x are not kept: ${(error as Error).message} Name another folder in the cache option.`);
    }
    return (latest = { input, run }).run;
  }

  return {
    warnings,
    // A change of the cell adds and drops plane waves, so the energy is a little rough.
    resolution: { force: 2e-3, stress: 0.02, energy: 1e-7 },
    compute({ positions, cell }) {
      const moved = new Structure({ ...structure.data, positions, cell, columns });
      const { energy, forces, stress } = runOf(
        `${[...inputLines(moved, settings, (element) => files.get(element)!)].join("\n")}\n`,
      );
      // Along open directions there is no stress.
      const inPeriods = conjugateBy(periodicProjection(cell, structure.pbc), matrixOfVoigtStress(stress!));
      return {
        energy,
        forces: Float64Array.from(forces!.flat()),
        strainDerivative: Float64Array.from(
          voigtOfStress(inPeriods),
          (value) => (value * moved.volume) / GPA_PER_EV_PER_A3,
        ),
      };
    },
  };
}

/**
 * Kohn-Sham density functional theory by your own `pw.x` of Quantum ESPRESSO, as a model. Each geometry is one static run,
 * and finished runs are kept on disk, so a cell that is run again, or after an interrupt, goes on where it was. The
 * functional is that of the pseudopotentials. The energy is the free energy, whose derivatives the forces are.
 *
 * @example
 * const dft = quantumEspresso({ pseudoDir: "sssp", ecutwfc: 40, kpoints: 8 });
 * elasticConstants(equationOfState(bulk("Si"), dft).structure, dft);
 */
export function quantumEspresso(options: EspressoOptions = {}): EspressoModel {
  const checked = Object.freeze(checkEspressoOptions(options));
  return defineModel<EspressoModel>({
    name: `pw.x at ${checked.ecutwfc ?? 50} Ry`,
    recipe: { make: "quantumEspresso", args: [checked] },
    options: checked,
    prepare: (structure) => calculatorFor(structure, checked),
  });
}
