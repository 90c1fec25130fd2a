import { checkInteger, checkNumbers, checkText, describeValue } from "../../../core/checks.ts";
import { checkOptions } from "../../../core/options.ts";
import { writeFileSafely } from "../../../core/write-file.ts";
import { linspace, vec } from "../../../numerics/vectors.ts";
import type { KMesh } from "../../../structure/reciprocal/k-mesh.ts";
import type { KPath } from "../../../structure/reciprocal/k-path.ts";
import { fixedRow } from "../../format.ts";

export interface WriteKpointsOptions {
  /** For a path: the points of each straight piece, with both ends. Default 20. */
  pointsPerSegment?: number;
  /** For a path with a hybrid functional or a meta-GGA: this mesh of the same cell comes first, and the path gets no weight. */
  mesh?: KMesh;
}

/** In units of the reciprocal vectors. */
type KpointList = readonly ArrayLike<number>[];

const isMesh = (value: unknown): value is KMesh => Array.isArray((value as KMesh | undefined)?.weights);
const isPath = (value: unknown): value is KPath => Array.isArray((value as KPath | undefined)?.segments);

/** VASP and the programs around it expect ASCII. */
const plainLabel = (label: string): string =>
  label
    .replace(/[ΓΣΔΛ]/, (letter) => ({ Γ: "GAMMA", Σ: "SIGMA", Δ: "DELTA", Λ: "LAMBDA" })[letter]!)
    .replace(/[₀-₉]+/, (digits) => `_${digits.normalize("NFKC")}`);

export const meshText = (size: readonly number[], isShifted: boolean, title: string): string =>
  `${title}\n0\n${isShifted ? "Monkhorst-Pack" : "Gamma"}\n${size.join(" ")}\n`;

function meshRows(caller: string, mesh: KMesh): string[] {
  if (!isMesh(mesh)) throw new TypeError(`${caller}: mesh must be a result of kMesh, but got ${describeValue(mesh)}.`);
  return mesh.points.map(
    (point, k) => `${fixedRow(point, 0, 10)} ${Math.round(mesh.weights[k] * mesh.irreducibleOf.length)}`,
  );
}

function listText(caller: string, points: KpointList, { mesh, pointsPerSegment }: WriteKpointsOptions): string {
  if (points.length === 0 || pointsPerSegment !== undefined)
    throw new TypeError(`${caller}: a list needs at least one point, and takes no pointsPerSegment.`);
  const own = points.map((point) => `${fixedRow(checkNumbers(caller, "a point", point, 3), 0, 10)} ${mesh ? 0 : 1}`);
  const rows = [...(mesh ? meshRows(caller, mesh) : []), ...own];
  return `List of points\n${rows.length}\nReciprocal\n${rows.join("\n")}\n`;
}

function pathLines(caller: string, { segments, points, path }: KPath, options: WriteKpointsOptions): string[] {
  const count = checkInteger(caller, "pointsPerSegment", options.pointsPerSegment ?? 20, 2, 10000);
  const [{ mesh }, title] = [options, `Path ${path.replace(/[^-|]+/g, plainLabel)}`];
  if (mesh === undefined) {
    const row = (label: string): string => `${fixedRow(points[label], 0, 10)} ! ${plainLabel(label)}`;
    const pieces = segments.map((ends) => ends.map(row).join("\n"));
    return [title, String(count), "Line-mode", "Reciprocal", pieces.join("\n\n")];
  }
  const rows = [
    ...meshRows(caller, mesh),
    ...segments.flatMap(([from, to]) =>
      linspace(0, 1, count).map((share, k) => {
        const point = vec.add(vec.scale(points[from], 1 - share), vec.scale(points[to], share));
        return `${fixedRow(point, 0, 10)} 0${k % (count - 1) === 0 ? ` ${plainLabel(k === 0 ? from : to)}` : ""}`;
      }),
    ),
  ];
  return [`${title}, after a ${mesh.size.join("x")} mesh`, String(rows.length), "Reciprocal", ...rows];
}

export function kpointsText(
  caller: string,
  points: KMesh | KPath | KpointList,
  options: WriteKpointsOptions = {},
): string {
  if (Array.isArray(points)) return listText(caller, points, options);
  if (isPath(points)) return `${pathLines(caller, points, options).join("\n")}\n`;
  if (!isMesh(points))
    throw new TypeError(
      `${caller}: expected a result of kMesh or kPath, or a list of points, but got ${describeValue(points)}.`,
    );
  if (options.mesh !== undefined || options.pointsPerSegment !== undefined)
    throw new TypeError(`${caller}: the options are for a path, not for a mesh.`);
  return meshText(points.size, points.shift.some(Boolean), `Mesh with ${points.points.length} irreducible points`);
}

/**
 * Writes a KPOINTS file of a mesh, of a list of points, or of a path in line mode. A path holds only for its own cell,
 * `path.structure`, which must be the POSCAR.
 *
 * @example
 * writeKpoints(kMesh(bulk("Si"), { spacing: 0.2 }), "KPOINTS");
 * writeKpoints(kPath(bulk("Si")), "KPATH.in", { pointsPerSegment: 30 });
 */
export function writeKpoints(
  points: KMesh | KPath | KpointList,
  path: string,
  options: WriteKpointsOptions = {},
): void {
  checkOptions("writeKpoints", options, ["pointsPerSegment", "mesh"]);
  const text = kpointsText("writeKpoints", points, options);
  writeFileSafely(checkText("writeKpoints", "path", path), text);
}
