// A chain as its atoms, and as a curve of Hermite elements. The unknowns of a node begin with its x and y.
import type { Differentiable } from "../../numerics/expression.ts";
import { compileFormula } from "../../numerics/formula.ts";
import { gaussRule } from "../../numerics/gauss.ts";
import type { Constraint } from "../../numerics/sparse/linear-constraints.ts";
import { linspace } from "../../numerics/vectors.ts";
import { compose } from "../cauchy-born/compose.ts";
import { stumpff } from "../cauchy-born/stumpff.ts";
import type { Chain } from "./chain.ts";

/** A part of the energy, as a function of a few unknowns. */
export interface Part {
  readonly unknowns: readonly number[];
  readonly energy: Differentiable;
}

export interface Discretization {
  /** Bonds or elements, and the unknowns of a node. */
  readonly pieces: number;
  readonly stride: number;
  /** The unknowns of the unloaded chain. */
  readonly start: Float64Array;
  readonly parts: readonly Part[];
  /** The integrals of x and of y over the unloaded length. */
  readonly moments: readonly (readonly Part[])[];
  /** The direction at a node in radians, up to whole turns. */
  directionAt(node: number): Part;
  /** What holds that direction, as a constraint on the change of the unknowns. */
  clampAt(node: number): Constraint;
  /** The moment of a unit of force in that constraint. */
  armOf(terms: Constraint["terms"], u: Float64Array): number;
  /** Points of the curve, with their place from 0 to 1. */
  curve(x: Float64Array): { at: number; x: number; y: number }[];
}

const CALLER = "cauchyBorn.solveChain";

/** Σ weights · x. */
export const linear =
  (weights: readonly number[]): Differentiable =>
  (x, gradient) => (gradient?.set(weights), weights.reduce((sum, weight, k) => sum + weight * x[k], 0));

const range = (count: number): number[] => Array.from({ length: count }, (_, k) => k);

/** Of the point at the share t of the length: x, y and the direction. A ring passes through the atoms. */
function startAt({ bonds, bondLength, closed }: Chain, t: number): number[] {
  const [radius, angle] = [bondLength / (2 * Math.sin(Math.PI / bonds)), 2 * Math.PI * t];
  return closed ? [radius * Math.sin(angle), radius * (1 - Math.cos(angle)), angle] : [t * bonds * bondLength, 0, 0];
}

/** atan2(y, x), which has no jump where the chain is straight or the ring closes. */
const angleOf: Differentiable = (z, gradient, hessian) => {
  const [x, y, inverse] = [z[0], z[1], 1 / (z[0] ** 2 + z[1] ** 2)];
  const [even, odd] = [2 * x * y * inverse ** 2, (y * y - x * x) * inverse ** 2];
  gradient?.set([-y * inverse, x * inverse]);
  hessian?.set([even, odd, odd, -even]);
  return Math.atan2(y, x);
};

export function atomsOf(chain: Chain): Discretization {
  const { bonds, bondLength, closed, bondEnergy, angleEnergy } = chain;
  const count = closed ? bonds : bonds + 1;
  const unknownsOf = (...atoms: number[]): number[] =>
    atoms.flatMap((atom) => [2 * (atom % count), 2 * (atom % count) + 1]);
  const of = (formula: string, atoms: number): Differentiable =>
    compileFormula(CALLER, formula, { inputs: range(atoms).flatMap((k) => [`x${k}`, `y${k}`]) });
  const stretching = compose(bondEnergy, [of("sqrt((x1 - x0)^2 + (y1 - y0)^2)", 2)], 4);
  const turn = ["(x1 - x0) * (x2 - x1) + (y1 - y0) * (y2 - y1)", "(x1 - x0) * (y2 - y1) - (y1 - y0) * (x2 - x1)"].map(
    (text) => of(text, 3),
  );
  const bending = compose(angleEnergy, [compose(angleOf, turn, 6)], 6);
  const start = Float64Array.from(range(count).flatMap((atom) => startAt(chain, atom / bonds).slice(0, 2)));
  /** The chord that stands for the tangent at an atom. */
  const chordAt = (atom: number): number[] =>
    closed ? unknownsOf(atom + count - 1, atom + 1) : unknownsOf(Math.max(0, atom - 1), Math.min(bonds, atom + 1));
  return {
    pieces: bonds,
    stride: 2,
    start,
    parts: [
      ...range(bonds).map((k) => ({ unknowns: unknownsOf(k, k + 1), energy: stretching })),
      ...range(closed ? bonds : bonds - 1).map((k) => ({ unknowns: unknownsOf(k, k + 1, k + 2), energy: bending })),
    ],
    moments: [0, 1].map((c) =>
      range(bonds).map((k) => ({
        unknowns: unknownsOf(k, k + 1).filter((_, i) => i % 2 === c),
        energy: linear([bondLength / 2, bondLength / 2]),
      })),
    ),
    directionAt: (atom) => ({
      unknowns: chordAt(atom),
      energy: compose(angleOf, [linear([-1, 0, 1, 0]), linear([0, -1, 0, 1])], 4),
    }),
    clampAt(atom) {
      const unknowns = chordAt(atom);
      const [dx, dy] = [0, 1].map((c) => start[unknowns[2 + c]] - start[unknowns[c]]);
      return { terms: [dy, -dx, -dy, dx].map((weight, k) => [unknowns[k], weight / Math.hypot(dx, dy)]), value: 0 };
    },
    armOf: (terms, u) =>
      terms.reduce((sum, [k, weight]) => sum + (k % 2 ? 1 : -1) * weight * (start[k ^ 1] + u[k ^ 1]), 0),
    curve: (x) => range(bonds + 1).map((k) => ({ at: k / bonds, x: x[2 * (k % count)], y: x[2 * (k % count) + 1] })),
  };
}

/** The factors of x₀, t₀, x₁ and t₁ in the cubic at ξ, and in its first and second derivatives. */
const hermite = (t: number): number[][] => [
  [1 - t * t * (3 - 2 * t), t * (1 - t) ** 2, t * t * (3 - 2 * t), t * t * (t - 1)],
  [6 * t * (t - 1), (1 - t) * (1 - 3 * t), 6 * t * (1 - t), t * (3 * t - 2)],
  [12 * t - 6, 6 * t - 4, 6 - 12 * t, 6 * t - 2],
];

/** The sum of some functions of `count` variables. */
const sumOf = (terms: readonly Differentiable[], weights: readonly number[], count: number): Differentiable =>
  compose(linear(weights), terms, count);

/**
 * W = [bond(a) + angle(γ)]/A, with C = x′² + y′², γ = A (x′y″ − y′x″)/C and a = A √C sinc(γ/2), the chord of an arc. The standard rule
 * has a = A √C and γ = 0.
 */
function densityOf({ bondLength: A, bondEnergy, angleEnergy }: Chain, isExponential: boolean): Differentiable {
  const strain = (last: string): Differentiable =>
    compileFormula(CALLER, `C = x1^2 + y1^2; gamma = on A * (x1 y2 - y1 x2) / C; ${last}`, {
      inputs: ["x1", "y1", "x2", "y2"],
      parameters: { A, on: Number(isExponential) },
      specials: { c1: stumpff(1) },
    });
  return sumOf(
    [compose(bondEnergy, [strain("A * sqrt(C) * c1(gamma^2 / 4)")], 4), compose(angleEnergy, [strain("gamma")], 4)],
    [1 / A, 1 / A],
    4,
  );
}

/** A node has x, y, its direction φ times the element's length h, and s = ds/dξ; so all unknowns are lengths. */
export function elementsOf(chain: Chain, pieces: number, gaussPoints: number, isExponential: boolean): Discretization {
  const { bonds, bondLength, closed } = chain;
  const [count, h] = [closed ? pieces : pieces + 1, (bonds * bondLength) / pieces];
  const unknownsOf = (element: number): number[] => range(8).map((k) => (4 * element + k) % (4 * count));
  // The cubic's x₀, t₀, x₁ and t₁, for x and then y. The tangent t = s (cos φ, sin φ) does not mind that a ring's φ jumps by 2π.
  const inputs = [0, 1].flatMap((end) => ["x", "y", "p", "s"].map((name) => name + end));
  const coefficients = [
    ["x", "cos"],
    ["y", "sin"],
  ].flatMap(([c, turn]) =>
    [0, 1].flatMap((end) =>
      [`${c}${end}`, `s${end} * ${turn}(p${end} / h)`].map((text) =>
        compileFormula(CALLER, text, { inputs, parameters: { h } }),
      ),
    ),
  );
  const component = (c: number, factors: number[], scale: number): Differentiable =>
    linear(range(8).map((k) => (k >> 2 === c ? scale * factors[k % 4] : 0)));
  const [{ nodes, weights }, density] = [gaussRule(gaussPoints), densityOf(chain, isExponential)];
  const points = nodes.map((t) =>
    compose(
      density,
      [1, 2].flatMap((order) => [0, 1].map((c) => component(c, hermite(t)[order], h ** -order))),
      8,
    ),
  );
  const everywhere = (ofCoefficients: Differentiable): Part[] => {
    const energy = compose(ofCoefficients, coefficients, 8);
    return range(pieces).map((element) => ({ unknowns: unknownsOf(element), energy }));
  };
  const speed = closed ? (h * Math.PI) / bonds / Math.sin(Math.PI / bonds) : h;
  return {
    pieces,
    stride: 4,
    start: Float64Array.from(
      range(count).flatMap((node) => [
        ...startAt(chain, node / pieces).map((value, k) => (k === 2 ? h * value : value)),
        speed,
      ]),
    ),
    parts: everywhere(
      sumOf(
        points,
        weights.map((weight) => weight * h),
        8,
      ),
    ),
    moments: [0, 1].map((c) => everywhere(component(c, [1 / 2, 1 / 12, 1 / 2, -1 / 12], h))),
    directionAt: (node) => ({ unknowns: [4 * node + 2], energy: linear([1 / h]) }),
    clampAt: (node) => ({ terms: [[4 * node + 2, 1]], value: 0 }),
    armOf: () => h,
    curve: (x) =>
      range(pieces).flatMap((element) => {
        const own = coefficients.map((coefficient) => coefficient(unknownsOf(element).map((k) => x[k])));
        return linspace(0, 1, 5)
          .slice(element === 0 ? 0 : 1)
          .map((t) => ({
            at: (element + t) / pieces,
            x: component(0, hermite(t)[0], 1)(own),
            y: component(1, hermite(t)[0], 1)(own),
          }));
      }),
  };
}
