// The files of one run: which is which, and whether they belong together.
import { statSync } from "node:fs";
import { basename, join } from "node:path";
import { checkText } from "../../core/checks.ts";
import { LineReader } from "../../core/line-reader.ts";
import { splitFields } from "../../core/parse-numbers.ts";
import { maxAbs } from "../../numerics/arrays.ts";
import { determinant3 } from "../../numerics/matrix3.ts";
import { readStructure } from "../read-structure.ts";
import { readDoscar } from "./doscar.ts";
import { readEigenval } from "./eigenval.ts";
import type { ElectronRecord } from "./electron-records.ts";
import { readKpoints, type Kpoints } from "./kpoints.ts";
import { readProcar } from "./procar.ts";
import { readVasprunElectrons, type DielectricRecord } from "./vasprun-electrons.ts";
import { isWavecar, Wavecar } from "./wavecar.ts";

export interface RunFile extends ElectronRecord {
  kpointsFile?: Kpoints;
  isWavecar?: boolean;
  dielectric?: DielectricRecord[];
}

/** Files round energies to 10⁻⁴ eV, and k-points to 10⁻⁷ or less finely. */
const [ENERGY_ROUNDING, POINT_ROUNDING] = [2e-3, 1e-4];

function readOne(path: string): RunFile {
  const name = basename(path);
  if (isWavecar(path) || /^WAVECAR/i.test(name)) return { ...new Wavecar(path).record(), isWavecar: true };
  const reader = new LineReader(path);
  if (reader.sees(/<modeling>/, 10)) return readVasprunElectrons(reader);
  if (reader.sees(/#\sof\sk-points:/i, 5) || /^PROCAR/i.test(name)) return readProcar(reader);
  const lines = Array.from({ length: 16 }, (_, ahead) => reader.peek(ahead)?.trim() ?? "").filter(Boolean);
  if (/^CAR$/i.test(lines[3] ?? "")) {
    const hasCounts = lines
      .slice(4, 6)
      .some((line) => splitFields(line).length === 3 && /^[\d.]+\s+\d+\s+\d+$/.test(line));
    return hasCounts ? readEigenval(reader) : readDoscar(reader);
  }
  if (/^(EIGENVAL|DOSCAR)/i.test(name)) return /^E/i.test(name) ? readEigenval(reader) : readDoscar(reader);
  if (
    /KPOINTS|IBZKPT|KPATH/i.test(name) ||
    (/^\d+(\s|$)/.test(lines[1] ?? "") && /^(line|rec|cart|gamma|monk|auto)/i.test(lines[2] ?? ""))
  ) {
    const kpointsFile = readKpoints(path);
    const linePoints = kpointsFile.style === "line" ? kpointsFile.count : undefined;
    return { path, warnings: kpointsFile.warnings, kpointsFile, meshSize: kpointsFile.size, linePoints };
  }
  return { path, warnings: [], structure: readStructure(path) };
}

/** The points of a path or a list, as VASP makes them. */
function listedPoints({ style, points, count }: Kpoints): number[] | undefined {
  if (style !== "line") return style === "explicit" ? points.flat() : undefined;
  if (count * points.length > 1e6) return [];
  return points.flatMap((to, end) =>
    end % 2 === 0
      ? []
      : Array.from({ length: count }, (_, step) =>
          points[end - 1].map((x, axis) => x + ((to[axis] - x) * step) / (count - 1 || 1)),
        ).flat(),
  );
}

/** What two files of one run must agree on, each with its tolerance. */
function traitsOf(
  file: RunFile,
): [what: string, value: string | number | ArrayLike<number> | undefined, tolerance?: number][] {
  const { structure, levels, dos, kpointsFile } = file;
  const cell = structure?.data.cell ?? file.cell;
  const volume = cell ? Math.abs(determinant3(cell)) : file.volume;
  const points = levels?.kpoints ?? (kpointsFile && listedPoints(kpointsFile));
  return [
    ["number of atoms", structure?.atomCount ?? file.atomCount],
    ["formula", structure?.formula],
    ["number of spins", levels?.spinCount ?? dos?.total.length],
    [
      "kind of spin",
      file.isNoncollinear === undefined ? undefined : file.isNoncollinear ? "non-collinear" : "collinear",
    ],
    ["number of k-points", points && points.length / 3],
    ["number of bands", levels?.bandCount],
    ["kind of k-points", file.linePoints ? "a path" : file.meshSize && `a mesh of ${file.meshSize.join(" × ")}`],
    ["cell", cell, 1e-3],
    // The header of a relaxation holds its first volume.
    ["volume", volume && Number(volume.toPrecision(5)), 0.15 * (volume ?? 0)],
    ["k-points", kpointsFile?.cartesian ? undefined : points, POINT_ROUNDING],
    ["energies", levels?.energies, ENERGY_ROUNDING],
  ];
}

/** Why two files cannot be of one run, if so. */
export function disagreement(first: RunFile, second: RunFile): string | undefined {
  const others = traitsOf(second);
  for (const [k, [what, own, tolerance = 0]] of traitsOf(first).entries()) {
    const other = others[k][1];
    if (own === undefined || other === undefined) continue;
    const lead = `${first.path} and ${second.path} do not belong together`;
    if (typeof own === "object") {
      const most = maxAbs(Float64Array.from(own).map((value, at) => value - (other as number[])[at]));
      if (most > tolerance) return `${lead}: they differ in their ${what}, by up to ${Number(most.toPrecision(3))}.`;
    } else if (typeof own === "string" ? own !== other : Math.abs(own - (other as number)) > tolerance)
      return `${lead}: the ${what} is ${own} in the first and ${other} in the second.`;
  }
  return undefined;
}

/**
 * Reads a file, a list of files, or a run's folder. A list that does not belong together is refused. In a folder, a file
 * that is left over from another run is left out with a warning.
 * @param namesIn The files to take from a folder, the main one first, given a test for what is there.
 * @param adapt Changes each file before it is compared with the others.
 */
export function readRunFiles(
  caller: string,
  source: string | readonly string[],
  namesIn: (has: (name: string) => boolean) => string[],
  adapt: (file: RunFile) => RunFile = (file) => file,
): { files: RunFile[]; warnings: string[] } {
  const given = (Array.isArray(source) && source.length > 0 ? source : [source]).map((path) =>
    checkText(caller, "path", path),
  );
  const isFolder = given.length === 1 && statSync(given[0], { throwIfNoEntry: false })?.isDirectory();
  const find = (name: string): string | undefined =>
    [name, `${name}.gz`]
      .map((each) => join(given[0], each))
      .find((path) => statSync(path, { throwIfNoEntry: false })?.size);
  const names = isFolder ? namesIn((name) => find(name) !== undefined) : [];
  if (isFolder && !find(names[0]))
    throw new Error(`${caller}: the folder ${given[0]} has neither vasprun.xml nor ${names[0]}.`);
  const [files, warnings]: [RunFile[], string[]] = [[], []];
  for (const path of isFolder ? names.flatMap((name) => find(name) ?? []) : given) {
    try {
      const file = adapt(readOne(path));
      const problem = files.map((known) => disagreement(known, file)).find(Boolean);
      if (problem) throw new Error(`${isFolder ? "" : `${caller}: `}${problem}`);
      files.push(file);
      warnings.push(...file.warnings);
    } catch (error) {
      if (!isFolder || files.length === 0) throw error;
      warnings.push(`${basename(path)} is left out. ${(error as Error).message}`);
    }
  }
  return { files, warnings };
}
