import { addAngleGradient, addGradient, BY_WEIGHT, dotOf, LENGTH, STRIDE, WEIGHT, type Network } from "./network.ts";
import {
  angular,
  coordinationCorrection,
  cosineStep,
  cubicStep,
  DIHEDRAL_KNOTS,
  RADICAL_KNOTS,
  slopes,
  tricubic,
} from "./splines.ts";

const TORSION_STRENGTH = 0.3078851086;
/** A dihedral is switched off as cos θ of one of its angles comes this near to −1. */
const STRAIGHT = 0.005;

/**
 * The bond order b = (p_ij + p_ji)/2 + π + T Σ (1 − cos²ω) w w of one pair at a time. Each sum takes `slope`, the
 * derivative of the energy by it, and unless that is zero, passes it on to the network.
 */
export class BondOrder {
  /** AIREBO's torsion energy about the latest pair, without the pair's own weight. */
  torsion = 0;
  readonly #network: Network;
  readonly #isAirebo: boolean;
  #from = 0;
  #to = 0;
  #pair = 0;
  /** The bond from each end to the other, or −1 if they are not bonded. */
  #forward = -1;
  #backward = -1;
  #byOwnCoordination = 0;

  constructor(network: Network, isAirebo: boolean) {
    this.#network = network;
    this.#isAirebo = isAirebo;
  }

  /** @param pair Holds the vector from `from` to `to`: their bond, or the network's spare. */
  select(from: number, to: number, pair: number, bond: number): void {
    this.#from = from;
    this.#to = to;
    this.#pair = pair;
    this.#forward = bond;
    this.#backward = bond < 0 ? -1 : this.#network.reverse[bond / STRIDE];
  }

  /** @param torsionSlope ∂E by `torsion`, which is left out if this is zero. */
  evaluate(slope: number, torsionSlope: number): number {
    const { data, coordination, byCoordination } = this.#network;
    const own = this.#forward < 0 ? 0 : data[this.#forward + WEIGHT];
    const first = Math.max(0, coordination[this.#from] - own);
    const second = Math.max(0, coordination[this.#to] - own);
    const firstSum = this.#conjugation(this.#from, this.#forward, 0);
    const secondSum = this.#conjugation(this.#to, this.#backward, 0);
    const conjugation = 1 + firstSum * firstSum + secondSum * secondSum;

    let order = this.#sigmaPi(this.#from, this.#forward, 1, first, slope / 2) / 2;
    let byFirst = this.#byOwnCoordination;
    order += this.#sigmaPi(this.#to, this.#backward, -1, second, slope / 2) / 2;
    let bySecond = this.#byOwnCoordination;
    order += tricubic(RADICAL_KNOTS, first, second, conjugation);
    byFirst += slope * slopes[0];
    bySecond += slope * slopes[1];
    let byConjugation = slope * slopes[2];
    const strength = tricubic(DIHEDRAL_KNOTS, first, second, conjugation);
    if (strength !== 0 || torsionSlope !== 0) {
      const a = slopes[0];
      const b = slopes[1];
      const c = slopes[2];
      const twist = this.#dihedrals(slope * strength, torsionSlope);
      order += strength * twist;
      byFirst += slope * twist * a;
      bySecond += slope * twist * b;
      byConjugation += slope * twist * c;
    }
    if (slope === 0) return order;
    byCoordination[this.#from] += byFirst;
    byCoordination[this.#to] += bySecond;
    if (this.#forward >= 0) data[this.#forward + BY_WEIGHT] -= byFirst + bySecond;
    if (byConjugation !== 0) {
      this.#conjugation(this.#from, this.#forward, 2 * firstSum * byConjugation);
      this.#conjugation(this.#to, this.#backward, 2 * secondSum * byConjugation);
    }
    return order;
  }

  /** Σ w_ik S(N_ki) over the other bonds of an atom: how many of its neighbors are unsaturated. */
  #conjugation(atom: number, skipped: number, slope: number): number {
    const { data, first, to, coordination, byCoordination } = this.#network;
    let sum = 0;
    for (let bond = first[atom]; bond < first[atom + 1]; bond += STRIDE) {
      if (bond === skipped) continue;
      const neighbor = to[bond / STRIDE];
      const weight = data[bond + WEIGHT];
      const step = cosineStep(coordination[neighbor] - weight, 2, 1);
      sum += weight * step;
      if (slope === 0) continue;
      data[bond + BY_WEIGHT] += slope * (step - weight * slopes[0]);
      byCoordination[neighbor] += slope * weight * slopes[0];
    }
    return sum;
  }

  /** p = [1 + Σ w g(cos θ) + P(N)]^(−1/2) at one end. `sign` turns the pair's vector away from that end. */
  #sigmaPi(atom: number, skipped: number, sign: number, coordination: number, slope: number): number {
    const { data, first } = this.#network;
    const pair = this.#pair;
    let sum = this.#isAirebo ? 1 + coordinationCorrection(coordination) : 1;
    let byCoordination = this.#isAirebo ? slopes[0] : 0;
    let bySum = 0;
    for (let round = 0; round < (slope === 0 ? 1 : 2); round++) {
      for (let bond = first[atom]; bond < first[atom + 1]; bond += STRIDE) {
        if (bond === skipped) continue;
        const cosine = dotOf(data, pair, bond) / (data[pair + LENGTH] * data[bond + LENGTH]);
        const value = angular(sign * cosine, coordination);
        if (round === 0) {
          sum += data[bond + WEIGHT] * value;
          byCoordination += data[bond + WEIGHT] * slopes[1];
        } else {
          data[bond + BY_WEIGHT] += bySum * value;
          addAngleGradient(data, pair, bond, cosine, sign * bySum * data[bond + WEIGHT] * slopes[0]);
        }
      }
      bySum = -slope / (2 * sum * Math.sqrt(sum));
    }
    this.#byOwnCoordination = bySum * byCoordination;
    return 1 / Math.sqrt(sum);
  }

  /** Σ (1 − cos²ω) w_ik w_jl over the dihedrals k-i-j-l. It also sums `torsion`, over the same ones. */
  #dihedrals(slope: number, torsionSlope: number): number {
    const { data, first } = this.#network;
    const pair = this.#pair;
    const r = data[pair + LENGTH];
    let twist = 0;
    this.torsion = 0;
    for (let a = first[this.#from]; a < first[this.#from + 1]; a += STRIDE) {
      if (a === this.#forward) continue;
      const alongA = dotOf(data, a, pair) / r;
      const acrossA = data[a + LENGTH] ** 2 - alongA * alongA;
      const switchA = 1 - cubicStep(alongA / data[a + LENGTH], -1, STRAIGHT);
      const switchSlopeA = -slopes[0];
      if (acrossA < 1e-14) continue;
      for (let c = first[this.#to]; c < first[this.#to + 1]; c += STRIDE) {
        if (c === this.#backward) continue;
        const alongC = dotOf(data, c, pair) / r;
        const acrossC = data[c + LENGTH] ** 2 - alongC * alongC;
        const product = dotOf(data, a, c) - alongA * alongC;
        // In a triangle, k and l are the same atom.
        const isTriangle = acrossA + acrossC - 2 * product + (alongA - alongC - r) ** 2 < 1e-9;
        if (acrossC < 1e-14 || isTriangle) continue;
        const switchC = 1 - cubicStep(-alongC / data[c + LENGTH], -1, STRAIGHT);
        const switchSlopeC = slopes[0];
        const norm = 1 / Math.sqrt(acrossA * acrossC);
        const cosine = product * norm;
        const half = (1 + cosine) / 2;
        const fourth = (256 / 405) * TORSION_STRENGTH * half * half * half * half;
        const barrier = fourth * half - 0.1 * TORSION_STRENGTH;
        const weights = data[a + WEIGHT] * data[c + WEIGHT];
        const factor = weights * switchA * switchC;
        twist += factor * (1 - cosine * cosine);
        this.torsion += factor * barrier;
        if (slope === 0 && torsionSlope === 0) continue;

        const byFactor = slope * (1 - cosine * cosine) + torsionSlope * barrier;
        data[a + BY_WEIGHT] += byFactor * data[c + WEIGHT] * switchA * switchC;
        data[c + BY_WEIGHT] += byFactor * data[a + WEIGHT] * switchA * switchC;
        if (switchSlopeA !== 0)
          addAngleGradient(data, pair, a, alongA / data[a + LENGTH], byFactor * weights * switchC * switchSlopeA);
        if (switchSlopeC !== 0)
          addAngleGradient(data, pair, c, alongC / data[c + LENGTH], byFactor * weights * switchA * switchSlopeC);
        // ∂cos ω/∂a = c⊥/(|a⊥||c⊥|) − cos ω a⊥/|a⊥|², and likewise for c. The pair's follows from invariance under rotation.
        const byCosine = factor * (2.5 * torsionSlope * fourth - 2 * slope * cosine);
        const cross = byCosine * norm;
        const ownA = (-byCosine * cosine) / acrossA;
        const ownC = (-byCosine * cosine) / acrossC;
        const towardsA = -(ownA * alongA + cross * alongC) / r;
        const towardsC = -(ownC * alongC + cross * alongA) / r;
        addGradient(data, a, ownA, a, cross, c);
        addGradient(data, a, towardsA, pair, 0, pair);
        addGradient(data, c, ownC, c, cross, a);
        addGradient(data, c, towardsC, pair, 0, pair);
        addGradient(data, pair, towardsA, a, towardsC, c);
        addGradient(data, pair, -(towardsA * alongA + towardsC * alongC) / r, pair, 0, pair);
      }
    }
    return twist;
  }
}
