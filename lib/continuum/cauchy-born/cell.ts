// The energy of a honeycomb under a rule, with the inner shift relaxed and condensed out of the tangent.
import type { Differentiable } from "../../numerics/expression.ts";
import { compose } from "./compose.ts";
import { BOND_DIRECTIONS, PAIRS, type Honeycomb } from "./honeycomb.ts";
import { bondProductOf, type Rule } from "./rules.ts";
import { taylorEnergy } from "./taylor-bonds.ts";

export interface Cell {
  /** Of the rule's strains, in eV/Å² above the flat sheet. It is Infinity where the inner shift has no minimum. */
  readonly energy: Differentiable;
  /** At the latest strains: η in Å, and the products of the bonds. */
  readonly shift: Float64Array;
  readonly products: Float64Array;
}

/** Over the bond: the longest step of η, the last one, and the η at which the lattice has slipped. */
const [LONGEST, LAST, SLIPPED] = [0.05, 1e-6, 0.5];
const MOST_STEPS = 40;

export function cellOf(honeycomb: Honeycomb, rule: Rule, hasShift: boolean): Cell {
  const { site, bond, areaPerAtom, energyPerAtom } = honeycomb;
  const formula = rule === "higher-order" ? undefined : bondProductOf(rule);
  const count = formula?.strainCount ?? 15;
  const size = count + 2;
  const [x, products, slopes, curvatures] = [size + 4, PAIRS.length, size, size * size].map(
    (length) => new Float64Array(length),
  );
  const energyBy = (product: Differentiable, variables: number): Differentiable => {
    const inner = PAIRS.map((pair): Differentiable => {
      const ends = Float64Array.from(
        pair.flatMap((own) => BOND_DIRECTIONS[own]),
        (part) => bond * part,
      );
      return (_, gradient, hessian) => {
        for (let k = 0; k < 4; k++) x[size + k] = ends[k];
        return product(x, gradient, hessian);
      };
    });
    return compose(site, inner, variables, products);
  };
  const [ofShift, ofAll] = formula
    ? [energyBy(formula.byShift, 2), energyBy(formula.byAll, size)]
    : [2, size].map((variables) => taylorEnergy(honeycomb, variables, products));

  /** Newton's method, always from zero, so that a state does not depend on the one before. Whether it found a minimum. */
  function relaxShift(): boolean {
    for (let step = 0; step < MOST_STEPS; step++) {
      ofShift(x, slopes, curvatures);
      const mean = (curvatures[0] + curvatures[3]) / 2;
      const radius = Math.sqrt((curvatures[0] - mean) ** 2 + curvatures[1] ** 2);
      const lift = mean > radius ? 0 : 2 * (radius - mean);
      const first = curvatures[0] + lift;
      const second = curvatures[3] + lift;
      const determinant = first * second - curvatures[1] ** 2;
      const along = (second * slopes[0] - curvatures[1] * slopes[1]) / determinant;
      const across = (first * slopes[1] - curvatures[1] * slopes[0]) / determinant;
      const length = Math.sqrt(along * along + across * across) / bond;
      x[0] -= along * Math.min(1, LONGEST / length);
      x[1] -= across * Math.min(1, LONGEST / length);
      if (!(x[0] ** 2 + x[1] ** 2 < (SLIPPED * bond) ** 2)) return false;
      if (length < LAST) return lift === 0;
    }
    return false;
  }

  /** v_gg − v_gη v_ηη⁻¹ v_ηg. */
  function condense(hessian: Float64Array): void {
    const inverse = hasShift ? 1 / (curvatures[0] * curvatures[size + 1] - curvatures[1] ** 2) : 0;
    for (let i = 0; i < count; i++) {
      const row = (i + 2) * size;
      const along = inverse * (curvatures[size + 1] * curvatures[row] - curvatures[1] * curvatures[row + 1]);
      const across = inverse * (curvatures[0] * curvatures[row + 1] - curvatures[1] * curvatures[row]);
      for (let j = 2; j < size; j++)
        hessian[i * count + j - 2] =
          (curvatures[row + j] - along * curvatures[j] - across * curvatures[size + j]) / areaPerAtom;
    }
  }

  const energy: Differentiable = (strains, gradient, hessian) => {
    x[0] = x[1] = 0;
    for (let k = 0; k < count; k++) x[2 + k] = strains[k];
    if (hasShift && !relaxShift()) return (gradient?.fill(NaN), hessian?.fill(NaN), Infinity);
    const value = ofAll(x, gradient && slopes, hessian && curvatures);
    for (let k = 0; gradient && k < count; k++) gradient[k] = slopes[2 + k] / areaPerAtom;
    if (hessian) condense(hessian);
    return (value - energyPerAtom) / areaPerAtom;
  };
  return { energy, shift: x.subarray(0, 2), products };
}

/** The lengths of the three bonds in Å, and the angles between them in degrees, at the latest strains. */
export function bondsOf({ products }: Cell): { bonds: number[]; angles: number[] } {
  const bonds = [0, 3, 5].map((k) => Math.sqrt(products[k]));
  const angleOf = (k: number): number => Math.acos(products[k] / (bonds[PAIRS[k][0]] * bonds[PAIRS[k][1]]));
  return { bonds, angles: [1, 2, 4].map((k) => (180 / Math.PI) * angleOf(k)) };
}
