import { checkNumbers } from "../../core/checks.ts";
import { dot } from "../../numerics/arrays.ts";

/** The real parts at `targets` for several imaginary parts, each linear between `energies`, and zero at 0 and a step past the last. */
export function realParts(
  energies: readonly number[],
  curves: readonly ArrayLike<number>[],
  targets: readonly number[],
): number[][] {
  const skipped = Number(energies[0] === 0);
  const x = [0, ...energies.slice(skipped), 2 * energies.at(-1)! - energies.at(-2)!];
  const kinks = curves.map((curve) => {
    const y = [0, ...Array.from(curve).slice(skipped), 0];
    const slopes = x.slice(1).map((next, k) => (y[k + 1] - y[k]) / (next - x[k]));
    return Float64Array.from(x, (_, k) => (slopes[k] ?? 0) - (slopes[k - 1] ?? 0));
  });
  // Twice integrated by parts, the principal value is a sum over the kinks, of u ln|u| at u = x ± ω.
  const term = (u: number): number => (u === 0 ? 0 : u * Math.log(Math.abs(u)));
  const [parts, kernel] = [curves.map(() => [] as number[]), new Float64Array(x.length)];
  for (const target of targets) {
    for (let k = 0; k < x.length; k++) kernel[k] = term(x[k] - target) + term(x[k] + target);
    kinks.forEach((own, curve) => parts[curve].push(1 + dot(own, kernel) / Math.PI));
  }
  return parts;
}

/**
 * The real part of a dielectric function from its imaginary part: ε₁(ω) = 1 + (2/π) P∫ ε₂(ω′) ω′/(ω′² − ω²) dω′. The energies rise
 * from zero or above. ε₂ is linear between them and zero beyond, so they must hold all of the absorption.
 *
 * @example
 * const energies = linspace(0, 20, 401);
 * kramersKronig(energies, energies.map((energy) => energy / ((9 - energy ** 2) ** 2 + energy ** 2)));
 */
export function kramersKronig(energies: ArrayLike<number>, imaginary: ArrayLike<number>): number[] {
  const x = Array.from(checkNumbers("kramersKronig", "energies", energies));
  if (x.length < 2 || x.length > 5e4 || x[0] < 0 || x.some((value, k) => value <= x[k - 1]))
    throw new RangeError("kramersKronig: energies must be from 2 to 50,000 numbers that rise from zero or above.");
  return realParts(x, [checkNumbers("kramersKronig", "imaginary", imaginary, x.length)], x)[0];
}
