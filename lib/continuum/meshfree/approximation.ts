// Shape functions on a cloud of nodes, with their first and second derivatives.
import { checkPositive } from "../../core/checks.ts";
import { checkChoice, type Choice } from "../../core/options.ts";
import { addScaled, dot } from "../../numerics/arrays.ts";
import { cholesky } from "../../numerics/dense.ts";
import { formatNumber } from "../../present/format.ts";
import { JETS, type Shape } from "../shell/surface/surface.ts";
import { WEIGHTS, writeWeight, type Basis } from "./bases.ts";
import type { Neighbor, NodeCloud } from "./node-cloud.ts";

export interface ApproximationOptions {
  /** Moving least squares, `"mls"` (the default), or moving `"kriging"`, which passes through the nodal values. */
  method?: Choice<"mls" | "kriging">;
  /** Of `"mls"`: the `"cubic"` (default), `"quartic"` or `"quadratic"` spline, or `"exponential"`, exp(−(d/0.4)²). */
  weight?: Choice<keyof typeof WEIGHTS>;
  /** `"rectangular"` (the default) or `"circular"`. */
  support?: Choice<"rectangular" | "circular">;
  /** Dmax: how far a node reaches, in spacings. Default 2.5, and for Kriging 3. */
  supportSize?: number;
  /** Of `"kriging"`: ϑ in the correlation exp(−ϑ r²/h²), for the spacing h. Default 0.1. */
  correlation?: number;
}

export const APPROXIMATION_OPTIONS = ["method", "weight", "support", "supportSize", "correlation"] as const;

/** Of a pivot, over its diagonal entry. */
const LEAST_PIVOT = 1e-12;

/** For each jet of a product f g: the jets of f and g in its terms, except the one with f itself. */
const LEIBNIZ: readonly (readonly (readonly number[])[])[] = [
  [],
  [[1, 0]],
  [[2, 0]],
  [
    [3, 0],
    [1, 1],
    [1, 1],
  ],
  [
    [4, 0],
    [2, 2],
    [2, 2],
  ],
  [
    [5, 0],
    [1, 2],
    [2, 1],
  ],
];

/** The basis at the nodes, and its jets at the point. */
interface Samples {
  readonly atNodes: Float64Array[];
  readonly atPoint: Float64Array[];
}

/** φᵢ = wᵢ pᵢ·γ, with A γ = p and A = Σ wᵢ pᵢ pᵢᵀ, differentiated in full (Belytschko, Lu and Gu, 1994, Int. J. Numer. Methods Eng. 37, 229). */
function movingLeastSquares({ atNodes, atPoint }: Samples, weights: Float64Array): Float64Array | undefined {
  const [count, size] = [atNodes.length, atPoint[0].length];
  const moments = new Float64Array(size * size);
  atNodes.forEach((p, node) => {
    for (let i = 0; i < size; i++) for (let j = 0; j <= i; j++) moments[i * size + j] += weights[node] * p[i] * p[j];
  });
  const solve = cholesky(moments, size, LEAST_PIVOT);
  if (!solve) return undefined;
  const [values, fits] = [new Float64Array(JETS * count), new Float64Array(JETS * count)];
  atPoint.forEach((gamma, jet) => {
    for (const [first, second] of LEIBNIZ[jet])
      for (let node = 0; node < count; node++)
        values[jet * count + node] += weights[first * count + node] * fits[second * count + node];
    for (let node = 0; node < count; node++) addScaled(gamma, -values[jet * count + node], atNodes[node]);
    solve(gamma);
    for (let node = 0; node < count; node++)
      values[jet * count + node] += weights[node] * (fits[jet * count + node] = dot(gamma, atNodes[node]));
  });
  return values;
}

/** φ = C⁻¹(c + Pμ), with μ such that Pᵀφ = p (Gu, 2003, Int. J. Numer. Methods Eng.). `rates` are ϑ/h² along x and y. */
function movingKriging(
  { atNodes, atPoint }: Samples,
  near: readonly Neighbor[],
  [a, b]: readonly number[],
): Float64Array | undefined {
  const [count, size] = [near.length, atPoint[0].length];
  const correlations = new Float64Array(count * count);
  near.forEach(({ x, y }, i) => {
    for (let j = 0; j <= i; j++)
      correlations[i * count + j] = Math.exp(-a * (x - near[j].x) ** 2 - b * (y - near[j].y) ** 2);
  });
  const uncorrelate = cholesky(correlations, count, LEAST_PIVOT);
  if (!uncorrelate) return undefined;
  const columns = Array.from({ length: size }, (_, k) => new Float64Array(count).map((_, node) => atNodes[node][k]));
  const images = columns.map((column) => uncorrelate(column.slice()));
  const solve = cholesky(
    Float64Array.from(columns.flatMap((column) => images.map((image) => dot(column, image)))),
    size,
    LEAST_PIVOT,
  );
  if (!solve) return undefined;
  const values = new Float64Array(JETS * count);
  near.forEach(({ x, y }, node) => {
    const [c, p, q] = [Math.exp(-a * x * x - b * y * y), 2 * a * x, 2 * b * y];
    [1, p, q, p * p - 2 * a, q * q - 2 * b, p * q].forEach((factor, jet) => (values[jet * count + node] = factor * c));
  });
  atPoint.forEach((wanted, jet) => {
    const own = uncorrelate(values.subarray(jet * count, (jet + 1) * count));
    solve(wanted.map((value, k) => value - dot(columns[k], own))).forEach((mu, k) => addScaled(own, mu, images[k]));
  });
  return values;
}

export interface Approximation {
  readonly supportSize: number;
  at(x: number, y: number): Pick<Shape, "nodes" | "values">;
}

export function approximationOf(
  caller: string,
  cloud: NodeCloud,
  basis: Basis,
  options: ApproximationOptions,
): Approximation {
  const isKriging = checkChoice(caller, "method", options.method ?? "mls", ["mls", "kriging"]) === "kriging";
  const needless = isKriging ? "weight" : "correlation";
  if (options[needless] !== undefined)
    throw new TypeError(`${caller}: ${needless} belongs to the method "${isKriging ? "mls" : "kriging"}".`);
  const profile =
    WEIGHTS[checkChoice(caller, "weight", options.weight ?? "cubic", Object.keys(WEIGHTS) as (keyof typeof WEIGHTS)[])];
  const isRound =
    checkChoice(caller, "support", options.support ?? "rectangular", ["rectangular", "circular"]) === "circular";
  const reach = checkPositive(caller, "supportSize", options.supportSize ?? (isKriging ? 3 : 2.5));
  if (reach > 8) throw new RangeError(`${caller}: supportSize is in spacings, usually 2 to 4, but got ${reach}.`);
  const correlation = checkPositive(caller, "correlation", options.correlation ?? 0.1);
  const at: Approximation["at"] = (x, y) => {
    const near = cloud.around(x, y, reach, isRound);
    const refuse = (): never => {
      const place = [x, y]
        .slice(0, cloud.dimension)
        .map((value) => formatNumber(value, 4))
        .join(", ");
      const remedy =
        isKriging && near.length >= basis.size
          ? "Raise correlation or supportSize, or remove nodes that coincide"
          : "Raise supportSize, or add nodes";
      throw new RangeError(
        `${caller}: the moment matrix is singular at (${place}): the ${near.length} nodes that reach it do not determine the ${basis.size} functions of the basis. ${remedy}.`,
      );
    };
    if (near.length < basis.size) refuse();
    const center = [x, y];
    const scale = (["a", "b"] as const).map((key) => near.reduce((sum, node) => sum + node[key], 0) / near.length);
    const samples = {
      atNodes: near.map((node) => {
        const values = new Float64Array(basis.size);
        return (basis.values(node.x, node.y, center, scale, values), values);
      }),
      atPoint: basis.jets(center, scale),
    };
    const weights = new Float64Array(isKriging ? 0 : JETS * near.length);
    if (!isKriging)
      near.forEach((node, k) =>
        writeWeight(profile, isRound, [-node.x, -node.y, node.a, node.b], weights.subarray(k), near.length),
      );
    const values = isKriging
      ? movingKriging(
          samples,
          near,
          scale.map((width) => correlation * (reach / width) ** 2),
        )
      : movingLeastSquares(samples, weights);
    return { nodes: near.map(({ node }) => node), values: values ?? refuse() };
  };
  return { supportSize: reach, at };
}
