import { resolve } from "node:path";
import { checkBoolean, checkFinite } from "../core/checks.ts";
import { checkChoice, checkOptions, type Choice } from "../core/options.ts";
import { disagreement, readRunFiles, type RunFile } from "../io/vasp/electron-files.ts";
import type { LevelsRecord } from "../io/vasp/electron-records.ts";
import { maxAbs } from "../numerics/arrays.ts";
import { rowsOf3, type Vector3 } from "../numerics/matrix3.ts";
import { vec } from "../numerics/vectors.ts";
import { checkStructure, type Structure } from "../structure/structure.ts";
import { labelOf, pathAlong, specialPoints, straightRuns, type Segment } from "./band-path.ts";
import { bandsOf, type Bands } from "./bands.ts";
import { fillBands, filledCount, fillStates, fillUpTo } from "./filling.ts";

export interface ReadBandsOptions {
  /** For files that have none. */
  structure?: Structure;
  /** In eV, in place of the file's. That of a run along a path is poor: take it from the run on a mesh. */
  fermiEnergy?: number;
  /** For an EIGENVAL without occupations, which does not tell. */
  noncollinear?: boolean;
  /** The axis along which a Γ-only WAVECAR keeps half of its waves: `"x"` (default), or `"z"` from parallel VASP before 5.4. */
  halfAxis?: Choice<"x" | "z">;
  /** The bands at the points of KPOINTS_OPT, from vasprun.xml, in place of those of KPOINTS. */
  kpointsOpt?: boolean;
}

/** In eV: a Fermi level further within a band than this would show in a chart. */
const STRAY_FERMI_LEVEL = 0.02;

/** What the first of the files has, or else the next. */
export const firstOf = <Key extends keyof RunFile>(files: readonly RunFile[], key: Key): RunFile[Key] | undefined =>
  files.find((file) => file[key] !== undefined)?.[key];

/** The structure of the files, or the given one if it belongs to them. */
export function structureFor(
  caller: string,
  files: readonly RunFile[],
  structure: Structure | undefined,
): Structure | undefined {
  if (structure === undefined) return firstOf(files, "structure");
  checkStructure(caller, structure);
  const problem = files
    .map((file) => disagreement(file, { path: "the given structure", warnings: [], structure }))
    .find(Boolean);
  if (problem) throw new RangeError(`${caller}: ${problem}`);
  return structure;
}

export const geometryIn = (has: (name: string) => boolean): string => (has("CONTCAR") ? "CONTCAR" : "POSCAR");

function nested(
  values: Float64Array,
  { spinCount, bandCount, kpoints }: LevelsRecord,
  scale: number = 1,
): number[][][] {
  let at = 0;
  return Array.from({ length: spinCount }, () =>
    Array.from({ length: kpoints.length / 3 }, () =>
      new Array<number>(bandCount).fill(0).map(() => scale * values[at++]),
    ),
  );
}

/** The lines of a path: those that KPOINTS names, those of zero weight in a hybrid-functional run, or those that the points show. */
function linesOf(
  files: readonly RunFile[],
  kpoints: readonly Vector3[],
  weights: Float64Array | undefined,
): Omit<Segment, "labels">[] {
  const count = firstOf(files, "linePoints");
  if (count)
    return Array.from({ length: Math.floor(kpoints.length / count) }, (_, line) => ({
      first: line * count,
      last: (line + 1) * count - 1,
    }));
  if (firstOf(files, "meshSize")) return [];
  if (weights?.includes(0)) return straightRuns(kpoints, weights.indexOf(0)).filter(({ last }) => weights[last] === 0);
  if (weights?.some((weight) => weight !== weights[0])) return [];
  const runs = straightRuns(kpoints, 0);
  // The rows of a mesh are straight too, but no two of them share a point.
  const isJoined = runs.some(({ first }, k) => k > 0 && vec.distance(kpoints[first], kpoints[runs[k - 1].last]) < 1e-6);
  const isOneLine = runs.length === 1 && runs[0].last - runs[0].first === kpoints.length - 1;
  return isJoined || isOneLine ? runs : [];
}

function segmentsOf(
  files: readonly RunFile[],
  kpoints: readonly Vector3[],
  lines: Omit<Segment, "labels">[],
  structure: Structure | undefined,
): Segment[] {
  const { labels = [], style } = firstOf(files, "kpointsFile") ?? {};
  const points = lines.length > 0 ? specialPoints(structure) : {};
  return lines.map((line, index) => ({
    ...line,
    labels: [line.first, line.last].map(
      (k, end) => labels[style === "line" ? 2 * index + end : k] || labelOf(points, kpoints[k]),
    ),
  }));
}

/** Points of zero weight add no charge, and VASP may leave them empty. They are filled as the mesh is. */
function fillPath(
  energies: number[][][],
  occupations: number[][][],
  weights: readonly number[],
  fermiEnergy: number | undefined,
): void {
  occupations.forEach((points, spin) => {
    const counts = new Set(points.filter((_, k) => weights[k] > 0).map(filledCount));
    const [count] = counts;
    points.forEach((shares, k) => {
      if (weights[k] > 0 || shares.some(Boolean)) return;
      points[k] = energies[spin][k].map((energy, band) =>
        Number(counts.size > 1 && fermiEnergy !== undefined ? energy < fermiEnergy : band < count),
      );
    });
  });
}

/** The file with the bands of KPOINTS_OPT as its own. VASP gives them no occupations, so they are filled as the mesh is. */
function atKpointsOpt(file: RunFile): RunFile {
  const { levels: mesh, kpointsOpt, fermiEnergy } = file;
  if (!kpointsOpt?.levels) return file;
  const { levels, meshSize, linePoints } = kpointsOpt;
  const counts = (mesh?.occupations ? nested(mesh.occupations, mesh) : []).map((points) => [
    ...new Set(points.map(filledCount)),
  ]);
  const hasGap = counts.length > 0 && counts.every((own) => own.length === 1);
  const perSpin = levels.energies.length / levels.spinCount;
  const occupations =
    hasGap || fermiEnergy !== undefined
      ? levels.energies.map((energy, at) =>
          Number(hasGap ? at % levels.bandCount < counts[Math.floor(at / perSpin)][0] : energy < fermiEnergy!),
        )
      : undefined;
  return { ...file, meshSize, linePoints, levels: { ...levels, occupations } };
}

/** Of a folder. */
function namesOfBands(has: (name: string) => boolean): string[] {
  if (has("vasprun.xml")) return ["vasprun.xml", "KPOINTS", "WAVECAR"];
  const main = ["EIGENVAL", "PROCAR", "WAVECAR"].find(has) ?? "EIGENVAL";
  return [...new Set([main, "PROCAR", geometryIn(has), "DOSCAR", "KPOINTS", "WAVECAR"])];
}

/**
 * The bands of a VASP run: from its folder, from a list of its files, or from one of vasprun.xml, EIGENVAL, PROCAR and
 * WAVECAR. KPOINTS adds the labels, a POSCAR the structure, and DOSCAR the Fermi level. Points of zero weight, as in a
 * hybrid-functional run, are the path. Files that do not belong together are named.
 *
 * @example
 * readBands("vasprun.xml").gap;
 * readBands(["EIGENVAL", "KPOINTS", "POSCAR"]).plot({ range: [-4, 4] });
 */
export function readBands(path: string | readonly string[], options: ReadBandsOptions = {}): Bands {
  const caller = "readBands";
  checkOptions(caller, options, ["structure", "fermiEnergy", "noncollinear", "halfAxis", "kpointsOpt"]);
  const halfAxis = checkChoice(caller, "halfAxis", options.halfAxis ?? "x", ["x", "z"]);
  const isOpt = checkBoolean(caller, "kpointsOpt", options.kpointsOpt ?? false);
  const { files, warnings } = isOpt
    ? readRunFiles(caller, path, () => ["vasprun.xml", "KPOINTS_OPT"], atKpointsOpt)
    : readRunFiles(caller, path, namesOfBands);
  const hasOpt = firstOf(files, "kpointsOpt") !== undefined;
  if (isOpt && !hasOpt)
    throw new RangeError(
      `${caller}: ${files[0].path} has no bands of KPOINTS_OPT. They are in the vasprun.xml of such a run; a PROCAR_OPT needs no option.`,
    );
  if (hasOpt && options.kpointsOpt === undefined)
    warnings.push("These are the bands of KPOINTS. For those of KPOINTS_OPT, pass { kpointsOpt: true }.");
  const records = files.flatMap((file) => file.levels ?? []);
  if (records.length === 0)
    throw new RangeError(
      `${caller}: ${files.map((file) => file.path).join(", ")} has no bands. They are in vasprun.xml, EIGENVAL, PROCAR and WAVECAR; for a DOSCAR, use readDos.`,
    );
  const [levels, structure] = [records[0], structureFor(caller, files, options.structure)];
  if (!levels.energies.every(Number.isFinite))
    throw new RangeError(`${caller}: some energies are not numbers. ${warnings[0] ?? "Did the run fail?"}`);
  const [kpoints, energies] = [rowsOf3(levels.kpoints), nested(levels.energies, levels)];
  const [given, shares] = (["weights", "occupations"] as const).map(
    (key) => records.find((record) => record[key])?.[key],
  );
  const lines = linesOf(files, kpoints, given);
  const total = given?.reduce((sum, weight) => sum + weight) ?? 0;
  const normalized =
    total > 0 ? Array.from(given!, (weight) => weight / total) : kpoints.length === 1 ? [1] : undefined;
  const weights = lines.length === 0 || given?.includes(0) ? normalized : undefined;

  const electronCount = firstOf(files, "electronCount");
  let fermiEnergy =
    options.fermiEnergy === undefined
      ? firstOf(files, "fermiEnergy")
      : checkFinite(caller, "fermiEnergy", options.fermiEnergy);
  // Without spin, PROCAR counts up to 2.
  let occupations = shares && nested(shares, levels, maxAbs(shares) > 1.6 ? 0.5 : 1);
  const filled =
    normalized && occupations?.[0].reduce((sum, own, k) => sum + normalized[k] * own.reduce((a, b) => a + b), 0);
  const told =
    options.noncollinear === undefined
      ? firstOf(files, "isNoncollinear")
      : checkBoolean(caller, "noncollinear", options.noncollinear);
  const isSpinor = told ?? (filled ?? 0) > 0.75 * (electronCount ?? Infinity);
  const spin = levels.spinCount === 2 ? "collinear" : isSpinor ? "noncollinear" : "none";
  if (!occupations) {
    if (!electronCount || !normalized)
      throw new RangeError(`${caller}: the files have neither occupations nor the number of electrons.`);
    if (spin === "none" && told === undefined && levels.bandCount >= electronCount)
      warnings.push(
        "The file has no occupations, and each band is taken to hold two electrons. If it holds one, pass { noncollinear: true }.",
      );
    const count = electronCount / (spin === "none" ? 2 : 1);
    occupations =
      fillBands(energies, count) ??
      (fermiEnergy === undefined
        ? fillStates(energies, normalized, count).occupations
        : fillUpTo(energies, fermiEnergy));
  } else if (weights) fillPath(energies, occupations, weights, fermiEnergy);
  if (fermiEnergy !== undefined && !Number.isFinite(fermiEnergy)) fermiEnergy = undefined;

  const [segments, cell] = [
    segmentsOf(files, kpoints, lines, structure),
    structure?.data.cell ?? firstOf(files, "cell"),
  ];
  if (segments.length > 0 && !cell)
    warnings.push(
      "Without the cell, the lines of the path are not to scale. Read the run's folder, or add its POSCAR to the list of files.",
    );
  const wavecar = files.find((file) => file.isWavecar);
  const bands = bandsOf({
    ...{ structure, spin, kpoints, weights, energies, occupations, fermiEnergy, electronCount, warnings },
    cell: cell && rowsOf3(cell),
    meshSize: firstOf(files, "meshSize"),
    path: segments.length > 0 ? pathAlong(kpoints, cell, segments) : undefined,
    projections: records.find((record) => record.projections)?.projections,
    ...(wavecar && { wavecar: { path: resolve(wavecar.path), halfAxis } }),
  });
  if (bands.metal && !weights && !isOpt && options.fermiEnergy === undefined)
    warnings.push("A metal's Fermi level is poor from a path alone. Pass that of a run on a mesh as fermiEnergy.");
  const { vbm, cbm } = bands;
  const isStray =
    vbm &&
    cbm &&
    (bands.fermiEnergy < vbm.energy - STRAY_FERMI_LEVEL ||
      bands.fermiEnergy > Math.max(cbm.energy, vbm.energy + STRAY_FERMI_LEVEL));
  if (isStray && options.fermiEnergy === undefined)
    warnings.push(
      `The file's Fermi level, the zero of tables and charts, lies outside the gap. For the valence maximum, pass { fermiEnergy: ${vbm.energy} }.`,
    );
  return bands;
}
