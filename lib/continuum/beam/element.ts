// The two-node element of the Simo-Reissner beam. Its frame turns along the geodesic between those of the nodes, which
// makes it objective (Crisfield and Jelenić, 1999, Proc. R. Soc. A), and its one Gauss point keeps it from locking.
import type { Differentiable } from "../../numerics/expression.ts";
import {
  AXES,
  conjugate,
  cross,
  dot,
  frameOf,
  inFrame,
  inSpace,
  normalized,
  plus,
  product,
  rotationOf,
  scaled,
  type Quaternion,
  type Vector,
} from "./rotations.ts";

/** For each node: where it is, and its frame. */
export interface Pose {
  readonly positions: readonly Vector[];
  readonly frames: readonly Quaternion[];
}

/**
 * Derivatives by a move and a small turn in space, which are six numbers a node. `slopes` has the force and the moment that
 * hold each node in place, and `blocks` their changes, as 12 × 12 numbers an element.
 */
export interface Sums {
  readonly slopes: Float64Array;
  readonly blocks?: Float64Array;
}

export interface Middle {
  readonly frame: readonly Vector[];
  readonly chord: Vector;
  /** The rotation vector from the first frame to the second, in their own components. */
  readonly bend: Vector;
}

export function middleOf({ positions, frames }: Pose, element: number): Middle {
  const a = frames[element];
  const b = frames[element + 1];
  return {
    frame: frameOf(normalized([a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]])),
    chord: plus(positions[element + 1], positions[element], -1),
    bend: rotationOf(product(conjugate(a), b)),
  };
}

/** Λᵀr′ and Ω, less their values at rest. */
export function strainsOf({ frame, chord, bend }: Middle, length: number, rest?: Float64Array): Float64Array {
  const strains = new Float64Array(6);
  for (let k = 0; k < 3; k++) {
    strains[k] = dot(frame[k], chord) / length - (rest?.[k] ?? 0);
    strains[3 + k] = bend[k] / length - (rest?.[3 + k] ?? 0);
  }
  return strains;
}

/** p = (φ/2 / sin(φ/2) − 1)/φ² and c = tan(φ/4)/2φ, and their slopes, as functions of s = φ². */
function factorsOf(s: number): number[] {
  if (s < 0.01) {
    const [p, c] = [1 / 24 + s * (7 / 5760 + (s * 31) / 967680), 1 / 8 + s * (1 / 384 + s / 15360)];
    return [p, c, 7 / 5760 + (s * 31) / 483840, 1 / 384 + s / 7680];
  }
  const angle = Math.sqrt(s);
  const [ratio, tangent] = [angle / 2 / Math.sin(angle / 2), Math.tan(angle / 4)];
  const [p, c] = [(ratio - 1) / s, tangent / (2 * angle)];
  const ratioSlope = (ratio * (1 - ratio * Math.cos(angle / 2))) / (2 * s);
  return [p, c, (ratioSlope - p) / s, ((1 + tangent * tangent) / 8 - c) / (2 * s)];
}

const ZERO = [0, 0, 0];
/** An element that is bent by more than half a turn has lost its meaning. */
const MOST_BEND = Math.PI;
const [resultants, moduli, rates] = [6, 36, 6].map((size) => new Float64Array(size));

/** Adds the force n at the second node, its couple n × chord, and the moment that passes from one node to the other. */
function spread(target: Float64Array, at: number, stride: number, factor: number, parts: readonly Vector[]): void {
  const force = parts[0];
  const couple = parts[1];
  const moment = parts[2];
  for (let k = 0; k < 3; k++) {
    target[at + stride * k] -= factor * force[k];
    target[at + stride * (3 + k)] += factor * (couple[k] / 2 - moment[k]);
    target[at + stride * (6 + k)] += factor * force[k];
    target[at + stride * (9 + k)] += factor * (couple[k] / 2 + moment[k]);
  }
}

/**
 * Returns the energy of an element, and adds its derivatives. If the nodes turn by σ ∓ τ/2, the middle frame turns by
 * σ − c φ × τ, and in it the bend φ changes by τ − p φ × (φ × τ).
 */
export function addElement(
  pose: Pose,
  element: number,
  { length, rest }: { length: number; rest: Float64Array },
  law: Differentiable,
  { slopes, blocks }: Sums,
): number {
  const middle = middleOf(pose, element);
  const { frame, chord } = middle;
  const phi = inSpace(frame, middle.bend);
  if (!(dot(phi, phi) < MOST_BEND ** 2)) return Infinity;
  const energy = length * law(strainsOf(middle, length, rest), resultants, blocks && moduli);
  const [p, c, pSlope, cSlope] = factorsOf(dot(phi, phi));
  const [n, m] = [inSpace(frame, resultants), inSpace(frame, resultants, 3)];
  const [couple, once] = [cross(n, chord), cross(phi, m)];
  const [twice, lever] = [cross(phi, once), cross(couple, phi)];
  spread(slopes, 6 * element, 1, 1, [n, couple, plus(plus(m, twice, -p), lever, -c)]);
  if (!blocks) return energy;

  function changeBy(move: Vector, sigma: Vector, tau: Vector): Vector[] {
    const across = cross(phi, tau);
    const spin = plus(sigma, across, -c);
    const bending = plus(tau, cross(phi, across), -p);
    const sliding = inFrame(frame, plus(move, cross(chord, spin)));
    const curving = inFrame(frame, bending);
    for (let i = 0; i < 6; i++) {
      let sum = 0;
      for (let j = 0; j < 3; j++) sum += moduli[6 * i + j] * sliding[j] + moduli[6 * i + 3 + j] * curving[j];
      rates[i] = sum / length;
    }
    const dn = plus(inSpace(frame, rates), cross(spin, n));
    const dm = plus(inSpace(frame, rates, 3), cross(spin, m));
    const dPhi = plus(bending, cross(spin, phi));
    const ds = 2 * dot(phi, dPhi);
    const dCouple = plus(cross(dn, chord), cross(n, move));
    const dTwice = plus(cross(dPhi, once), cross(phi, plus(cross(dPhi, m), cross(phi, dm))));
    const dLever = plus(cross(dCouple, phi), cross(couple, dPhi));
    const byFactors = plus(scaled(twice, pSlope * ds), lever, cSlope * ds);
    return [dn, dCouple, plus(plus(plus(dm, dTwice, -p), dLever, -c), byFactors, -1)];
  }
  for (let k = 0; k < 3; k++) {
    const at = 144 * element + k;
    const moved = changeBy(AXES[k], ZERO, ZERO);
    const turned = changeBy(ZERO, AXES[k], ZERO);
    const bent = changeBy(ZERO, ZERO, AXES[k]);
    for (let node = 0; node < 2; node++) {
      spread(blocks, at + 6 * node, 12, 2 * node - 1, moved);
      spread(blocks, at + 6 * node + 3, 12, 0.5, turned);
      spread(blocks, at + 6 * node + 3, 12, 2 * node - 1, bent);
    }
  }
  return energy;
}
