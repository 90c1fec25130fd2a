// From the irreducible k-points to the whole zone.
import { modulo } from "../numerics/arrays.ts";
import { multiplyRows, transpose3 } from "../numerics/matrix3.ts";
import type { Structure } from "../structure/structure.ts";
import { analyzeSymmetry } from "../structure/symmetry/analysis.ts";
import { operationsOnCell } from "../structure/symmetry/space-group.ts";
import { structureOf, weightsOf, type BandsData } from "./bands.ts";

export interface FullMesh {
  readonly size: readonly number[];
  /** In steps. */
  readonly shift: readonly number[];
  /** For the point (i, j, l) at index l + size[2] · (j + size[1] · i), the k-point that stands for it. */
  readonly sources: Int32Array;
}

/** In steps of the mesh. Files give k-points with seven digits or so. */
const SLACK = 2e-3;
const MOST_POINTS = 1e7;

/** The rotations of a crystal as they act on a row k, in units of the reciprocal vectors. */
export function crystalRotations(caller: string, structure: Structure): Float64Array[] {
  const operations = operationsOnCell(analyzeSymmetry(caller, structure, {}), structure.data.cell!);
  return [
    ...new Map(operations.map(({ matrix }) => [Array.from(matrix, Math.round).join(), transpose3(matrix)])).values(),
  ];
}

/** A number that is the same for points a reciprocal vector apart. The odd offset keeps fractions off the rounding's edges. */
const keyOf = (point: ArrayLike<number>): number =>
  [0, 1, 2].reduce((key, axis) => 10080 * key + modulo(Math.floor(10080 * point[axis] + 0.4321), 10080), 0);

/**
 * The rotations, also with time reversal, by which the mesh was reduced. One that takes a listed point to another listed
 * point was not used: the run had no symmetry, or its magnetic order breaks this one.
 */
export function reducingRotations(caller: string, bands: BandsData): Float64Array[] {
  const [weights, { kpoints }] = [weightsOf(caller, bands), bands];
  const listed = new Map(kpoints.flatMap((point, k) => (weights[k] > 0 ? [[keyOf(point), k]] : [])));
  const image = new Float64Array(3);
  return crystalRotations(caller, structureOf(caller, bands))
    .flatMap((rotation) => [rotation, rotation.map((entry) => -entry)])
    .filter((rotation) =>
      kpoints.every(
        (point, k) => weights[k] === 0 || (listed.get(keyOf(multiplyRows(point, rotation, image))) ?? k) === k,
      ),
    );
}

/** The least size along each axis whose steps hold all the points. */
function sizeHolding(points: Float64Array): number[] {
  return [0, 1, 2].map((axis) => {
    const holds = (size: number): boolean =>
      points.every(
        (value, at) => at % 3 !== axis || Math.abs(((Math.abs(size * (value - points[axis])) + 0.5) % 1) - 0.5) < SLACK,
      );
    let size = 1;
    while (size < 1000 && !holds(size)) size++;
    return size;
  });
}

function fill(size: readonly number[], images: Float64Array[], indices: number[]): FullMesh | undefined {
  if (size[0] * size[1] * size[2] > MOST_POINTS) return undefined;
  const shift = size.map((count, axis) =>
    Math.max(0, count * images[0][axis] - Math.floor(count * images[0][axis] + SLACK)),
  );
  const sources = new Int32Array(size[0] * size[1] * size[2]).fill(-1);
  for (const points of images)
    indices.forEach((k, row) => {
      let target = 0;
      for (let axis = 0; axis < 3; axis++) {
        const step = size[axis] * points[3 * row + axis] - shift[axis];
        if (Math.abs(step - Math.round(step)) > SLACK) return;
        target = size[axis] * target + (((Math.round(step) % size[axis]) + size[axis]) % size[axis]);
      }
      if (sources[target] < 0) sources[target] = k;
    });
  return sources.includes(-1) ? undefined : { size, shift: shift.map((value) => Number(value.toFixed(2))), sources };
}

export function fullMesh(caller: string, bands: BandsData): FullMesh {
  const weights = weightsOf(caller, bands);
  const indices = [...weights.keys()].filter((k) => weights[k] > 0);
  const own = Float64Array.from(indices.flatMap((k) => bands.kpoints[k]));
  const images = [own, ...reducingRotations(caller, bands).map((rotation) => multiplyRows(own, rotation))];
  const mesh = bands.meshSize
    ? fill(bands.meshSize, images, indices)
    : (fill(sizeHolding(Float64Array.from(images.flatMap((points) => [...points]))), images, indices) ??
      fill(sizeHolding(own), images, indices));
  if (mesh) return mesh;
  throw new RangeError(
    `${caller}: these k-points and the symmetry of ${bands.structure!.formula} do not fill a regular mesh. Use a mesh centered on Γ, and the structure of the same run.`,
  );
}

/** Values on the mesh, linear between its points and periodic. The point is in units of the reciprocal vectors. */
export function interpolate({ size, shift }: FullMesh, values: Float64Array, point: ArrayLike<number>): number {
  let sum = 0;
  for (let corner = 0; corner < 8; corner++) {
    let weight = 1;
    let index = 0;
    for (let axis = 0; axis < 3; axis++) {
      const step = size[axis] * point[axis] - shift[axis];
      const isUpper = (corner >> axis) & 1;
      weight *= isUpper ? step - Math.floor(step) : 1 - step + Math.floor(step);
      index = size[axis] * index + ((((Math.floor(step) + isUpper) % size[axis]) + size[axis]) % size[axis]);
    }
    sum += weight * values[index];
  }
  return sum;
}
