import { checkFinite, checkPositive } from "../core/checks.ts";
import { checkChoice, checkOptions, type Choice } from "../core/options.ts";
import type { PairModel } from "../model/pair-model.ts";
import { pass } from "./engine/engine.ts";
import {
  ANY_PAIR,
  pairModel,
  parametersByPair,
  TAPER_START,
  truncationOf,
  type Bond,
  type CutoffOptions,
} from "./pair-model.ts";

interface Well {
  /** The depth of the well, in eV. */
  epsilon: number;
  /** The distance at which the energy crosses zero, in Å. */
  sigma: number;
}

export interface LennardJonesParameters extends Partial<Well>, CutoffOptions {
  /** Parameters by element, in place of `epsilon` and `sigma`: `{ Ar: { epsilon, sigma }, Kr: … }`. */
  elements?: Readonly<Record<string, Well>>;
  /** How unlike elements get theirs. ε is the geometric mean; σ is the arithmetic one (default) or the geometric one. */
  mixing?: Choice<"lorentz-berthelot" | "geometric">;
  /** Parameters for pairs, which override the mixing: `{ "Ar-Kr": { epsilon, sigma, cutoff? } }`. */
  pairs?: Readonly<Record<string, Well & { cutoff?: number }>>;
}

const PASSES = [pass("lennardJones")];

function bondOf(caller: string, parameters: Well & { cutoff?: number }, mayVanish: boolean): Bond & Well {
  checkOptions(caller, parameters, ["epsilon", "sigma", "cutoff"]);
  const epsilon = (mayVanish && parameters.epsilon === 0 ? checkFinite : checkPositive)(
    caller,
    "epsilon",
    parameters.epsilon,
  );
  const sigma = checkPositive(caller, "sigma", parameters.sigma);
  /** 4ε (a x¹² − b x⁶), with x = σ/r. */
  const powers = (r: number, a: number, b: number): number => {
    const second = (sigma * sigma) / (r * r);
    const sixth = second * second * second;
    return 4 * epsilon * sixth * (a * sixth - b);
  };
  const pair = {
    energy: (r: number) => powers(r, 1, 1),
    slope: (r: number) => -powers(r, 12, 6) / r,
    curvature: (r: number) => powers(r, 156, 42) / (r * r),
  };
  const cutoff = checkPositive(caller, "cutoff", parameters.cutoff ?? 4 * sigma);
  if (cutoff < sigma)
    throw new RangeError(
      `${caller}: the cutoff is in Å, and ${cutoff} lies within σ = ${sigma}. Did you mean ${cutoff} * sigma?`,
    );
  return { epsilon, sigma, pair, cutoff };
}

function mixedPairs({
  elements = {},
  mixing = "lorentz-berthelot",
  pairs = {},
}: LennardJonesParameters): Record<string, Well> {
  const isGeometric = checkChoice("lennardJones", "mixing", mixing, ["lorentz-berthelot", "geometric"]) === "geometric";
  const wells = Object.entries(elements).map(([element, well]) => ({
    element,
    ...bondOf(`lennardJones: ${element}`, well, true),
  }));
  const mixed = wells.flatMap((a, k) =>
    wells
      .slice(k)
      .filter((b) => !(`${b.element}-${a.element}` in pairs))
      .map((b) => {
        const sigma = isGeometric ? Math.sqrt(a.sigma * b.sigma) : (a.sigma + b.sigma) / 2;
        return [`${a.element}-${b.element}`, { epsilon: Math.sqrt(a.epsilon * b.epsilon), sigma }];
      }),
  );
  return { ...Object.fromEntries(mixed), ...pairs };
}

/**
 * The Lennard-Jones potential, φ(r) = 4ε [(σ/r)¹² − (σ/r)⁶], with each bond counted once
 * (Jones, 1924, Proc. R. Soc. A 106, 463). The cutoff is 4σ unless you give one.
 *
 * @example
 * const argon = lennardJones({ epsilon: 0.0104, sigma: 3.4 });
 */
export function lennardJones(parameters: LennardJonesParameters): PairModel {
  checkOptions("lennardJones", parameters, ["epsilon", "sigma", "cutoff", "truncation", "elements", "mixing", "pairs"]);
  const { elements, mixing, ...rest } = parameters;
  const isMixture = [elements, mixing, parameters.pairs].some((part) => part !== undefined);
  const truncation = truncationOf("lennardJones", parameters);
  const sets = parametersByPair<Well>(
    "lennardJones",
    isMixture ? { ...rest, pairs: mixedPairs(parameters) } : (rest as Well),
  );
  const bonds = new Map<string, Bond & Well>();
  for (const [key, set] of sets)
    bonds.set(key, bondOf(isMixture ? `lennardJones: ${key}` : "lennardJones", set, isMixture));
  const sole = bonds.get(ANY_PAIR);
  const brief = (value: number): number => Number(value.toPrecision(5));
  const name = `Lennard-Jones (${sole ? `ε = ${brief(sole.epsilon)} eV, σ = ${brief(sole.sigma)} Å` : [...bonds.keys()].join(", ")})`;
  const args = [sole ? { ...sets.get(ANY_PAIR), truncation } : { pairs: Object.fromEntries(sets), truncation }];
  return pairModel(name, { make: "lennardJones", args }, bonds, truncation, (used) => {
    const rows = used.flatMap(({ epsilon, sigma, cutoff, pair }) => {
      const taper = truncation === "smooth" ? [TAPER_START * cutoff, 1 / ((1 - TAPER_START) * cutoff)] : [0, 0];
      return [
        4 * epsilon * sigma ** 12,
        4 * epsilon * sigma ** 6,
        truncation === "shifted" ? pair.energy(cutoff) : 0,
        cutoff ** 2,
        ...taper,
        0,
        0,
      ];
    });
    return { passes: PASSES, parameters: new Float64Array(rows) };
  });
}
