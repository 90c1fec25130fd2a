// A quick proof that a small crystal is cubic, for callers that need no more than its axes.
import { isWhole } from "../../numerics/integer-lattice.ts";
import { conjugate3, determinant3, invert3, multiplyRows } from "../../numerics/matrix3.ts";
import { frameOf } from "../cell.ts";
import type { Structure } from "../structure.ts";
import { kindsOf, usableTolerance, type SymmetryOptions } from "./find-group.ts";
import { foldToPrimitive, type Folded } from "./fold.ts";

/** The test takes the cube of the number of atoms. */
const MOST_ATOMS = 16;
/** On the cubic axes: a threefold turn about [111] and a twofold one about [001]. Only cubic groups have both. */
const GENERATORS = [Float64Array.of(0, 1, 0, 0, 0, 1, 1, 0, 0), Float64Array.of(-1, 0, 0, 0, -1, 0, 0, 0, 1)];
/** The small integer vectors, in a row. */
const STEPS = Float64Array.from({ length: 3 * 125 }, (_, k) => (Math.floor(k / 3 / 5 ** (k % 3)) % 5) - 2);

/** The edges of a cube that holds one, two or four primitive cells, as near to x, y and z as may be. */
function cubeOf(cell: Float64Array, tolerance: number): Float64Array | undefined {
  const vectors = multiplyRows(STEPS, cell);
  for (const count of [1, 2, 4]) {
    const edge = Math.cbrt(count * determinant3(cell));
    const edges: number[][] = [];
    for (let k = 0; k < vectors.length; k += 3) {
      const length = Math.sqrt(vectors[k] ** 2 + vectors[k + 1] ** 2 + vectors[k + 2] ** 2);
      if (Math.abs(length - edge) < tolerance) edges.push([vectors[k], vectors[k + 1], vectors[k + 2]]);
    }
    if (edges.length !== 6) continue;
    const isSquare = (a: number[], b: number[]): boolean =>
      Math.abs(a[0] * b[0] + a[1] * b[1] + a[2] * b[2]) < tolerance * edge;
    const [a] = edges.sort((u, v) => v[0] - u[0]);
    const [b] = edges.filter((each) => isSquare(a, each)).sort((u, v) => v[1] - u[1]);
    const c = b && edges.find((each) => isSquare(a, each) && isSquare(b, each));
    if (c) return Float64Array.of(...a, ...b, ...c);
  }
  return undefined;
}

/** Whether the sites, once turned, come back onto like ones after some shift. */
function keepsSites({ cell, fractional, kinds }: Folded, matrix: Float64Array, tolerance: number): boolean {
  const [turned, step] = [multiplyRows(fractional, matrix), new Float64Array(3)];
  const lands = (site: number, on: number, firstOn: number): boolean => {
    for (let k = 0; k < 3; k++) {
      const apart = turned[3 * site + k] - turned[k] + fractional[3 * firstOn + k] - fractional[3 * on + k];
      step[k] = apart - Math.round(apart);
    }
    multiplyRows(step, cell, step);
    return kinds[site] === kinds[on] && step[0] ** 2 + step[1] ** 2 + step[2] ** 2 < tolerance ** 2;
  };
  return kinds.some((_, firstOn) => kinds.every((_, site) => kinds.some((_, on) => lands(site, on, firstOn))));
}

/** The rotation, acting on rows, to the axes of a crystal that is plainly cubic. `undefined` leaves the question open. */
export function cubicFrame(caller: string, structure: Structure, options: SymmetryOptions): Float64Array | undefined {
  if (structure.atomCount > MOST_ATOMS) return undefined;
  const kinds = kindsOf(caller, structure, options);
  // What is near the tolerance is for the full search to decide.
  const tolerance = usableTolerance(caller, structure, kinds, options, true) / 4;
  const folded = foldToPrimitive(structure.data.positions, structure.data.cell!, kinds, tolerance);
  const cube = cubeOf(folded.cell, tolerance);
  if (!cube) return undefined;
  const toCube = multiplyRows(folded.cell, invert3(cube));
  const matrices = GENERATORS.map((generator) => conjugate3(toCube, generator));
  if (!matrices.every((matrix) => isWhole(matrix) && keepsSites(folded, matrix.map(Math.round), tolerance)))
    return undefined;
  return frameOf(cube.subarray(0, 3), cube.subarray(3, 6));
}
