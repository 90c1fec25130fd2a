// An even ball of charge within a larger ball, in closed form. In hartree and bohr.
import { difference, exponential, product, quotient, sum, type Complex } from "../../../numerics/complex.ts";
import { ballVolume } from "../defect.ts";
import type { Constants } from "../medium.ts";
import { checkDecay, decayConstantsOf, regimeOf } from "../screening.ts";

export interface BallSolution {
  /** ½∫b φ in infinite space, and what the wall adds. Apart, the small one keeps its digits. */
  readonly infinite: number;
  readonly wall: number;
  fieldsAt(r: number): [root: number, potential: number];
}

/** Double poles are parted by raising γ by this share, which changes the result by as little. */
const PARTING = 1e-9;

/** (x cosh x − sinh x) e^(−x)/x³. */
function moment(x: Complex): Complex {
  const squared = product(x, x);
  if (Math.hypot(...x) < 0.1)
    return product(
      exponential(product(-1, x)),
      [1 / 3991680, 1 / 45360, 1 / 840, 1 / 30, 1 / 3].reduce<Complex>(
        (value, own) => sum(product(value, squared), own),
        [0, 0],
      ),
    );
  return quotient(sum(x, -1, product(sum(x, 1), exponential(product(-2, x)))), product(2, squared, x));
}

/** 2 sinh(kr) e^(−kR)/r, which cannot overflow within R. */
const rising = (k: Complex, r: number, R: number): Complex =>
  quotient(difference(exponential(product(k, r - R)), exponential(product(k, -r - R))), r);

/**
 * Each decay constant k gives the Yukawa field h of the charge, and a rising field g that the wall sends back. At the wall, u = 0,
 * and φ′ = 0 since the ball is neutral.
 */
export function solveBall(caller: string, given: Constants, charge: number, r0: number, R: number): BallSolution {
  const constants =
    regimeOf(checkDecay(caller, given)) === "critical" ? { ...given, gamma: given.gamma * (1 + PARTING) } : given;
  const [{ alpha, lambda }, decays, density] = [constants, decayConstantsOf(constants), charge / ballVolume(r0)];
  const squares = decays.map((k) => product(k, k));
  const amplitude = quotient((-8 * Math.PI * alpha * density) / lambda, difference(squares[1], squares[0]));
  const modes = decays.map((k, j) => ({
    k,
    share: product(amplitude, j === 0 ? 1 : -1),
    /** φ over u. */
    ratio: product(squares[1 - j], -lambda / (2 * alpha)),
    m: product(r0 ** 3, moment(product(k, r0))),
  }));
  type Mode = (typeof modes)[number];
  const yukawa = ({ k, m }: Mode, r: number): Complex =>
    r >= r0
      ? product(m, exponential(product(k, r0 - r)), 1 / r)
      : quotient(
          difference(1, quotient(product(sum(1, product(k, r0)), rising(k, r, r0)), product(2, k))),
          product(k, k),
        );

  let echoes: Complex[] = [];
  if (R < Infinity) {
    const value = sum(...modes.map((mode) => product(mode.share, yukawa(mode, R))));
    const slope = sum(...modes.map((mode) => product(-1, mode.share, mode.ratio, yukawa(mode, R), sum(mode.k, 1 / R))));
    const values = modes.map(({ k }) => rising(k, R, R));
    const slopes = modes.map(({ k, ratio }, j) =>
      product(ratio, 1 / R, difference(product(k, sum(1, exponential(product(k, -2 * R)))), values[j])),
    );
    const determinant = difference(product(values[0], slopes[1]), product(values[1], slopes[0]));
    echoes = [
      difference(product(values[1], slope), product(value, slopes[1])),
      difference(product(value, slopes[0]), product(values[0], slope)),
    ].map((own) => quotient(own, determinant));
  }
  const overBall = (terms: Complex[]): number => 2 * Math.PI * density * sum(...terms)[0];
  return {
    infinite: overBall(
      modes.map(({ k, m, share, ratio }) =>
        product(share, ratio, quotient(difference(r0 ** 3 / 3, product(sum(1, product(k, r0)), m)), product(k, k))),
      ),
    ),
    wall: overBall(
      echoes.map((echo, j) =>
        product(2, echo, modes[j].ratio, modes[j].m, modes[j].k, exponential(product(modes[j].k, r0 - R))),
      ),
    ),
    fieldsAt(distance) {
      const r = Math.max(distance, 1e-6 * r0);
      const roots = modes.map((mode, j) =>
        sum(product(mode.share, yukawa(mode, r)), echoes[j] ? product(echoes[j], rising(mode.k, r, R)) : 0),
      );
      return [sum(...roots)[0], sum(...roots.map((root, j) => product(root, modes[j].ratio)))[0]];
    },
  };
}
