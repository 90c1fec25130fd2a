// The first maximum of a stress along a path.

export interface Peak {
  /** In N/m; NaN if the stress has no maximum on the path. */
  readonly stress: number;
  /** The Lagrangian strain there. */
  readonly strain: number;
}

const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** The first maximum among rising strains, refined by golden sections. */
export function firstPeak(stressAt: (strain: number) => number, strains: readonly number[]): Peak {
  const stresses = strains.map(stressAt);
  const top = stresses.findIndex((stress, k) => stress > stresses[k - 1] && stress >= stresses[k + 1]);
  if (top < 0) return { stress: NaN, strain: NaN };
  let [low, high] = [strains[top - 1], strains[top + 1]];
  while (high - low > 1e-7) {
    const [left, right] = [high - GOLDEN * (high - low), low + GOLDEN * (high - low)];
    if (stressAt(left) < stressAt(right)) low = left;
    else high = right;
  }
  return { stress: stressAt((low + high) / 2), strain: (low + high) / 2 };
}
