// The strain energy of a hexagonal sheet to fifth order, as one polynomial in (η1, η2, η6), with η6 = 2 η12.
// With z = (η1 − η2)/2 + i η6/2, a turn by 60° and a mirror keep η1 + η2, |z|² and Re z³, and the energy is made of those.
import { invert } from "../../numerics/dense.ts";
import { factorial } from "../../numerics/special.ts";

/** The independent constants of Wei, Fragneaud, Marianetti and Kysar, 2009, Phys. Rev. B 80, 205407. */
// prettier-ignore
export const CONSTANT_NAMES = [
  "C11", "C12",
  "C111", "C112", "C222",
  "C1111", "C1112", "C1122", "C2222",
  "C11111", "C11112", "C11122", "C12222", "C22222",
] as const;

export type ConstantName = (typeof CONSTANT_NAMES)[number];

export const orderOf = (name: string): number => name.length - 1;

export const namesUpTo = (order: number): ConstantName[] => CONSTANT_NAMES.filter((name) => orderOf(name) <= order);

/** The coefficient of η1^a η2^b η6^c is at the index 36a + 6b + c, so a product adds indices. */
export type Polynomial = ReadonlyMap<number, number>;

const STRIDES = [36, 6, 1];
const powersAt = (index: number): number[] => STRIDES.map((stride) => Math.floor(index / stride) % 6);

export function sumOf(polynomials: readonly Polynomial[], weights: readonly number[]): Polynomial {
  const sum = new Map<number, number>();
  polynomials.forEach((terms, k) =>
    terms.forEach((value, index) => sum.set(index, (sum.get(index) ?? 0) + weights[k] * value)),
  );
  return sum;
}

const productOf = (...factors: Polynomial[]): Polynomial =>
  factors.reduce((a, b) =>
    sumOf(
      [...a.keys()].map((shift) => new Map([...b].map(([index, value]) => [index + shift, value]))),
      [...a.values()],
    ),
  );

/** The derivative by component k of the strain. */
export const derivativeOf = (polynomial: Polynomial, k: number): Polynomial =>
  new Map(
    [...polynomial].flatMap(([index, value]) =>
      powersAt(index)[k] > 0 ? [[index - STRIDES[k], value * powersAt(index)[k]] as const] : [],
    ),
  );

const powers = new Float64Array(18).fill(1);

export function valueOf(polynomial: Polynomial, strain: ArrayLike<number>): number {
  for (let k = 0; k < 3; k++) for (let n = 6 * k + 1; n < 6 * k + 6; n++) powers[n] = powers[n - 1] * strain[k];
  let sum = 0;
  polynomial.forEach(
    (value, index) =>
      (sum += value * powers[(index / 36) | 0] * powers[6 + (((index / 6) | 0) % 6)] * powers[12 + (index % 6)]),
  );
  return sum;
}

/** A constant such as C1266: the derivative at zero strain by the components that it names. */
export function constantOf(polynomial: Polynomial, name: string): number {
  const counts = [..."126"].map((digit) => name.split(digit).length - 1);
  return counts.reduce(
    (value, power) => value * factorial(power),
    polynomial.get(36 * counts[0] + 6 * counts[1] + counts[2]) ?? 0,
  );
}

function deriveBasis(): Polynomial[] {
  const strains = STRIDES.map((stride) => new Map([[stride, 1]]));
  const [trace, x, y] = [sumOf(strains, [1, 1, 0]), sumOf(strains, [0.5, -0.5, 0]), sumOf(strains, [0, 0, 0.5])];
  const square = sumOf([productOf(x, x), productOf(y, y)], [1, 1]);
  const cube = sumOf([productOf(x, x, x), productOf(x, y, y)], [1, -3]);
  return [2, 3, 4, 5].flatMap((order) => {
    const invariants = [[], [square], [cube], [square, square], [square, cube]]
      .slice(0, order)
      .map((factors, k) => productOf(...factors, ...new Array<Polynomial>(order - (k === 0 ? 0 : k + 1)).fill(trace)));
    const names = CONSTANT_NAMES.filter((name) => orderOf(name) === order);
    return invert(invariants.map((invariant) => names.map((name) => constantOf(invariant, name))))!.map((weights) =>
      sumOf(invariants, weights),
    );
  });
}

let basis: Polynomial[] | undefined;

/** The energy that a unit of each independent constant gives, with the others zero. */
export const energyBasis = (): readonly Polynomial[] =>
  (basis ??= deriveBasis().map((terms) => new Map([...terms].filter(([, value]) => Math.abs(value) > 1e-12))));

/** The three paths of the papers: uniaxial strain along zigzag and along armchair, and equal biaxial strain. */
export const SHEET_PATHS = [
  { name: "zigzag", direction: [1, 0, 0] },
  { name: "armchair", direction: [0, 1, 0] },
  { name: "biaxial", direction: [1, 1, 0] },
] as const;

/** Their five curves: a path, and a component of the stress. */
export const SHEET_CURVES = [
  { curve: "zigzag", path: SHEET_PATHS[0], component: 0 },
  { curve: "zigzag, lateral", path: SHEET_PATHS[0], component: 1 },
  { curve: "armchair", path: SHEET_PATHS[1], component: 1 },
  { curve: "armchair, lateral", path: SHEET_PATHS[1], component: 0 },
  { curve: "biaxial", path: SHEET_PATHS[2], component: 0 },
] as const;
