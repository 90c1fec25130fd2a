// An equation of state, from runs that are done elsewhere.
import { checkChoice, checkOptions } from "../../core/options.ts";
import { determinant3, scaling3 } from "../../numerics/matrix3.ts";
import { checkStructure, type Structure } from "../../structure/structure.ts";
import { withStructure, type EquationOfState, type EquationOfStateOptions } from "../eos/equation-of-state.ts";
import { fitPoints } from "../eos/fit.ts";
import { FORM_NAMES } from "../eos/forms.ts";
import { atVolume, checkVolumeOptions, vacuumWarnings, VOLUME_OPTIONS, type VolumeOptions } from "../eos/volumes.ts";
import { readManifest } from "./manifest.ts";
import { PROGRAM_OPTIONS, type ProgramOptions } from "./program-inputs.ts";
import { READ_OPTIONS, readRuns, type ReadRunsOptions, type WithSkipped } from "./read-runs.ts";
import { writeRuns, type WrittenRuns } from "./write-runs.ts";

/**
 * Writes a folder for each volume, by default 11 within 6% of that of the structure, to run with VASP, pw.x or any program.
 * Nothing is overwritten.
 *
 * @example
 * writeEosRuns(bulk("Si"), "eos", { template: "settings", relaxShape: true });
 */
export function writeEosRuns(
  structure: Structure,
  folder: string,
  options: VolumeOptions & ProgramOptions = {},
): WrittenRuns {
  const caller = "writeEosRuns";
  checkStructure(caller, structure);
  checkOptions(caller, options, [...PROGRAM_OPTIONS, ...VOLUME_OPTIONS]);
  const { volumes, around, relaxAtoms, relaxShape } = checkVolumeOptions(caller, structure, {
    range: 0.06,
    ...options,
  });
  const byName = new Map(
    (volumes ?? around(structure.volume))
      .toSorted((a, b) => a - b)
      .map((volume) => [`volume_${volume.toFixed(4)}`, volume]),
  );
  const runs = [...byName].map(([name, volume]) => ({
    name,
    deformation: [...scaling3(Math.cbrt(volume / structure.volume))],
  }));
  return writeRuns(
    caller,
    folder,
    { kind: "eos", structure, relaxAtoms, relaxShape, settings: {}, runs },
    options,
    vacuumWarnings(structure),
  );
}

/**
 * The equation of state from the folder of `writeEosRuns`. Runs that cannot serve are named in `warnings` and `skipped`.
 *
 * @example
 * readEosRuns("eos", { form: "vinet" }).bulkModulus;
 */
export function readEosRuns(
  folder: string,
  options: ReadRunsOptions & Pick<EquationOfStateOptions, "form"> = {},
): EquationOfState & WithSkipped {
  const caller = "readEosRuns";
  checkOptions(caller, options, [...READ_OPTIONS, "form"]);
  const form = checkChoice(caller, "form", options.form ?? "birch-murnaghan", FORM_NAMES);
  const manifest = readManifest(folder, "eos", () => true);
  const { structure, runs } = manifest;
  const { outcomes, skipped, warnings } = readRuns(folder, manifest, options, ({ energy }) =>
    energy === undefined ? "it has no energy" : undefined,
  );
  const points = runs.flatMap(({ name, deformation }) => {
    const [outcome, volume] = [outcomes.get(name), structure.volume * determinant3(deformation)];
    return outcome
      ? [
          {
            volume,
            energy: outcome.energy!,
            structure: outcome.structure?.with({ columns: { forces: null } }) ?? atVolume(structure, volume),
          },
        ]
      : [];
  });
  let fit;
  try {
    fit = fitPoints(caller, points, form, structure.atomCount);
  } catch (error) {
    throw new RangeError([(error as Error).message, ...warnings].join("\n"), { cause: error });
  }
  fit.warnings.push(...warnings);
  return Object.assign(withStructure(fit, points, `${structure.formula} from ${folder}`), { skipped });
}
