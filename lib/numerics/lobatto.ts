/** The Gauss-Lobatto-Legendre rule on [−1, 1], exact up to degree 2 · order − 1, and its Lagrange polynomials. */
export interface LobattoRule {
  readonly nodes: number[];
  readonly weights: number[];
  /** `slopes[i][j]` is the derivative of polynomial j at node i. */
  readonly slopes: number[][];
}

/** [Pₙ(x), Pₙ₋₁(x)]. */
export function legendre(n: number, x: number): [number, number] {
  let [value, previous] = [x, 1];
  for (let k = 2; k <= n; k++) [value, previous] = [((2 * k - 1) * x * value - (k - 1) * previous) / k, value];
  return [value, previous];
}

export function lobattoRule(order: number): LobattoRule {
  // The nodes are the roots of x Pₙ − Pₙ₋₁, whose derivative is (n + 1) Pₙ.
  const nodes = Array.from({ length: order + 1 }, (_, i) => {
    let x = -Math.cos((Math.PI * i) / order);
    for (let step = 0; step < 12; step++) {
      const [value, previous] = legendre(order, x);
      x -= (x * value - previous) / ((order + 1) * value);
    }
    return x;
  });
  const heights = nodes.map((x) => legendre(order, x)[0]);
  const corner = (order * (order + 1)) / 4;
  const slope = (i: number, j: number): number =>
    i !== j ? heights[i] / (heights[j] * (nodes[i] - nodes[j])) : i === 0 ? -corner : i === order ? corner : 0;
  return {
    nodes,
    weights: heights.map((height) => 1 / (2 * corner * height * height)),
    slopes: nodes.map((_, i) => nodes.map((_, j) => slope(i, j))),
  };
}

/** The value at `x` of each Lagrange polynomial through `nodes`. */
export function lagrangeWeights(nodes: readonly number[], x: number): number[] {
  return nodes.map((own, j) =>
    nodes.reduce((product, other, k) => (k === j ? product : (product * (x - other)) / (own - other)), 1),
  );
}
