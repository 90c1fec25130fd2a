// The input files of one run. All runs share one k-mesh, so that their energies compare.
import { existsSync, readFileSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { checkText } from "../../core/checks.ts";
import { LineReader } from "../../core/line-reader.ts";
import type { Choice } from "../../core/options.ts";
import { writeFileSafely, writeLinesSafely } from "../../core/write-file.ts";
import type { EspressoModel } from "../../external/espresso/quantum-espresso.ts";
import { pseudopotentialOf, settingsFor, withSettings } from "../../external/espresso/settings.ts";
import { inputLines, readTemplate } from "../../io/espresso/input.ts";
import { writeStructure } from "../../io/write-structure.ts";
import { meshSize } from "../../structure/reciprocal/k-mesh.ts";
import type { Structure } from "../../structure/structure.ts";
import type { Manifest, Program } from "./manifest.ts";

export interface ProgramOptions {
  /** `"vasp"` (default), `"espresso"`, a `quantumEspresso` model whose settings are used, or `"other"`: structures and a table to fill in, by default for energies. */
  program?: Choice<Program> | EspressoModel;
  /** Your own settings. For VASP, a folder whose INCAR, KPOINTS and POTCAR are copied; for `"espresso"`, an input of pw.x. */
  template?: string;
  /** For `"other"`: the name of each structure's file, whose ending gives its format. Default `structure.xyz`. */
  fileName?: string;
}

export const PROGRAM_OPTIONS = ["program", "template", "fileName"] as const;

export interface InputWriter {
  write(folder: string, structure: Structure): void;
  /** What the user must do in each folder. */
  readonly instruction: string;
  readonly warnings: string[];
}

type Job = Pick<Manifest<unknown>, "structure" | "relaxAtoms" | "relaxShape" | "program">;

/** In 1/Å. Differences of energies need a finer mesh than energies do. */
const K_SPACING = 0.15;

const movesAtoms = ({ structure, relaxAtoms, relaxShape }: Job): boolean =>
  relaxShape || (relaxAtoms && structure.atomCount > 1);

/** The runs get no magnetic moments, so their settings must ask for them. */
const spinWarnings = ({ structure }: Job, hasSpin: boolean, remedy: string): string[] =>
  !hasSpin && structure.data.columns.get("initial_magmoms")?.values.some(Boolean)
    ? [`The structure has initial_magmoms, but the runs have no spin. For a magnet, give a template with ${remedy}.`]
    : [];

function checkIncar(caller: string, path: string, job: Job): string[] {
  const [reader, tags] = [new LineReader(path), new Map<string, number>()];
  for (let line; (line = reader.next()) !== undefined;)
    for (const [, tag, value] of line.replace(/[#!].*/, "").matchAll(/(\w+)\s*=\s*(-?\d+)/g))
      if (!tags.has(tag.toUpperCase())) tags.set(tag.toUpperCase(), Number(value));
  const [steps, freedom] = [tags.get("IBRION") === -1 ? 0 : (tags.get("NSW") ?? 0), tags.get("ISIF") ?? 2];
  const wanted = job.relaxShape ? 4 : 2;
  if (steps > 0 && freedom > 2 && freedom !== wanted)
    throw new RangeError(
      `${caller}: with ISIF = ${freedom} in ${path}, VASP would undo the strains. Set ISIF = ${wanted}.`,
    );
  if (movesAtoms(job) && (steps === 0 || (job.relaxShape && freedom !== wanted)))
    return [
      `${path} does not relax the ${job.relaxShape ? "shape" : "atoms"}. That needs IBRION = 2, ISIF = ${wanted} and NSW above 0.`,
    ];
  return steps > 0 && !job.relaxAtoms ? [`${path} relaxes the atoms, although relaxAtoms is false. Set NSW = 0.`] : [];
}

function vaspInputs(caller: string, job: Job, template: string | undefined): InputWriter {
  const motion = movesAtoms(job) ? ["IBRION = 2", "NSW = 60", "EDIFFG = -0.002"] : ["NSW = 0"];
  const incar = [
    "PREC = Accurate",
    "ENCUT = 600",
    "EDIFF = 1E-8",
    "ISMEAR = 0",
    "SIGMA = 0.05",
    "LREAL = .FALSE.",
    "LWAVE = .FALSE.",
    "LCHARG = .FALSE.",
  ];
  const files: Record<string, string | Uint8Array> = {
    INCAR: `${[...incar, `ISIF = ${job.relaxShape ? 4 : 2}`, ...motion].join("\n")}\n`,
    KPOINTS: `The same mesh for every strain\n0\nGamma\n${meshSize(job.structure, K_SPACING).join(" ")}\n`,
  };
  const own =
    template === undefined ? [] : ["INCAR", "KPOINTS", "POTCAR"].filter((name) => existsSync(join(template, name)));
  if (template !== undefined && own.length === 0)
    throw new RangeError(
      `${caller}: for VASP, template is a folder with an INCAR, KPOINTS or POTCAR, but ${template} is none.`,
    );
  for (const name of own) files[name] = readFileSync(join(template!, name));
  const kinds = job.structure.species.filter((symbol, atom, all) => symbol !== all[atom - 1]);
  const potentials = Array.from(
    String(files.POTCAR ?? "").matchAll(/TITEL\s*=\s*\S+\s+([A-Z][a-z]?)/g),
    (match) => match[1],
  );
  if (potentials.length > 0 && potentials.join() !== kinds.join()) {
    throw new RangeError(
      `${caller}: the POTCAR in ${template} has ${potentials.join(" ")}, but the atoms come in the order ${kinds.slice(0, 10).join(" ")}. Put them in its order with the structure's sort.`,
    );
  }
  const warnings = own.includes("INCAR") ? checkIncar(caller, join(template!, "INCAR"), job) : [];
  const hasSpin = /^[^#!\n]*(ISPIN\s*=\s*2|(LNONCOLLINEAR|LSORBIT)\s*=\s*\.?T)/im.test(String(files.INCAR));
  warnings.push(...spinWarnings(job, hasSpin, "ISPIN = 2 and MAGMOM"));
  if (!own.includes("KPOINTS") && /^\s*KSPACING/im.test(String(files.INCAR)))
    warnings.push(
      "KSPACING could change the mesh between strains, so each run has a KPOINTS file, which VASP prefers.",
    );
  return {
    write(folder, structure) {
      writeStructure(structure, join(folder, "POSCAR"));
      for (const [name, content] of Object.entries(files)) writeFileSafely(join(folder, name), content);
    },
    instruction: `${own.includes("POTCAR") ? "run" : `add a POTCAR for ${kinds.join(" ")}, and run`} VASP`,
    warnings,
  };
}

function espressoInputs(caller: string, job: Job, { program, template }: ProgramOptions): InputWriter {
  const options = typeof program === "object" ? program.options : undefined;
  const given =
    template === undefined
      ? settingsFor(job.structure, options ?? { kSpacing: K_SPACING })
      : readTemplate(caller, template);
  const namedFolder = given.namelists
    .get("control")
    ?.get("pseudo_dir")
    ?.text.replace(/^(['"])(.*)\1$/, "$2");
  // The runs lie elsewhere than the template, so a folder beside it needs its whole path.
  const beside = namedFolder && resolve(dirname(template!), namedFolder);
  const pseudoDir =
    options?.pseudoDir ?? (beside && statSync(beside, { throwIfNoEntry: false }) ? beside : namedFolder);
  const has = (name: string): boolean => given.namelists.get("control")?.has(name) ?? false;
  const moves = movesAtoms(job);
  if (job.relaxShape) given.namelists.set("cell", given.namelists.get("cell") ?? new Map());
  const settings = withSettings(given, {
    control: {
      calculation: job.relaxShape ? "vc-relax" : moves ? "relax" : "scf",
      tprnfor: true,
      tstress: true,
      outdir: "./scratch",
      ...(pseudoDir && { pseudo_dir: pseudoDir }),
      ...(moves && !has("forc_conv_thr") && { forc_conv_thr: 1e-4 }),
    },
    ions: moves ? {} : undefined,
    cell: job.relaxShape ? { cell_dofree: "shape" } : undefined,
  });
  const linesOf = (structure: Structure): string[] => [
    ...inputLines(structure, settings, options && ((element) => pseudopotentialOf(element, options))),
  ];
  // What is wrong with the settings shows before any folder is made.
  linesOf(job.structure);
  return {
    write: (folder, structure) => writeLinesSafely(join(folder, "pw.in"), linesOf(structure)),
    instruction: `${options || template ? "" : "name the pseudopotentials in pw.in, and "}run pw.x -in pw.in > pw.out`,
    warnings: spinWarnings(
      job,
      ["nspin", "noncolin"].some((name) => given.namelists.get("system")?.has(name)),
      "nspin = 2 and starting_magnetization",
    ),
  };
}

export function inputWriter(caller: string, job: Job, options: ProgramOptions): InputWriter {
  const { template, fileName = "structure.xyz", program } = options;
  if (template !== undefined && (job.program === "other" || typeof program === "object"))
    throw new TypeError(`${caller}: template is for the programs "vasp" and "espresso".`);
  if (options.fileName !== undefined && job.program !== "other")
    throw new TypeError(`${caller}: fileName is for the program "other".`);
  if (job.program === "vasp")
    return vaspInputs(caller, job, template === undefined ? undefined : checkText(caller, "template", template));
  if (job.program === "espresso") return espressoInputs(caller, job, options);
  if (/[/\\]/.test(checkText(caller, "fileName", fileName)))
    throw new RangeError(`${caller}: fileName must be a name without a folder, such as "cell.data".`);
  return {
    write: (folder, structure) => writeStructure(structure, join(folder, fileName)),
    instruction: `compute ${fileName}${movesAtoms(job) ? " with the atoms relaxed" : ""}, and fill in its row of results.csv`,
    warnings: [],
  };
}
