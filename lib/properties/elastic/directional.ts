// The moduli of a single crystal along unit vectors.
import { symmetricEigen } from "../../numerics/dense.ts";
import { applied, inner, type Rows } from "../../numerics/linear-fit.ts";
import { vec } from "../../numerics/vectors.ts";
import { dimensionOf, dyad, pairsOf } from "./voigt.ts";

type Unit = readonly number[];

/** S_ijkl a_i b_j c_k d_l. */
function contracted(compliance: Rows, a: Unit, b: Unit, c: Unit, d: Unit): number {
  const dimension = dimensionOf(compliance);
  return inner(dyad(a, b, dimension), applied(compliance, dyad(c, d, dimension)));
}

export const youngAlong = (compliance: Rows, n: Unit): number => 1 / contracted(compliance, n, n, n, n);

export const shearAlong = (compliance: Rows, n: Unit, m: Unit): number => 1 / (4 * contracted(compliance, n, m, n, m));

export const poissonAlong = (compliance: Rows, n: Unit, m: Unit): number =>
  -contracted(compliance, n, n, m, m) * youngAlong(compliance, n);

export type DirectionalProperty = "young" | "shear" | "poisson";

/** The least and the greatest value of a property over the directions across n; one value if there is no choice. */
export function rangeAlong(compliance: Rows, property: DirectionalProperty, n: Unit): number[] {
  if (property === "young") return [youngAlong(compliance, n)];
  const quadratic = (m: Unit): number =>
    property === "shear" ? 1 / shearAlong(compliance, n, m) : poissonAlong(compliance, n, m);
  let values = [quadratic([-n[1], n[0], 0])];
  if (compliance.length === 6) {
    const u = vec.normalize(vec.cross(n, Math.abs(n[2]) < 0.9 ? [0, 0, 1] : [1, 0, 0]));
    const v = vec.cross(n, u);
    // A quadratic form on a circle is fixed by three of its values.
    const [first, second, between] = [u, v, vec.normalize(vec.add(u, v))].map(quadratic);
    const mean = (first + second) / 2;
    values = [-1, 1].map((sign) => mean + sign * Math.hypot(first - mean, between - mean));
  }
  return property === "shear" ? values.map((value) => 1 / value).reverse() : values;
}

/** The eigenvalues ρv² of Christoffel's matrix C_ijkl n_j n_l, rising. */
export function waveModuli(stiffness: Rows, n: Unit): number[] {
  const dimension = dimensionOf(stiffness);
  const strains = Array.from({ length: dimension }, (_, axis) =>
    pairsOf(dimension).map(([a, b]) => (a === axis ? n[b] : b === axis ? n[a] : 0)),
  );
  return symmetricEigen(strains.map((strain) => applied(strains, applied(stiffness, strain)))).values;
}
