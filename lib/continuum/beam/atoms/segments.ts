// A beam's strains from the mean positions of atoms, and its resultants from their virials (Schmidt, Ismail and Sauer, 2015).
// The paper's segments have sharp ends, so that one holds now more layers of a crystal and now fewer, and its force jumps by a
// tenth. Here each atom is shared between two neighboring segments, with the weight cos².
import { checkPositive } from "../../../core/checks.ts";
import {
  conjugate,
  cross,
  dot,
  inFrame,
  plus,
  product,
  rotationOf,
  rowAt,
  scaled,
  turnOfFrame,
  type Vector,
} from "../rotations.ts";
import type { Snapshot } from "./snapshots.ts";

/** q = center + Q1 d1 + Q2 d2 + (Q3 − arc) slope, near the arc. */
export interface SegmentFit {
  readonly arc: number;
  readonly center: Vector;
  readonly slope: Vector;
  readonly frame: readonly Vector[];
}

const USUAL_SEGMENT = 10;

/** By default about 10 Å, and whole periods if one is not much longer than that. */
export function segmentLengthOf(caller: string, given: number | undefined, period = Infinity): number {
  if (given !== undefined) return checkPositive(caller, "segment", given);
  return period < 1.5 * USUAL_SEGMENT ? period * Math.round(USUAL_SEGMENT / period) : USUAL_SEGMENT;
}

/** A segment's share for each length of an atom at this offset from its middle, in 1/Å. */
export const windowAt = (offset: number, span: number): number =>
  Math.abs(offset) < span ? Math.cos((Math.PI * offset) / (2 * span)) ** 2 / span : 0;

/** Its integral up to the offset. */
const shareBefore = (offset: number, span: number): number =>
  Math.abs(offset) < span
    ? (1 + offset / span + Math.sin((Math.PI * offset) / span) / Math.PI) / 2
    : Number(offset > 0);

/** In Å: atoms that spread less across the beam give its frame no hold. */
const LEAST_THICKNESS = 0.05;

/** Of `Segment.misfit`. A bend or a twist that strains the surface by a tenth stays well below it. */
const MOST_MISFIT = 0.25;

export class Segment {
  readonly #atoms: number[] = [];
  readonly #weights: number[] = [];
  readonly #caller: string;
  readonly #rest: Float64Array;
  readonly #middle: number;
  readonly #span: number;

  /** @param rest The aligned reference positions. The segment reaches `span` to each side of `middle`. */
  constructor(caller: string, rest: Float64Array, middle: number, span: number) {
    [this.#caller, this.#rest, this.#middle, this.#span] = [caller, rest, middle, span];
    for (let atom = 0; 3 * atom < rest.length; atom++) {
      const weight = windowAt(rest[3 * atom + 2] - middle, span);
      if (weight > 0) this.#weights[this.#atoms.push(atom) - 1] = weight;
    }
  }

  /** The weighted means of (Q, q), and their covariances with Q. */
  #momentsOf(positions: Float64Array): { means: Float64Array; covariances: number[][] } {
    const [means, covariances] = [new Float64Array(6), [0, 1, 2].map(() => [0, 0, 0, 0, 0, 0])];
    const [rest, total] = [this.#rest, this.#weights.reduce((sum, weight) => sum + weight, 0)];
    const valueOf = (atom: number, k: number): number => (k < 3 ? rest[3 * atom + k] : positions[3 * atom + k - 3]);
    this.#atoms.forEach((atom, index) => {
      for (let k = 0; k < 6; k++) means[k] += (this.#weights[index] / total) * valueOf(atom, k);
    });
    this.#atoms.forEach((atom, index) => {
      for (let i = 0; i < 3; i++) {
        const factor = (this.#weights[index] / total) * (valueOf(atom, i) - means[i]);
        for (let k = 0; k < 6; k++) covariances[i][k] += factor * (valueOf(atom, k) - means[k]);
      }
    });
    return { means, covariances };
  }

  /** The least-squares fit. With Q3 regressed out, [d1 d2] is the polar factor of the covariance of q with (Q1, Q2). */
  fit(positions: Float64Array): SegmentFit {
    const { means, covariances } = this.#momentsOf(positions);
    const along = covariances[2].map((value) => value / covariances[2][2]);
    const [first, second] = [0, 1].map((i) => covariances[i].map((value, k) => value - covariances[i][2] * along[k]));
    if (!(first[0] * second[1] - first[1] ** 2 > LEAST_THICKNESS ** 2 * (first[0] + second[1])))
      throw new RangeError(
        `${this.#caller}: near z = ${this.#middle.toPrecision(4)} Å the atoms lie in one plane, or are missing, so the section has no frame. A beam needs a thickness both ways, and a segment that spans several layers.`,
      );
    const [a, b] = [first.slice(3), second.slice(3)];
    const root = Math.sqrt(dot(a, a) * dot(b, b) - dot(a, b) ** 2);
    const scale = 1 / (root * Math.sqrt(dot(a, a) + dot(b, b) + 2 * root));
    const d1 = plus(scaled(a, scale * (dot(b, b) + root)), b, -scale * dot(a, b));
    const d2 = plus(scaled(b, scale * (dot(a, a) + root)), a, -scale * dot(a, b));
    const onAxis = (own: ArrayLike<number>): number[] => plus(plus(rowAt(own, 1), d1, -own[0]), d2, -own[1]);
    return { arc: means[2], center: onAxis(means), slope: onAxis(along), frame: [d1, d2, cross(d1, d2)] };
  }

  /** How far the atoms lie from their fit, over how far they spread in the reference; both as root mean squares. */
  misfit(positions: Float64Array): number {
    const { arc, center, slope, frame } = this.fit(positions);
    let [miss, spread] = [0, 0];
    this.#atoms.forEach((atom, index) => {
      const own = plus(rowAt(this.#rest, atom), [0, 0, -arc]);
      const gap = plus(
        plus(plus(plus(center, frame[0], own[0]), frame[1], own[1]), slope, own[2]),
        rowAt(positions, atom),
        -1,
      );
      miss += this.#weights[index] * dot(gap, gap);
      spread += this.#weights[index] * dot(own, own);
    });
    return Math.sqrt(miss / spread);
  }

  /** N and M from n = Σ t and m = Σ (Q1 d1 + Q2 d2) × t, with t = W d3/(ΔS det F). */
  byVirials({ frame, slope }: SegmentFit, { virials: w }: Snapshot): number[] {
    const [[d1, d2, d3], rest] = [frame, this.#rest];
    const [x, y, z] = scaled(d3, 1 / dot(slope, d3));
    let [force, moment] = [
      [0, 0, 0],
      [0, 0, 0],
    ];
    this.#atoms.forEach((atom, index) => {
      const at = 6 * atom;
      const traction = [
        w[at] * x + w[at + 5] * y + w[at + 4] * z,
        w[at + 5] * x + w[at + 1] * y + w[at + 3] * z,
        w[at + 4] * x + w[at + 3] * y + w[at + 2] * z,
      ];
      force = plus(force, traction, this.#weights[index]);
      moment = plus(
        moment,
        cross(plus(scaled(d1, rest[3 * atom]), d2, rest[3 * atom + 1]), traction),
        this.#weights[index],
      );
    });
    return [...inFrame(frame, force), ...inFrame(frame, moment)];
  }

  /** N and M from what holds the atoms beyond the segment: half from those on each side, which halves the noise. */
  byReactions({ frame, center }: SegmentFit, { positions, forces }: Snapshot, held: readonly number[]): number[] {
    let [force, moment] = [
      [0, 0, 0],
      [0, 0, 0],
    ];
    for (const atom of held) {
      const share = 0.5 - shareBefore(this.#rest[3 * atom + 2] - this.#middle, this.#span);
      force = plus(force, rowAt(forces, atom), share);
      moment = plus(moment, cross(plus(rowAt(positions, atom), center, -1), rowAt(forces, atom)), share);
    }
    return [...inFrame(frame, force), ...inFrame(frame, moment)];
  }
}

/** Segments side by side about the middle of a beam. One more at each end serves only for the curvature. */
export class Gauge {
  readonly middles: number[];
  readonly span: number;
  readonly #segments: Segment[];

  /** @param room The length that the segments may reach over, and `wanted` that between the outer ends of those that count. */
  constructor(caller: string, rest: Float64Array, length: number, span: number, room: number, wanted = Infinity) {
    const most = Math.floor(room / span + 1e-6) - 3;
    if (most < 1)
      throw new RangeError(
        `${caller}: strains need a free length of four segments, which is ${(4 * span).toPrecision(3)} Å, but there are ${room.toPrecision(3)} Å. Take a longer beam or a shorter segment.`,
      );
    if (most > rest.length / 3) throw new RangeError(`${caller}: a segment of ${span} Å holds less than one atom.`);
    const count = Math.max(1, Math.min(most, Math.floor(wanted / span + 1e-6)));
    const middles = Array.from({ length: count + 2 }, (_, k) => length / 2 + (k - (count + 1) / 2) * span);
    this.#segments = middles.map((middle) => new Segment(caller, rest, middle, span));
    [this.middles, this.span] = [middles.slice(1, -1), span];
  }

  /** The middle of the first segment whose atoms do not move as rigid sections do. */
  firstMisfit(positions: Float64Array): number | undefined {
    const index = this.#segments.findIndex((segment) => !(segment.misfit(positions) < MOST_MISFIT));
    return index < 0 ? undefined : this.middles[0] + (index - 1) * this.span;
  }

  /** For each segment, the six strains; and the six resultants, by the reactions on `held` or else by any virials. */
  read(snapshot: Snapshot, held?: readonly number[]): number[][] {
    const fits = this.#segments.map((segment) => segment.fit(snapshot.positions));
    return this.middles.map((_, k) => {
      const [segment, before, own, after] = [this.#segments[k + 1], ...fits.slice(k, k + 3)] as const;
      const turn = product(conjugate(turnOfFrame(before.frame)), turnOfFrame(after.frame));
      const omega = scaled(rotationOf(turn[0] < 0 ? turn.map((part) => -part) : turn), 1 / (after.arc - before.arc));
      const strains = [...plus(inFrame(own.frame, own.slope), [0, 0, -1]), ...omega];
      if (held) return [...strains, ...segment.byReactions(own, snapshot, held)];
      return snapshot.virials.length > 0 ? [...strains, ...segment.byVirials(own, snapshot)] : strains;
    });
  }
}
