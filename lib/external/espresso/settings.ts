// From the options of `quantumEspresso` to the settings of pw.x.
import { readdirSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import {
  checkBoolean,
  checkInteger,
  checkNumbers,
  checkPositive,
  checkText,
  describeValue,
} from "../../core/checks.ts";
import { checkOptions } from "../../core/options.ts";
import type { Input } from "../../io/espresso/syntax.ts";
import { meshSize } from "../../structure/reciprocal/k-mesh.ts";
import type { Structure } from "../../structure/structure.ts";
import { withoutVacuumPeriods } from "../../structure/vacuum.ts";

/** The entries of a namelist, under pw.x's own names and in its own units. */
export type Namelist = Readonly<Record<string, number | string | boolean>>;

export interface EspressoOptions {
  /** The folder of the UPF files. Default: the variable ESPRESSO_PSEUDO. */
  pseudoDir?: string;
  /** The name of each element's file in that folder. By default the one that starts with its symbol. */
  pseudopotentials?: Readonly<Record<string, string>>;
  /** The cutoff of the wave functions, in Ry as in pw.x. Default 50. */
  ecutwfc?: number;
  /** The cutoff of the density, in Ry. Default 8 times `ecutwfc`, as ultrasoft and PAW sets need. */
  ecutrho?: number;
  /** The size of the k-mesh; one number serves all directions without vacuum. */
  kpoints?: number | ArrayLike<number>;
  /** In place of `kpoints`: the largest step of the mesh, in 1/Å with the 2π. Default 0.25. */
  kSpacing?: number;
  /** Shifts the mesh by half a step. Default false: it is centered on Γ. */
  kShift?: boolean;
  /** More of &CONTROL. */
  control?: Namelist;
  /** More of &SYSTEM, such as `{ input_dft: "pbesol", degauss: 0.02 }`. By default there is a Gaussian smearing of 0.01 Ry. */
  system?: Namelist;
  /** More of &ELECTRONS. By default `conv_thr` is 1e-10 Ry an atom. */
  electrons?: Namelist;
  /** More cards, each with its lines, such as `{ "HUBBARD ortho-atomic": ["U Fe-3d 4.6"] }`. */
  cards?: Readonly<Record<string, readonly string[]>>;
  /** The program, or a list such as `["mpirun", "-np", "4", "pw.x"]`. No shell reads it. Default `"pw.x"`. */
  command?: string | readonly string[];
  /** The folder that keeps finished runs, or `false`. Default: `unitcell/espresso` in the user's cache folder. */
  cache?: string | false;
}

const CALLER = "quantumEspresso";
const NAMELISTS = ["control", "system", "electrons"] as const;
/** What the model sets itself. */
const RESERVED =
  /^(calculation|restart_mode|pseudo_dir|outdir|wfcdir|prefix|tstress|tprnfor|ibrav|nat|ntyp|celldm.*|tot_charge)$/;

function checkRecord(name: string, value: unknown): [string, unknown][] {
  if (typeof value === "object" && value !== null && !Array.isArray(value)) return Object.entries(value);
  throw new TypeError(`${CALLER}: ${name} must be an object of names and values, but got ${describeValue(value)}.`);
}

function checkLine(name: string, value: unknown): void {
  if (/[\r\n]/.test(checkText(CALLER, name, value))) throw new RangeError(`${CALLER}: ${name} must be one line.`);
}

/** Checks the options, and gives them with the folders made absolute, so that they mean the same anywhere. */
export function checkEspressoOptions(options: EspressoOptions): EspressoOptions & { pseudoDir: string } {
  checkOptions(CALLER, options, [
    "pseudoDir",
    "pseudopotentials",
    "ecutwfc",
    "ecutrho",
    "kpoints",
    "kSpacing",
    "kShift",
    ...NAMELISTS,
    "cards",
    "command",
    "cache",
  ]);
  const { pseudoDir = process.env.ESPRESSO_PSEUDO, kpoints, command = "pw.x", cache } = options;
  if (pseudoDir === undefined)
    throw new TypeError(
      `${CALLER}: give the folder of the pseudopotentials as pseudoDir, or in the variable ESPRESSO_PSEUDO.`,
    );
  if (!statSync(checkText(CALLER, "pseudoDir", pseudoDir), { throwIfNoEntry: false })?.isDirectory())
    throw new RangeError(`${CALLER}: pseudoDir must be a folder of UPF files, but ${pseudoDir} is no folder.`);
  for (const name of ["ecutwfc", "ecutrho", "kSpacing"] as const) checkPositive(CALLER, name, options[name] ?? 1);
  if (kpoints !== undefined && options.kSpacing !== undefined)
    throw new TypeError(`${CALLER}: give kpoints or kSpacing, not both.`);
  for (const count of typeof kpoints === "object"
    ? Array.from(checkNumbers(CALLER, "kpoints", kpoints, 3))
    : [kpoints ?? 1])
    checkInteger(CALLER, "kpoints", count, 1, 1000);
  checkBoolean(CALLER, "kShift", options.kShift ?? false);
  for (const word of Array.isArray(command) && command.length > 0 ? command : [command])
    checkText(CALLER, "command", word);
  for (const [element, file] of checkRecord("pseudopotentials", options.pseudopotentials ?? {})) {
    if (/[\s/\\'"]/.test(checkText(CALLER, `pseudopotentials.${element}`, file)))
      throw new RangeError(
        `${CALLER}: pseudopotentials.${element} must be a file's name in pseudoDir, without spaces, but got ${describeValue(file)}.`,
      );
  }
  for (const namelist of NAMELISTS) {
    for (const [key, value] of checkRecord(namelist, options[namelist] ?? {})) {
      if (!/^[a-z]\w*(\([\d,]+\))?$/i.test(key))
        throw new RangeError(`${CALLER}: ${describeValue(key)} is no name of a setting of pw.x.`);
      if (RESERVED.test(key.toLowerCase()))
        throw new RangeError(`${CALLER}: ${key} is set by the model. Leave it out of ${namelist}.`);
      if (typeof value !== "boolean" && !Number.isFinite(value)) checkLine(`${namelist}.${key}`, value);
    }
  }
  for (const [heading, lines] of checkRecord("cards", options.cards ?? {}))
    for (const line of [heading, lines].flat()) checkLine("each line of cards", line);
  const folders = {
    pseudoDir: resolve(pseudoDir),
    ...(cache !== undefined && cache !== false && { cache: resolve(checkText(CALLER, "cache", cache)) }),
  };
  return { ...structuredClone(options), ...folders };
}

function fortran(value: number | string | boolean): string {
  if (typeof value === "boolean") return value ? ".true." : ".false.";
  return typeof value === "string" ? `'${value.replaceAll("'", "''")}'` : String(value);
}

/** `input` with these entries set, and its namelists in the order that pw.x demands. */
export function withSettings(input: Input, settings: Readonly<Record<string, Namelist | undefined>>): Input {
  const names = new Set([
    ...NAMELISTS,
    ...(settings.ions || input.namelists.has("ions") ? ["ions"] : []),
    ...input.namelists.keys(),
  ]);
  const namelists: Input["namelists"] = new Map([...names].map((name) => [name, new Map(input.namelists.get(name))]));
  for (const [name, entries] of namelists)
    for (const [key, value] of Object.entries(settings[name] ?? {}))
      entries.set(key.toLowerCase(), { text: fortran(value), line: 0 });
  return { namelists, cards: input.cards };
}

/** The name of an element's file in `pseudoDir`. */
export function pseudopotentialOf(element: string, { pseudoDir, pseudopotentials = {} }: EspressoOptions): string {
  const named = pseudopotentials[element];
  if (named !== undefined) {
    if (statSync(join(pseudoDir!, named), { throwIfNoEntry: false })?.isFile()) return named;
    throw new RangeError(`${CALLER}: there is no file ${named} in ${pseudoDir}.`);
  }
  const found = readdirSync(pseudoDir!).filter(
    (name) => /^([a-z]+)(?:[._-]\S*)?\.upf$/i.exec(name)?.[1].toLowerCase() === element.toLowerCase(),
  );
  if (found.length === 1) return found[0];
  throw new RangeError(
    `${CALLER}: ${pseudoDir} has ${found.length === 0 ? "no UPF file" : `several files (${found.slice(0, 5).join(", ")})`} for ${element}. ` +
      `Name one, as in { pseudopotentials: { ${element}: "${found[0] ?? `${element}.upf`}" } }.`,
  );
}

/** The settings of a static run. The k-mesh is that of `structure`, and stays as its cell is strained. */
export function settingsFor(structure: Structure, options: EspressoOptions): Input {
  const { ecutwfc = 50, ecutrho = 8 * ecutwfc, kpoints, kSpacing, kShift, control, system = {}, electrons } = options;
  const { pbc } = withoutVacuumPeriods(structure.data);
  const size =
    typeof kpoints === "number"
      ? pbc.map((flag) => (flag ? kpoints : 1))
      : Array.from(kpoints ?? meshSize(structure, kSpacing));
  const mesh = [...size, ...pbc.map((flag) => Number(Boolean(kShift) && flag))].join(" ");
  const cards: Input["cards"] = new Map(
    Object.entries({ "K_POINTS automatic": [mesh], ...options.cards }).map(([text, lines]) => [
      text.split(/[\s({]/)[0].toUpperCase(),
      { text, line: 0, option: "", rows: [lines].flat().map((row) => ({ text: row, line: 0 })) },
    ]),
  );
  const smearing = (system.occupations ?? "smearing") === "smearing" && { occupations: "smearing", degauss: 0.01 };
  return withSettings(
    { namelists: new Map(), cards },
    {
      control: { calculation: "scf", tprnfor: true, tstress: true, disk_io: "none", ...control },
      system: { ecutwfc, ecutrho, ...smearing, ...system },
      electrons: { conv_thr: structure.atomCount / 1e10, ...electrons },
    },
  );
}
