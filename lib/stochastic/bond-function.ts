import type { PairFunction, PairModel } from "../model/pair-model.ts";

export interface BondFunction {
  readonly pair: PairFunction;
  /** The work in eV that is done past the cutoff by a tail that was made up; zero if the potential has its own. */
  readonly tailEnergy: number;
}

/** In cutoffs: where a tail is joined, its longest length of decay, and that for a force that does not fall there. */
const [JOINT, LONGEST_DECAY, SUDDEN_DECAY] = [0.9995, 0.25, 0.02];

/**
 * φ at any length, since the bonds across a crack open without bound. A function that dies away past its cutoff is taken as
 * it is. One that means nothing there, as a table, gets the force φ′(r_c) exp[(r − r_c) φ″/φ′], and is shifted to end at zero.
 */
export function bondFunction({ pairFunction, cutoff }: PairModel): BondFunction {
  const pair = pairFunction();
  const past = Math.abs(pair.energy(1.001 * cutoff));
  if (past > 0 && Math.abs(pair.energy(1000 * cutoff)) < 0.01 * past) return { pair, tailEnergy: 0 };
  const joint = JOINT * cutoff;
  const force = pair.slope(joint);
  const natural = -force / pair.curvature(joint);
  const decay = natural > 0 ? Math.min(natural, LONGEST_DECAY * cutoff) : SUDDEN_DECAY * cutoff;
  const shift = pair.energy(joint) + force * decay;
  const tail = (r: number): number => force * Math.exp((joint - r) / decay);
  return {
    pair: {
      energy: (r) => (r < joint ? pair.energy(r) - shift : -decay * tail(r)),
      slope: (r) => (r < joint ? pair.slope(r) : tail(r)),
      curvature: (r) => (r < joint ? pair.curvature(r) : -tail(r) / decay),
    },
    tailEnergy: force * decay,
  };
}
