// The four inputs of one run, written and checked together.
import { existsSync, mkdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { checkBoolean, checkText } from "../../../core/checks.ts";
import { LineReader } from "../../../core/line-reader.ts";
import { checkOptions } from "../../../core/options.ts";
import { writeFileSafely } from "../../../core/write-file.ts";
import { maxAbs } from "../../../numerics/arrays.ts";
import { asResult } from "../../../present/result.ts";
import { checkOrdered } from "../../../structure/occupancy.ts";
import { kMesh, type KMesh } from "../../../structure/reciprocal/k-mesh.ts";
import type { KPath } from "../../../structure/reciprocal/k-path.ts";
import { checkStructure, type Structure } from "../../../structure/structure.ts";
import { numbersOf } from "../../format.ts";
import { readStructure } from "../../read-structure.ts";
import { writeStructure } from "../../write-structure.ts";
import { readCellHeader } from "../cell-header.ts";
import { hasSpin, misfitsOf } from "./incar-checks.ts";
import { editedText, type IncarChanges, type IncarTags } from "./incar-syntax.ts";
import { incarOf, incarTemplate, readIncar, type Incar } from "./incar.ts";
import { joinPotentials, kindsInOrder, libraryOf, readPotcar, type Potcar, type PotcarOptions } from "./potcar.ts";
import { kpointsText, type WriteKpointsOptions } from "./write-kpoints.ts";

export interface VaspInputs {
  readonly folder: string;
  /** Each is `undefined` if its file is missing or cannot be read. */
  readonly structure: Structure | undefined;
  readonly incar: Incar | undefined;
  readonly potcar: Potcar | undefined;
  /** Of the neutral cell, from the POTCAR. */
  readonly electronCount: number | undefined;
  /** All that is amiss. With none, the run can start. */
  readonly warnings: string[];
}

export interface VaspInputsOptions extends PotcarOptions, WriteKpointsOptions {
  /** An INCAR, or only its tags. Default: `incarTemplate("static")`. */
  incar?: Incar | IncarChanges;
  /** A result of `kMesh` or `kPath`. Default: the usual mesh, or none if the INCAR has KSPACING. */
  kpoints?: KMesh | KPath;
  /** Replaces inputs that exist. Default false. */
  overwrite?: boolean;
}

function kpointsProblems(folder: string, tags: IncarTags): string[] {
  const path = join(folder, "KPOINTS");
  if (!existsSync(path))
    return tags.KSPACING ? [] : ["There is no KPOINTS and no KSPACING, so VASP takes a coarse mesh."];
  const isLineMode = /^\s*l/i.test(new LineReader(path).peek(2) ?? "");
  return [
    tags.KSPACING && "KSPACING has no effect beside a KPOINTS file.",
    isLineMode &&
      Number(tags.ISMEAR) <= -4 &&
      "The tetrahedron method needs a mesh, but KPOINTS is a path. Set ISMEAR = 0.",
    isLineMode &&
      !(Number(tags.ICHARG) >= 10) &&
      "KPOINTS is a path, which gives a wrong density. Set ICHARG = 11, or for a hybrid functional, put a mesh before the path.",
  ].filter((problem) => typeof problem === "string");
}

/**
 * Checks the INCAR, POSCAR, KPOINTS and POTCAR of a folder, each alone and against the others.
 *
 * @example
 * checkVaspInputs("relax").warnings;
 */
export function checkVaspInputs(folder: string): VaspInputs {
  if (!statSync(checkText("checkVaspInputs", "folder", folder), { throwIfNoEntry: false })?.isDirectory())
    throw new RangeError(`checkVaspInputs: there is no folder ${folder}.`);
  const warnings: string[] = [];
  const attempt = <T>(name: string, read: (path: string) => T): T | undefined => {
    try {
      if (name === "" || existsSync(join(folder, name))) return read(join(folder, name));
      warnings.push(`There is no ${name}.`);
    } catch (error) {
      warnings.push((error as Error).message);
    }
    return undefined;
  };
  const [structure, incar] = [attempt("POSCAR", readStructure), attempt("INCAR", readIncar)];
  const [potcar, tags] = [attempt("POTCAR", readPotcar), incar?.tags ?? {}];
  warnings.push(...(incar?.warnings ?? []), ...(potcar?.warnings ?? []));
  attempt("", () => warnings.push(...kpointsProblems(folder, tags)));
  if ([1, 11].includes(Number(tags.ICHARG)) && !existsSync(join(folder, "CHGCAR")))
    warnings.push(`ICHARG = ${tags.ICHARG} needs the CHGCAR of an earlier run.`);
  const kinds = structure && attempt("POSCAR", kindsOfPoscar);
  if (structure && kinds) warnings.push(...misfitsOf(tags, structure, kinds.names, potcar?.enmax));
  let electronCount: number | undefined;
  if (kinds && potcar) {
    const [elements, valences] = ["element", "valence"].map((name) => potcar.table.array(name));
    if (elements.join() === kinds.names.join())
      electronCount = kinds.counts.reduce((sum, count, kind) => sum + count * valences[kind], 0);
    else
      warnings.push(`The POTCAR has ${elements.join(" ")}, but the POSCAR has ${kinds.names.slice(0, 20).join(" ")}.`);
  }
  const inputs = { folder, structure, incar, potcar, electronCount, warnings };
  return asResult(inputs, () => ({
    title: `VASP inputs in ${folder}`,
    facts: [
      ...(structure ? [{ label: "atoms", value: structure.formula }] : []),
      ...(electronCount === undefined ? [] : [{ label: "electrons", value: electronCount }]),
      { label: "problems", value: warnings.length || "none found" },
    ],
    table: potcar?.table,
  }));
}

/** A POSCAR may list one element twice in a row, for two potentials or two values of U. */
function kindsOfPoscar(path: string): { names: string[]; counts: number[] } {
  const { counts } = readCellHeader(new LineReader(path), {});
  const { species } = readStructure(path);
  let atom = 0;
  return { counts, names: counts.map((count) => species[(atom += count) - count]) };
}

/** What the structure knows and the tags leave open: its moments, and its charge. */
function completed(incar: Incar, structure: Structure, potcar: Potcar | undefined, warnings: string[]): Incar {
  const [{ tags }, moments] = [incar, numbersOf(structure, "initial_magmoms")];
  if (moments?.some(Boolean) && tags.MAGMOM === undefined) {
    const isVector = moments.length > structure.atomCount;
    const wantsVectors = hasSpin({ ...tags, ISPIN: 1 });
    const MAGMOM = [...moments].flatMap((moment) => (wantsVectors && !isVector ? [0, 0, moment] : moment));
    if (hasSpin(tags)) incar = incar.with({ MAGMOM });
    else warnings.push('The structure has initial_magmoms, but the INCAR has no spin. Add the template "spin".');
  }
  if (structure.charge === 0 || tags.NELECT !== undefined) return incar;
  if (!potcar) warnings.push(`The structure has the charge ${structure.charge}. Set NELECT, or give a library.`);
  const valences = new Map<string, number>(potcar?.table.objects().map(({ element, valence }) => [element, valence]));
  const NELECT = structure.species.reduce((sum, element) => sum + valences.get(element)!, -structure.charge);
  return potcar ? incar.with({ NELECT }) : incar;
}

/**
 * Writes POSCAR, INCAR, KPOINTS and, with a library, POTCAR into a folder, and checks them. The structure's
 * `initial_magmoms` become MAGMOM, and its charge NELECT.
 *
 * @example
 * writeVaspInputs(bulk("Si"), "relax", { incar: incarTemplate("relax-cell"), library: "potpaw_PBE" });
 */
export function writeVaspInputs(structure: Structure, folder: string, options: VaspInputsOptions = {}): VaspInputs {
  const caller = "writeVaspInputs";
  checkStructure(caller, structure);
  checkText(caller, "folder", folder);
  checkOptions(caller, options, ["incar", "kpoints", "pointsPerSegment", "mesh", "library", "potentials", "overwrite"]);
  checkOrdered(caller, structure);
  const { cell } = structure.data;
  if (!cell) throw new RangeError(`${caller}: ${structure.formula} needs a cell. Give it one by withVacuum(15).`);
  const given = options.incar ?? incarTemplate("static");
  const text =
    typeof given.text === "string" && given.tags ? given.text : editedText(caller, "", given as IncarChanges);
  const joined =
    libraryOf(options) === undefined && !options.potentials ? undefined : joinPotentials(caller, structure, options);
  const warnings: string[] = [];
  const incar = completed(incarOf(text), structure, joined?.potcar, warnings);
  const points = options.kpoints ?? (incar.tags.KSPACING ? undefined : kMesh(structure));
  const files = { INCAR: incar.text, KPOINTS: points && kpointsText(caller, points, options), POTCAR: joined?.text };
  if (points && "segments" in points && maxAbs(points.structure.data.cell!.map((value, k) => value - cell[k])) > 1e-4)
    throw new RangeError(`${caller}: a path holds only for its own cell. Write path.structure.`);
  const kinds = kindsInOrder(structure);
  if (new Set(kinds).size < kinds.length)
    warnings.push(
      `The atoms come in ${kinds.length} runs of elements, each a kind of its own to VASP. Group them with sort().`,
    );
  const written = Object.entries(files).filter((file): file is [string, string] => file[1] !== undefined);
  const taken = ["POSCAR", ...written.map(([name]) => name)].find((name) => existsSync(join(folder, name)));
  if (!checkBoolean(caller, "overwrite", options.overwrite ?? false) && taken)
    throw new Error(
      `${caller}: ${join(folder, taken)} exists already. Name a new folder, or give { overwrite: true }.`,
    );
  mkdirSync(folder, { recursive: true });
  writeStructure(structure.with({ columns: { initial_magmoms: null } }), join(folder, "POSCAR"));
  for (const [name, content] of written) writeFileSafely(join(folder, name), content);
  const inputs = checkVaspInputs(folder);
  inputs.warnings.unshift(...warnings, ...(points?.warnings ?? []));
  return inputs;
}
