import { cellHeights, invert3, multiplyRows } from "../numerics/matrix3.ts";
import { reducingMatrix } from "./reduce-cell.ts";
import type { Periodicity } from "./structure-data.ts";

const MAX_PAIRS = 400_000_000;
const MAX_SITES = 60_000_000;

/** Where atoms are. */
export interface Geometry {
  readonly positions: Float64Array;
  readonly cell: Float64Array | undefined;
}

/** Each atom at one place in the cell (sites 0 to atomCount − 1), then those periodic images that can be in reach. */
export interface Sites {
  readonly owner: Int32Array;
  /** Three whole numbers a site: it lies at its owner's position plus shift · cell. */
  readonly shift: Int32Array;
}

/** Every pair once. The partners of atom i are the sites `partner[first[i]]` up to `partner[first[i + 1] − 1]`. */
export interface Pairs extends Sites {
  readonly first: Int32Array;
  readonly partner: Int32Array;
}

function tooMany(what: string, cutoff: number): RangeError {
  return new RangeError(
    `A cutoff of ${cutoff} Å gives this structure more than ${what}. Shorten the cutoff, or check that lengths are in Å.`,
  );
}

function listSites({ positions, cell }: Geometry, pbc: Periodicity, cutoff: number): Sites {
  const atomCount = positions.length / 3;
  if (!cell || !pbc.includes(true))
    return { owner: new Int32Array(atomCount).map((_, atom) => atom), shift: new Int32Array(3 * atomCount) };

  const reduction = reducingMatrix(cell, pbc);
  const reduced = multiplyRows(reduction, cell);
  const fractional = multiplyRows(positions, invert3(reduced));
  const reach = cellHeights(reduced).map((height) => cutoff / height + 1e-9);
  // For each coordinate: the shift that wraps it into the cell, and the least and greatest shift in reach.
  const [home, least, most] = [0, 0, 0].map(() => new Int32Array(3 * atomCount));
  let siteCount = 0;
  for (let atom = 0; atom < atomCount; atom++) {
    let copies = 1;
    for (let axis = 0, k = 3 * atom; axis < 3; axis++, k++) {
      if (!pbc[axis]) continue;
      if (!(Math.abs(fractional[k]) < 1e8))
        throw new RangeError(`Atom ${atom} lies more than 10⁸ cells away. Check its position.`);
      const [low, high] = [Math.ceil(-reach[axis] - fractional[k]), Math.floor(1 + reach[axis] - fractional[k])];
      [home[k], least[k], most[k]] = [-Math.floor(fractional[k]), low, high];
      copies *= high - low + 1;
    }
    siteCount += copies;
  }
  if (siteCount > MAX_SITES) throw tooMany(`${MAX_SITES} periodic images`, cutoff);

  const owner = new Int32Array(siteCount);
  const shift = new Int32Array(3 * siteCount);
  for (let atom = 0, next = atomCount, k = 0; atom < atomCount; atom++, k += 3) {
    for (let a = least[k]; a <= most[k]; a++) {
      for (let b = least[k + 1]; b <= most[k + 1]; b++) {
        for (let c = least[k + 2]; c <= most[k + 2]; c++) {
          const site = a === home[k] && b === home[k + 1] && c === home[k + 2] ? atom : next++;
          owner[site] = atom;
          for (let m = 0; m < 3; m++)
            shift[3 * site + m] = a * reduction[m] + b * reduction[3 + m] + c * reduction[6 + m];
        }
      }
    }
  }
  return { owner, shift };
}

/** The Cartesian position of every site. */
export function placeSites(
  { owner, shift }: Sites,
  { positions, cell }: Geometry,
  out: Float64Array = new Float64Array(shift.length),
): Float64Array {
  if (cell) multiplyRows(shift, cell, out);
  else out.fill(0);
  for (let site = 0; site < owner.length; site++) {
    for (let k = 0; k < 3; k++) out[3 * site + k] += positions[3 * owner[site] + k];
  }
  return out;
}

/** Of the two ways to list a pair, whether this is the one kept: the lower atom first, or for an atom's own image, the forward one. */
function isListedFrom(atom: number, site: number, { owner, shift }: Sites): boolean {
  if (owner[site] !== atom) return owner[site] > atom;
  const [from, to] = [3 * atom, 3 * site];
  return (shift[to] - shift[from] || shift[to + 1] - shift[from + 1] || shift[to + 2] - shift[from + 2]) > 0;
}

/**
 * All pairs nearer than `cutoff`, in time proportional to their number. Sites go into cubes as wide as the cutoff,
 * which are hashed, so that neither the shape of the cell nor empty space costs anything.
 */
export function findPairs(geometry: Geometry, pbc: Periodicity, cutoff: number): Pairs {
  const atomCount = geometry.positions.length / 3;
  const sites = listSites(geometry, pbc, cutoff);
  const siteCount = sites.owner.length;
  const at = placeSites(sites, geometry);
  const cube = new Int32Array(at.length);
  for (let k = 0; k < at.length; k++) cube[k] = Math.floor(at[k] / cutoff);

  const mask = 2 ** Math.ceil(Math.log2(siteCount + 1)) - 1;
  const bucketOf = (x: number, y: number, z: number): number =>
    (Math.imul(x, 73856093) + Math.imul(y, 19349663) + z) & mask;
  const bucketStart = new Int32Array(mask + 2);
  for (let k = 0; k < cube.length; k += 3) bucketStart[bucketOf(cube[k], cube[k + 1], cube[k + 2])]++;
  for (let bucket = 1; bucket < bucketStart.length; bucket++) bucketStart[bucket] += bucketStart[bucket - 1];
  const sorted = new Int32Array(siteCount);
  for (let site = siteCount - 1; site >= 0; site--) {
    sorted[--bucketStart[bucketOf(cube[3 * site], cube[3 * site + 1], cube[3 * site + 2])]] = site;
  }

  const first = new Int32Array(atomCount + 1);
  let partner = new Int32Array(32 * atomCount);
  let count = 0;
  for (let atom = 0; atom < atomCount; atom++) {
    const i = 3 * atom;
    for (let around = 0; around < 27; around++) {
      const x = (cube[i] + Math.floor(around / 9) - 1) | 0;
      const y = (cube[i + 1] + (Math.floor(around / 3) % 3) - 1) | 0;
      const z = (cube[i + 2] + (around % 3) - 1) | 0;
      const bucket = bucketOf(x, y, z);
      for (let entry = bucketStart[bucket]; entry < bucketStart[bucket + 1]; entry++) {
        const site = sorted[entry];
        const j = 3 * site;
        if ((at[j] - at[i]) ** 2 + (at[j + 1] - at[i + 1]) ** 2 + (at[j + 2] - at[i + 2]) ** 2 >= cutoff * cutoff)
          continue;
        if (cube[j] !== x || cube[j + 1] !== y || cube[j + 2] !== z || !isListedFrom(atom, site, sites)) continue;
        if (count === partner.length) {
          if ((count / (atom + 1)) * atomCount > 2 * MAX_PAIRS || count > MAX_PAIRS)
            throw tooMany(`${MAX_PAIRS} pairs`, cutoff);
          const larger = new Int32Array(2 * count);
          larger.set(partner);
          partner = larger;
        }
        partner[count++] = site;
      }
    }
    first[atom + 1] = count;
  }
  return { ...sites, first, partner: partner.subarray(0, count) };
}
