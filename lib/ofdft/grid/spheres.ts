// Sums over the nodes of a grid that lie around each atom. Lengths are in bohr.
import type { CubicSpline } from "../../numerics/cubic-spline.ts";
import { scratchArena, type Arena } from "../../numerics/wasm.ts";
import type { Grid } from "./grid.ts";

/** One or two functions of the distance from an atom, on the same knots from zero. They end at `range`. */
export interface Sphere {
  readonly range: number;
  readonly functions: readonly CubicSpline[];
  /** Adds −Z/r to the first function, except at a node on the atom. */
  readonly pointCharge: number;
}

const scratch = scratchArena();
/** Where the kernel keeps its sums, as an index of numbers: for each of x, y and z, a force and three moments. */
const SUMS = 4;

function storeTable(arena: Arena, { functions }: Sphere): number {
  const { intervals } = functions[0];
  // A distance may round to the last knot, so an interval of zeros follows.
  const at = arena.allocate(64 * (intervals + 1)) / 8;
  const table = arena.numbers.subarray(at, at + 8 * (intervals + 1)).fill(0);
  functions.forEach(({ coefficients }, lane) => coefficients.forEach((value, k) => (table[2 * k + lane] = value)));
  return 8 * at;
}

/** Lists the nodes of an axis that are within reach of a center, once for each periodic image. Gives the end of the list. */
function listNodes(
  { numbers, integers }: Arena,
  at: number,
  grid: Grid,
  a: number,
  center: number,
  reach: number,
): number {
  const { coordinates, period = 0 } = grid.axes[a];
  const stride = grid.shape.slice(a + 1).reduce((product, count) => product * count, 16);
  const vector = a < 2 ? grid.frame.basis.subarray(3 * a, 3 * a + 3) : [1];
  const imageAt = (coordinate: number): number => period && Math.floor((coordinate - coordinates[0]) / period);
  for (let image = imageAt(center - reach), last = imageAt(center + reach); image <= last; image++) {
    for (let node = 0; node < coordinates.length; node++) {
      const offset = coordinates[node] + image * period - center;
      if (Math.abs(offset) >= reach) continue;
      for (let k = 0; k < vector.length; k++, at += 8) numbers[at / 8] = offset * vector[k];
      integers[at / 4] = node * stride;
      at += 8;
    }
  }
  return at;
}

/**
 * Runs the kernel for each atom, on two numbers a node, which it returns.
 * @param pull The numbers with which the functions' slopes are summed, and what takes each atom's sums. Without it, the
 * functions are added up at the nodes.
 */
function visitSpheres(
  grid: Grid,
  positions: Float64Array,
  spheres: readonly Sphere[],
  pull?: { fields: readonly Float64Array[]; take(atom: number, sums: Float64Array): void },
): Float64Array {
  const arena = scratch();
  arena.top = 128;
  const tables = new Map([...new Set(spheres)].map((sphere) => [sphere, storeTable(arena, sphere)]));
  const { inverseBasis: inverse, size, weights } = grid;
  const reaches = [0, 1, 2].map((a) => Math.hypot(inverse[a], inverse[3 + a], inverse[6 + a]));
  const longest = Math.max(...[...tables.keys()].map(({ range }) => range));
  const entries = grid.axes.reduce(
    (sum, { coordinates, period = Infinity }, a) =>
      sum + coordinates.length * (2 + (2 * longest * reaches[a]) / period),
    0,
  );
  const [lists, pairs] = [arena.allocate(32 * entries), arena.allocate(16 * size)];
  const { numbers } = arena;
  const values = numbers.subarray(pairs / 8, pairs / 8 + 2 * size).fill(0);
  pull?.fields.forEach((field, lane) => {
    for (let node = 0; node < size; node++) values[2 * node + lane] = weights[node] * field[node];
  });
  numbers.set(grid.frame.basis.subarray(6));
  const { visitSphere } = arena.exportsOf<{ visitSphere(...values: number[]): void }>("ofdft/grid/spheres");
  spheres.forEach((sphere, atom) => {
    const { range, functions, pointCharge } = sphere;
    const [center, ends] = [grid.coordinatesOf(positions.subarray(3 * atom, 3 * atom + 3)), [lists]];
    for (let a = 0; a < 3; a++) ends.push(listNodes(arena, ends[a], grid, a, center[a], range * reaches[a]));
    const sums = numbers.subarray(SUMS, SUMS + 12).fill(0);
    visitSphere(pull ? 1 : 0, pairs, ...ends, range, tables.get(sphere)!, 1 / functions[0].spacing, pointCharge);
    pull?.take(atom, sums);
  });
  return values;
}

/** For each of the functions, its sum over the atoms, at the nodes. */
export function superpose(grid: Grid, positions: Float64Array, spheres: readonly Sphere[]): Float64Array[] {
  const values = visitSpheres(grid, positions, spheres);
  return spheres[0].functions.map((_, lane) => {
    const sum = new Float64Array(grid.size);
    for (let node = 0; node < sum.length; node++) sum[node] = values[2 * node + lane];
    return sum;
  });
}

/** The derivatives of Σ ∫ field · function: the forces on the atoms, and ∂/∂ε as a 3 × 3 matrix at fixed weights. */
export function pullOn(
  grid: Grid,
  positions: Float64Array,
  spheres: readonly Sphere[],
  fields: readonly Float64Array[],
): { forces: Float64Array; strainDerivative: Float64Array } {
  const [forces, strainDerivative] = [new Float64Array(positions.length), new Float64Array(9)];
  visitSpheres(grid, positions, spheres, {
    fields,
    take(atom, sums) {
      for (let a = 0; a < 3; a++) {
        forces[3 * atom + a] = sums[4 * a];
        for (let b = 0; b < 3; b++) strainDerivative[3 * a + b] += sums[4 * a + 1 + b];
      }
    },
  });
  return { forces, strainDerivative };
}
