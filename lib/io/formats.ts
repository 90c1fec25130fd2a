// The registry of formats, and how the one of a file is found.
import { basename } from "node:path";
import type { LineReader } from "../core/line-reader.ts";
import { cif } from "./cif/cif.ts";
import { espressoInput } from "./espresso/input.ts";
import { espressoOutput } from "./espresso/output.ts";
import { extxyz, xyz } from "./extxyz.ts";
import type { StructureFormat } from "./format.ts";
import { lammpsData } from "./lammps/data.ts";
import { lammpsDump } from "./lammps/dump.ts";
import { pdb } from "./pdb.ts";
import { asStructureFormat, type RunFormat } from "./run-format.ts";
import { outcar } from "./vasp/outcar.ts";
import { poscar } from "./vasp/poscar.ts";
import { vasprun } from "./vasp/vasprun.ts";
import { xdatcar } from "./vasp/xdatcar.ts";
import { xsf } from "./xsf.ts";

export type RunFormatName = "outcar" | "vasprun" | "espresso-out";
export type StructureFormatName =
  | "extxyz"
  | "xyz"
  | "poscar"
  | "xdatcar"
  | "cif"
  | "lammps-data"
  | "lammps-dump"
  | "xsf"
  | "pdb"
  | "espresso-in"
  | RunFormatName;

export const RUN_FORMATS: Record<RunFormatName, RunFormat> = { outcar, vasprun, "espresso-out": espressoOutput };

/** In the order in which names and contents are tried. */
export const FORMATS: Record<StructureFormatName, StructureFormat> = {
  extxyz,
  xyz,
  cif,
  pdb,
  xsf,
  "lammps-dump": lammpsDump,
  "lammps-data": lammpsData,
  "espresso-in": espressoInput,
  "espresso-out": asStructureFormat(espressoOutput),
  vasprun: asStructureFormat(vasprun),
  xdatcar,
  poscar,
  outcar: asStructureFormat(outcar),
};

type Formats<Name extends string> = Record<Name, Pick<StructureFormat, "fileNames" | "recognizes">>;

export const namesOf = <Name extends string>(formats: Formats<Name>): Name[] => Object.keys(formats) as Name[];

export function formatOfName<Name extends string>(formats: Formats<Name>, path: string): Name | undefined {
  const file = basename(path).replace(/\.gz$/i, "");
  // In data.vasp, the ending counts.
  const ending = `x${/\.[^.]*$/.exec(file)?.[0] ?? ""}`;
  return [ending, file].map((name) => namesOf(formats).find((own) => formats[own].fileNames.test(name))).find(Boolean);
}

/** The format that a file's first lines show, or else its name. */
export function formatOfFile<Name extends string>(formats: Formats<Name>, reader: LineReader): Name | undefined {
  if (reader.peek() === undefined) reader.fail("the file is empty.");
  const named = formatOfName(formats, reader.path);
  return [...(named ? [named] : []), ...namesOf(formats)].find((name) => formats[name].recognizes(reader)) ?? named;
}
