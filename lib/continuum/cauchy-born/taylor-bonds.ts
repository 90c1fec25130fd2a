// The higher-order rule. Its bonds are linear in the 15 strains, so its derivatives are far cheaper by hand than from a formula.
import type { Differentiable } from "../../numerics/expression.ts";
import { dot } from "../shell/element/surface-point.ts";
import { BOND_DIRECTIONS, PAIRS, type Honeycomb } from "./honeycomb.ts";

/**
 * The energy of a site whose bonds are r = F s + ½ G:(s ⊗ s), where s is the flat bond plus the inner shift η. Its argument is η
 * and then the x, y and z of F₁, F₂, G₁₁, G₂₂ and G₁₂. `products` is left with those of the bonds.
 *
 * @param count The variables of the derivatives: 2 for η alone, or all 17.
 */
export function taylorEnergy({ site, bond }: Honeycomb, count: number, products: Float64Array): Differentiable {
  const flat = Float64Array.from(BOND_DIRECTIONS.flat(), (part) => bond * part);
  const [firsts, seconds] = [0, 1].map((end) => Int32Array.from(PAIRS, (pair) => pair[end]));
  /** For each bond: r; ∂r/∂η; the factor φ of each of the five jets in r; and the M of ∂E/∂r = Σ M r. */
  const [bonds, turns, factors, coupling] = [9, 18, 15, 9].map((length) => new Float64Array(length));
  const [siteSlopes, siteCurvatures, slopes, mixed] = [6, 36, 6 * count, 6].map((length) => new Float64Array(length));
  const hasStrains = count > 2;

  function deform(x: ArrayLike<number>): void {
    for (let b = 0; b < 3; b++) {
      const s1 = (factors[5 * b] = flat[2 * b] + x[0]);
      const s2 = (factors[5 * b + 1] = flat[2 * b + 1] + x[1]);
      factors[5 * b + 2] = (s1 * s1) / 2;
      factors[5 * b + 3] = (s2 * s2) / 2;
      factors[5 * b + 4] = s1 * s2;
      for (let c = 0; c < 3; c++) {
        const first = x[8 + c] * s1 + x[14 + c] * s2;
        const second = x[14 + c] * s1 + x[11 + c] * s2;
        turns[6 * b + c] = x[2 + c] + first;
        turns[6 * b + 3 + c] = x[5 + c] + second;
        bonds[3 * b + c] = (x[2 + c] + first / 2) * s1 + (x[5 + c] + second / 2) * s2;
      }
    }
    for (let k = 0; k < 6; k++) products[k] = dot(bonds, 3 * firsts[k], bonds, 3 * seconds[k]);
  }

  /** The derivatives of the six products, for one variable after another. */
  function findSlopes(): void {
    for (let k = 0; k < 6; k++) {
      const a = firsts[k];
      const b = seconds[k];
      slopes[k] = dot(bonds, 3 * a, turns, 6 * b) + dot(bonds, 3 * b, turns, 6 * a);
      slopes[6 + k] = dot(bonds, 3 * a, turns, 6 * b + 3) + dot(bonds, 3 * b, turns, 6 * a + 3);
      for (let jet = 0, at = 12 + k; hasStrains && jet < 5; jet++)
        for (let c = 0; c < 3; c++, at += 6)
          slopes[at] = factors[5 * b + jet] * bonds[3 * a + c] + factors[5 * a + jet] * bonds[3 * b + c];
    }
  }

  /** Adds to the lower triangle what comes of the products' own curvature: Σ M ∂r·∂r + Σ ∂E/∂r · ∂²r. */
  function addCurvatureOfProducts(x: ArrayLike<number>, hessian: Float64Array): void {
    for (let k = 0; k < 6; k++)
      coupling[3 * firsts[k] + seconds[k]] = coupling[3 * seconds[k] + firsts[k]] =
        firsts[k] === seconds[k] ? 2 * siteSlopes[k] : siteSlopes[k];
    for (let b = 0; b < 3; b++) {
      const m0 = coupling[3 * b];
      const m1 = coupling[3 * b + 1];
      const m2 = coupling[3 * b + 2];
      for (let c = 0; c < 3; c++) {
        const force = m0 * bonds[c] + m1 * bonds[3 + c] + m2 * bonds[6 + c];
        const first = m0 * turns[c] + m1 * turns[6 + c] + m2 * turns[12 + c];
        const second = m0 * turns[3 + c] + m1 * turns[9 + c] + m2 * turns[15 + c];
        hessian[0] += first * turns[6 * b + c] + force * x[8 + c];
        hessian[count] += second * turns[6 * b + c] + force * x[14 + c];
        hessian[count + 1] += second * turns[6 * b + 3 + c] + force * x[11 + c];
        if (!hasStrains) continue;
        for (let jet = 0; jet < 5; jet++) {
          hessian[(2 + 3 * jet + c) * count] += factors[5 * b + jet] * first;
          hessian[(2 + 3 * jet + c) * count + 1] += factors[5 * b + jet] * second;
        }
        hessian[(2 + c) * count] += force;
        hessian[(5 + c) * count + 1] += force;
        hessian[(8 + c) * count] += force * factors[5 * b];
        hessian[(11 + c) * count + 1] += force * factors[5 * b + 1];
        hessian[(14 + c) * count] += force * factors[5 * b + 1];
        hessian[(14 + c) * count + 1] += force * factors[5 * b];
      }
      for (let jet = 0; hasStrains && jet < 5; jet++) {
        const coupled = m0 * factors[jet] + m1 * factors[5 + jet] + m2 * factors[10 + jet];
        for (let other = 0; other <= jet; other++)
          for (let c = 0; c < 3; c++)
            hessian[(2 + 3 * jet + c) * count + 2 + 3 * other + c] += coupled * factors[5 * b + other];
      }
    }
  }

  return (x, gradient, hessian) => {
    deform(x);
    const value = site(products, gradient && siteSlopes, hessian && siteCurvatures);
    if (!gradient) return value;
    findSlopes();
    for (let i = 0; i < count; i++) gradient[i] = dotOfSix(siteSlopes, 0, slopes, 6 * i);
    if (!hessian) return value;
    for (let i = 0; i < count; i++) {
      for (let k = 0; k < 6; k++) mixed[k] = dotOfSix(siteCurvatures, 6 * k, slopes, 6 * i);
      for (let j = 0; j <= i; j++) hessian[i * count + j] = dotOfSix(mixed, 0, slopes, 6 * j);
    }
    addCurvatureOfProducts(x, hessian);
    for (let i = 0; i < count; i++) for (let j = 0; j < i; j++) hessian[j * count + i] = hessian[i * count + j];
    return value;
  };
}

const dotOfSix = (a: Float64Array, i: number, b: Float64Array, j: number): number =>
  dot(a, i, b, j) + dot(a, i + 3, b, j + 3);
