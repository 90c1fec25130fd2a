import { checkFinite, checkText } from "../core/checks.ts";
import { checkChoice, checkOptions, type Choice } from "../core/options.ts";
import { writeLinesSafely } from "../core/write-file.ts";
import { isosurfaceOf } from "../fields/isosurface.ts";
import { meanOf } from "../numerics/arrays.ts";
import { invert3, multiplyRows, rowsOf3, transpose3 } from "../numerics/matrix3.ts";
import { clip, type HalfSpace } from "../numerics/polyhedron.ts";
import { vec } from "../numerics/vectors.ts";
import type { Chart } from "../present/chart.ts";
import { facetChart, type ViewAngles } from "../present/chart/facets.ts";
import { asResult } from "../present/result.ts";
import { createTable, type Table } from "../present/table.ts";
import { reciprocalOf, zoneOf, type BrillouinZone } from "../structure/reciprocal/zone.ts";
import { extentOf, named, SPIN_NAMES } from "./bands-view.ts";
import { bandCountOf, checkBands, checkSpin, structureOf, type BandsData } from "./bands.ts";
import { VELOCITY_UNIT } from "./effective-mass.ts";
import { bxsfLines, frmsfLines, type MeshBand } from "./fermi-files.ts";
import { fullMesh, interpolate, type FullMesh } from "./full-mesh.ts";
import { mayRotate, sumOfGroup, type OrbitalGroup } from "./projection-groups.ts";

export interface FermiSurfaceOptions {
  /** `"band"` (default), `"velocity"`, or the share of some atoms and orbitals, such as `{ orbitals: "d" }`. */
  color?: Choice<"band" | "velocity"> | OrbitalGroup;
  /** The level, in eV above the Fermi level. Default 0. */
  energy?: number;
  /** Default: both. */
  spin?: number;
}

/** The part of the surface that one band makes. */
export interface FermiSheet {
  readonly spin: number;
  readonly band: number;
  /** Nine numbers a triangle: its Cartesian corners within the first zone, in 1/Å. */
  readonly triangles: Float64Array;
  /** For each triangle, the share of the orbitals that `color` names, or else the speed in m/s. */
  readonly values: Float64Array;
}

export interface FermiSurface {
  readonly sheets: readonly FermiSheet[];
  /** A row a sheet: `spin`, `band`, the share of the zone that is `filled`, the `area`, and the mean speed as `velocity`. */
  readonly table: Table;
  readonly zone: BrillouinZone;
  readonly meshSize: readonly number[];
  readonly warnings: string[];
  plot(view?: ViewAngles): Chart;
  /** Writes the bands that cross the level: as `.bxsf` for XCrySDen, or with their colors as `.frmsf` for FermiSurfer. */
  save(path: string): void;
}

const CALLER = "fermiSurface";
/** A picture samples each axis at most so often. */
const MOST_DRAWN = 24;

const areaOf = ([a, b, c]: number[][]): number => vec.norm(vec.cross(vec.subtract(b, a), vec.subtract(c, a))) / 2;
const middleOf = (corners: readonly number[][]): number[] =>
  [0, 1, 2].map((axis) => meanOf(corners.map((corner) => corner[axis])));

function wallsOf({ corners, faces }: BrillouinZone): HalfSpace[] {
  return faces.map((face) => {
    const [a, b, c] = face.map((index) => corners[index]);
    const normal = vec.normalize(vec.cross(vec.subtract(b, a), vec.subtract(c, a)));
    return { normal, distance: vec.dot(normal, a) };
  });
}

/** The polygons on which a band is zero within the zone, from `counts` samples along each reciprocal vector. */
function polygonsOf(
  mesh: FullMesh,
  energies: Float64Array,
  reciprocal: Float64Array,
  zone: BrillouinZone,
  counts: readonly number[],
): number[][][] {
  const corners = rowsOf3(multiplyRows(zone.corners.flat(), invert3(reciprocal)));
  const reach = counts.map((count, axis) => Math.ceil(count * Math.max(...corners.map((corner) => corner[axis]))) + 2);
  const [shape, start] = [
    reach.map((steps) => 2 * steps + 1),
    reach.map((steps, axis) => (mesh.shift[axis] - steps) / counts[axis]),
  ];
  const values = new Float64Array(shape[0] * shape[1] * shape[2]).map((_, at) =>
    interpolate(
      mesh,
      energies,
      [Math.floor(at / (shape[1] * shape[2])), Math.floor(at / shape[2]) % shape[1], at % shape[2]].map(
        (step, axis) => start[axis] + step / counts[axis],
      ),
    ),
  );
  const steps = reciprocal.map((value, k) => value / counts[Math.floor(k / 3)]);
  const net = isosurfaceOf({ origin: [...multiplyRows(start, reciprocal)], steps, shape, values }, 0);
  const [walls, polygons] = [wallsOf(zone), [] as number[][][]];
  for (let at = 0; at < net.faces.length; at += 4) {
    const quad = net.faces.slice(at, at + 4).map((corner) => net.corners.slice(3 * corner, 3 * corner + 3));
    const outside = walls.map(
      ({ normal: [p, q, r], distance }) => quad.filter(([x, y, z]) => p * x + q * y + r * z > distance).length,
    );
    const polygon = outside.includes(4)
      ? []
      : walls.reduce((kept, wall, k) => (outside[k] > 0 ? clip(kept, wall, 1e-10) : kept), quad);
    if (polygon.length > 2) polygons.push(polygon);
  }
  return polygons;
}

/** At each point of the mesh: the speed by central differences, and the share of its cell that lies below zero. */
function slopesOf(
  { size }: FullMesh,
  energies: Float64Array,
  cell: Float64Array,
): { speeds: Float64Array; filled: number } {
  const strides = [size[1] * size[2], size[2], 1];
  let filled = 0;
  const speeds = energies.map((energy, at) => {
    const rises = size.map((count, axis) => {
      const place = Math.floor(at / strides[axis]) % count;
      return (
        (energies[at + (((place + 1) % count) - place) * strides[axis]] -
          energies[at + (((place + count - 1) % count) - place) * strides[axis]]) /
        2
      );
    });
    filled += Math.max(0, Math.min(1, 0.5 - energy / (Math.hypot(...rises) || 1e-12))) / energies.length;
    return (
      (Math.hypot(
        ...multiplyRows(
          rises.map((rise, axis) => rise * size[axis]),
          cell,
        ),
      ) *
        VELOCITY_UNIT) /
      (2 * Math.PI)
    );
  });
  return { speeds, filled };
}

/** Whether both sides of the surface hold a point of the mesh together with all its neighbors. */
function isResolved({ size }: FullMesh, energies: Float64Array): boolean {
  const strides = [size[1] * size[2], size[2], 1];
  const isWithin = (at: number): boolean =>
    size.every((count, axis) => {
      const place = Math.floor(at / strides[axis]) % count;
      return [1, count - 1].every(
        (step) => energies[at] * energies[at + (((place + step) % count) - place) * strides[axis]] > 0,
      );
    });
  return [1, -1].every((side) => energies.some((energy, at) => side * energy > 0 && isWithin(at)));
}

function save(path: string, mesh: FullMesh, reciprocal: Float64Array, bands: readonly MeshBand[]): void {
  const ending = /\.(bxsf|frmsf)$/i.exec(checkText("save", "path", path))?.[1].toLowerCase();
  if (!ending) throw new RangeError(`save: the path must end in .bxsf or .frmsf, but is ${path}.`);
  if (mesh.shift.some(Boolean) && (ending === "bxsf" || mesh.shift.some((shift) => shift !== 0.5)))
    throw new RangeError(
      `save: .${ending} cannot hold this shifted mesh. Compute the bands on one that is centered on Γ.`,
    );
  writeLinesSafely(path, (ending === "bxsf" ? bxsfLines : frmsfLines)(mesh, reciprocal, bands));
}

/**
 * The Fermi surface in the first Brillouin zone, from bands on a mesh, which is first filled by symmetry. That of a sheet is drawn
 * as contours.
 *
 * @example
 * fermiSurface(readBands("vasprun.xml"), { color: { orbitals: "p" } }).save("aluminum.frmsf");
 */
export function fermiSurface(bands: BandsData, options: FermiSurfaceOptions = {}): FermiSurface {
  checkBands(CALLER, bands);
  checkOptions(CALLER, options, ["color", "energy", "spin"]);
  const [cell, mesh, { color = "band" }] = [structureOf(CALLER, bands).data.cell!, fullMesh(CALLER, bands), options];
  const [level, bandCount] = [
    bands.fermiEnergy + checkFinite(CALLER, "energy", options.energy ?? 0),
    bandCountOf(bands),
  ];
  const shares =
    typeof color === "object"
      ? sumOfGroup(CALLER, bands, color)
      : void checkChoice(CALLER, "color", color, ["band", "velocity"]);
  const [reciprocal, warnings] = [reciprocalOf(cell), [...bands.warnings]];
  const [zone, toFractions] = [
    zoneOf(reciprocal, [true, true, true]),
    transpose3(cell).map((value) => value / (2 * Math.PI)),
  ];
  const isReduced = new Set(mesh.sources).size < mesh.sources.length / 2;
  if (typeof color === "object" && isReduced && mayRotate(color))
    warnings.push(
      "The mesh was filled by symmetry, which leaves only whole shells and elements unchanged. For these colors, compute it without symmetry.",
    );
  const spins = options.spin === undefined ? [...bands.energies.keys()] : [checkSpin(CALLER, bands, options.spin)];
  const parts = spins.flatMap((spin) =>
    bands.energies[spin][0].flatMap((_, band) => {
      const [low, high] = extentOf(
        bands.energies[spin].flatMap((levels, k) => (bands.weights![k] > 0 ? levels[band] - level : [])),
      );
      if (low > -1e-9 || high < 1e-9) return [];
      const energies = Float64Array.from(mesh.sources, (k) => bands.energies[spin][k][band] - level);
      const { speeds, filled } = slopesOf(mesh, energies, cell);
      return {
        spin,
        band,
        energies,
        speeds,
        filled,
        colors: shares ? Float64Array.from(mesh.sources, (k) => shares[spin][k * bandCount + band]) : speeds,
      };
    }),
  );
  if (parts.length === 0)
    throw new RangeError(`${CALLER}: no band crosses the level. For an insulator, give an energy within a band.`);
  const thin = new Set(parts.filter(({ energies }) => !isResolved(mesh, energies)).map(({ band }) => band));
  if (thin.size > 0)
    warnings.push(
      `The pockets of band ${[...thin].join(", ")} are too thin for this mesh, so their shape, area and speed may be far off. Use a denser mesh.`,
    );
  const valueOn = (values: Float64Array, corners: number[][]): number =>
    interpolate(mesh, values, multiplyRows(middleOf(corners), toFractions));
  const measured = parts.map(({ spin, band, energies, speeds, colors, filled }) => {
    const triangles = polygonsOf(mesh, energies, reciprocal, zone, mesh.size).flatMap((polygon) =>
      polygon.slice(2).map((corner, k) => [polygon[0], polygon[k + 1], corner]),
    );
    const area = triangles.reduce((sum, triangle) => sum + areaOf(triangle), 0);
    const velocity = triangles.reduce((sum, triangle) => sum + areaOf(triangle) * valueOn(speeds, triangle), 0) / area;
    const sheet = {
      spin,
      band,
      triangles: Float64Array.from(triangles.flat(2)),
      values: Float64Array.from(triangles, (triangle) => valueOn(colors, triangle)),
    };
    return { sheet, row: { spin, band, filled, area, velocity } };
  });
  const title = named("Fermi surface", bands.structure);
  const plot = (view: ViewAngles = {}): Chart => {
    const isSheet = mesh.size[2] === 1;
    const facets = parts.flatMap(({ spin, band, energies, colors }) =>
      polygonsOf(
        mesh,
        energies,
        reciprocal,
        zone,
        mesh.size.map((count) => Math.min(count, isSheet ? 120 : MOST_DRAWN)),
      ).map((corners) => ({
        corners,
        value:
          color === "band"
            ? `${band}${bands.energies.length > 1 ? `, ${SPIN_NAMES[spin]}` : ""}`
            : valueOn(colors, corners) / (shares ? 1 : 1e6),
      })),
    );
    if (facets.length === 0) throw new RangeError("plot: the pockets of this surface are too small to draw.");
    const lines = zone.faces.flatMap((face) =>
      face.map((from, k) => [zone.corners[from], zone.corners[face[(k + 1) % face.length]]]),
    );
    const legend = shares ? "share" : color === "band" ? "band" : "speed (10⁶ m/s)";
    return facetChart(
      { facets, lines, texts: [], title, notes: [], legend },
      view,
      isSheet ? { azimuth: -90, elevation: 90 } : { azimuth: 22, elevation: 18 },
    );
  };
  const table = createTable(
    measured.map(({ row }) => row),
    { units: { area: "1/Å^2", velocity: "m/s" } },
  );
  const surface: FermiSurface = {
    sheets: measured.map(({ sheet }) => sheet),
    table,
    zone,
    meshSize: mesh.size,
    warnings,
    plot,
    save: (path) => save(path, mesh, reciprocal, parts),
  };
  return asResult(surface, () => ({
    title,
    facts: [{ label: "mesh", value: mesh.size.join(" × ") }],
    table,
    chart: plot(),
  }));
}
