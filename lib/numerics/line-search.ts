/** A function along a line, at one step length. */
export interface LinePoint {
  step: number;
  value: number;
  slope: number;
}

const SUFFICIENT_DECREASE = 1e-4;
const FLATTENING = 0.9;
const MAX_TRIALS = 20;

/** The minimum of the cubic through two points, kept within the inner 80% between them. */
function interpolate(low: LinePoint, high: LinePoint): number {
  const width = high.step - low.step;
  const d1 = low.slope + high.slope - (3 * (high.value - low.value)) / width;
  const d2 = Math.sqrt(d1 * d1 - low.slope * high.slope);
  const fraction = 1 - (high.slope + d2 - d1) / (high.slope - low.slope + 2 * d2);
  return low.step + width * (Number.isFinite(fraction) ? Math.min(0.9, Math.max(0.1, fraction)) : 0.3);
}

/**
 * Finds a step of at most `maxStep` that meets the Wolfe conditions. Where the change in value is below `noise`, the
 * slope alone decides (Hager and Zhang, 2005, SIAM J. Optim. 16, 170). The returned point is the one probed last;
 * `undefined` means that no step goes down.
 */
export function lineSearch(
  probe: (step: number) => LinePoint,
  origin: LinePoint,
  maxStep: number,
  noise: number,
): LinePoint | undefined {
  let low = origin;
  let high: LinePoint | undefined;
  let step = Math.min(1, maxStep);
  for (let trial = 0; trial < MAX_TRIALS; trial++) {
    const point = probe(step);
    const decreased =
      point.value <= origin.value + SUFFICIENT_DECREASE * step * origin.slope ||
      (point.value <= origin.value + noise && point.slope <= -FLATTENING * origin.slope);
    if (!decreased || !Number.isFinite(point.slope)) high = point;
    else if (point.slope >= FLATTENING * origin.slope || step >= maxStep) return point;
    else low = point;
    step = high ? interpolate(low, high) : Math.min(4 * step, maxStep);
  }
  return low === origin ? undefined : probe(low.step);
}
