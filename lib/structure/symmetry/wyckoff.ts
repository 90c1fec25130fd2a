import { gcd, isWhole } from "../../numerics/integer-lattice.ts";
import { rowsOf3 } from "../../numerics/matrix3.ts";
import { vec } from "../../numerics/vectors.ts";
import { moyo } from "./moyo.ts";
import { parseTriplet, type Operation } from "./operations.ts";

export interface WyckoffPosition {
  letter: string;
  /** In the conventional cell. */
  multiplicity: number;
  siteSymmetry: string;
  /** Gives a site from the free parameters x, y and z. */
  form: Operation;
  /** Whether a site has this form, up to a lattice vector. */
  fits(site: readonly number[]): boolean;
}

const shortened = (v: readonly number[]): number[] => v.map((entry) => entry / v.reduce(gcd));

function testOf({ matrix, shift }: Operation): WyckoffPosition["fits"] {
  const free = rowsOf3(matrix).filter((row) => row.some((entry) => entry !== 0));
  if (free.length === 3) return () => true;
  // A site is on the point, line or plane if its products with these vectors, measured from there, are whole.
  const axes = rowsOf3([1, 0, 0, 0, 1, 0, 0, 0, 1]);
  const normals =
    free.length === 0
      ? axes
      : free.length === 1
        ? axes.map((axis) => vec.cross(shortened(free[0]), axis))
        : [shortened(vec.cross(free[0], free[1]))];
  return ([x, y, z]) =>
    isWhole(normals.map((n) => n[0] * (x - shift[0]) + n[1] * (y - shift[1]) + n[2] * (z - shift[2])));
}

/** The Wyckoff positions of a setting, from a onwards. */
export function wyckoffPositions(hallNumber: number): WyckoffPosition[] {
  return moyo()
    .wyckoff_positions(hallNumber)
    .map(({ letter, multiplicity, site_symmetry, coordinates }) => {
      const form = parseTriplet(coordinates)!;
      return { letter, multiplicity, siteSymmetry: site_symmetry, form, fits: testOf(form) };
    })
    .reverse();
}
