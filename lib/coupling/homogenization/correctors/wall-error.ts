// How far the wall of a ball moves a defect's electronic energy. In hartree and bohr.
import { once } from "../../../core/on-demand.ts";
import { linspace } from "../../../numerics/vectors.ts";
import type { Source } from "../defect.ts";
import type { Constants } from "../medium.ts";
import { checkDecay } from "../screening.ts";
import { solveBall } from "./ball-solution.ts";
import { solveRadial, type RadialSolution } from "./radial-elements.ts";
import { radialEdges } from "./radial.ts";

/** In decay lengths: the error falls as e^(−2R), so these leave e^(−16), and then e^(−28). */
const [ASYMPTOTIC, FAR] = [8, 14];
const SAMPLES = 5;

/** `beyond` is the largest error from a radius on. An oscillating error passes through zero, which promises nothing. */
export function wallErrors(
  caller: string,
  given: Constants,
  source: Source,
): { charge: number; beyond(radius: number): number } {
  const [constants, [[decay, wavenumber]]] = [{ ...given, elastic: undefined }, checkDecay(caller, given)];
  const [{ ballCharge, radius: r0 }, quarterWave] = [source, Math.min(Math.PI / 2 / Math.abs(wavenumber), 1 / decay)];
  const solveWithin = (R: number): RadialSolution =>
    solveRadial(() => constants, source, radialEdges(caller, constants, source, R));
  const far = solveWithin(r0 + FAR / decay);
  const errorAt = (R: number): number =>
    ballCharge !== undefined && constants.pairs.length === 0 && R > r0
      ? solveBall(caller, constants, ballCharge, r0, R).wall
      : solveWithin(R).electronic - far.electronic;
  const envelope = (R: number): number =>
    Math.max(
      ...linspace(0, quarterWave, SAMPLES).map((step) => Math.abs(errorAt(R + step)) * Math.exp(2 * decay * step)),
    );
  // Beyond this, differences of energies would be rounding.
  const last = r0 + ASYMPTOTIC / decay;
  const lastError = once(() => envelope(last));
  return {
    charge: far.charge,
    beyond: (R) => (R < last ? envelope(R) : lastError() * Math.exp(-2 * decay * (R - last))),
  };
}
