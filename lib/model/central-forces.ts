import type { PairFunction } from "./pair-model.ts";

/** Writes f(x) and f′(x) into `out`, and f″(x) too if `order` is 2. */
export type Curve = (x: number, out: Float64Array, order: 1 | 2) => void;

/** The energy of an atom among its like, ½ Σ φ(r) + F(Σ ρ(r)), for methods that choose their own bonds. In eV and Å. */
export interface CentralForces {
  readonly cutoff: number;
  /** Whether the forces fall to zero at the cutoff. If not, `pair` goes on beyond it. */
  readonly endsSmoothly: boolean;
  readonly pair: Curve;
  readonly density?: Curve;
  readonly embedding?: Curve;
}

export const curveOf =
  (pair: PairFunction, shift: number = 0): Curve =>
  (r, out, order) => {
    out[0] = pair.energy(r) - shift;
    out[1] = pair.slope(r);
    if (order > 1) out[2] = pair.curvature(r);
  };
