/** The corrector of the five-value method for first-order equations. */
const CORRECTOR: readonly number[] = [251 / 720, 1, 11 / 12, 1 / 3, 1 / 24];
export const CORRECTOR_SUM = CORRECTOR.reduce((sum, value) => sum + value);

/** The most ω Δt that is taken. A spurious root of the method leaves the unit circle at 0.224. */
export const MOST_PHASE = 0.2;

/** The exponent by which the method itself raises the energy of a vibration in one step, at this ω Δt. */
export const growthAt = (phase: number): number => 0.6 * phase ** 6;

/** Five vectors: Δtᵍ y⁽ᵍ⁾/g! for g from 0 to 4. */
export type Gear = readonly Float64Array[];

export const newGear = (size: number): Gear => CORRECTOR.map(() => new Float64Array(size));

/** Taylor's series over one step. */
export function predict([y0, y1, y2, y3, y4]: Gear): void {
  for (let k = 0; k < y0.length; k++) {
    const second = y2[k];
    const third = y3[k];
    const fourth = y4[k];
    y0[k] += y1[k] + second + third + fourth;
    y1[k] += 2 * second + 3 * third + 4 * fourth;
    y2[k] = second + 3 * third + 6 * fourth;
    y3[k] = third + 4 * fourth;
  }
}

/** @param rates dy/dt at the prediction. */
export function correct([y0, y1, y2, y3, y4]: Gear, rates: Float64Array, timestep: number): void {
  const [e0, , e2, e3, e4] = CORRECTOR;
  for (let k = 0; k < y0.length; k++) {
    const error = timestep * rates[k] - y1[k];
    y0[k] += e0 * error;
    y1[k] += error;
    y2[k] += e2 * error;
    y3[k] += e3 * error;
    y4[k] += e4 * error;
  }
}

/** Adds a further error to the corrected values from `start` on. */
export function amend(gear: Gear, start: number, errors: Float64Array): void {
  gear.forEach((values, g) => {
    const factor = CORRECTOR[g];
    for (let k = 0; k < errors.length; k++) values[start + k] += factor * errors[k];
  });
}
