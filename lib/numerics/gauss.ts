import { legendre } from "./lobatto.ts";

/** The Gauss-Legendre rule of `count` points on [0, 1], exact up to degree 2 · count − 1. */
export function gaussRule(count: number): { nodes: number[]; weights: number[] } {
  const slopeAt = (x: number): number => {
    const [value, previous] = legendre(count, x);
    return (count * (x * value - previous)) / (x * x - 1);
  };
  const roots = Array.from({ length: count }, (_, i) => {
    let x = -Math.cos((Math.PI * (i + 0.75)) / (count + 0.5));
    for (let step = 0; step < 8; step++) x -= legendre(count, x)[0] / slopeAt(x);
    return x;
  });
  return { nodes: roots.map((x) => (1 + x) / 2), weights: roots.map((x) => 1 / ((1 - x * x) * slopeAt(x) ** 2)) };
}
