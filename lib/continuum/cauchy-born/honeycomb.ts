// The flat sheet of a potential.
import { describeValue } from "../../core/checks.ts";
import { evaluate } from "../../model/evaluate.ts";
import type { Model } from "../../model/model.ts";
import { bondPairs } from "../../model/site-model.ts";
import { bisect } from "../../numerics/bisect.ts";
import type { Differentiable } from "../../numerics/expression.ts";
import { linspace } from "../../numerics/vectors.ts";
import { monolayer } from "../../structure/build/monolayer.ts";
import { compose } from "./compose.ts";

export interface Honeycomb {
  /** Of the two sublattices. */
  readonly elements: readonly [string, string];
  /** In Å, Å² and eV. */
  readonly bond: number;
  readonly areaPerAtom: number;
  readonly energyPerAtom: number;
  /** The mean energy of the two atoms, from the products of three bonds. */
  readonly site: Differentiable;
  /** The bond length at which the potential's own cutoff begins. */
  readonly reach: number;
  /** For every tube of it. */
  readonly tubeWarnings: readonly string[];
}

export const PAIRS = bondPairs(3);

/** Of the three bonds on the material's axes, in the order AB, AC and AD of Walchshofer's thesis. */
export const BOND_DIRECTIONS: readonly (readonly number[])[] = [
  [-0.5, Math.sqrt(0.75)],
  [1, 0],
  [-0.5, -Math.sqrt(0.75)],
];

function elementsOf(caller: string, { name, sites }: Model, given: unknown): [string, string] {
  const covered = sites!.elements;
  const list = given ?? (covered.length > 2 && covered.includes("C") ? ["C"] : covered);
  if (Array.isArray(list) && [1, 2].includes(list.length) && list.every((element) => covered.includes(element)))
    return [list[0], list.at(-1)];
  throw new RangeError(
    `${caller}: elements must list one or two of ${covered.join(", ")}, which ${name} covers, but got ${describeValue(given)}.`,
  );
}

const half: Differentiable = (x, gradient, hessian) => (gradient?.fill(0.5), hessian?.fill(0), (x[0] + x[1]) / 2);

export function honeycombOf(caller: string, model: Model, given: unknown): Honeycomb {
  if (!model.sites)
    throw new TypeError(
      `${caller}: ${model.name} does not give an atom's energy from its three bonds. Use a potential of Tersoff's or Stillinger and Weber's form, such as "brenner-1990-2" or "tersoff-bn"; shell.calibrate takes any other.`,
    );
  const elements = elementsOf(caller, model, given);
  const sites = [...new Set(elements)].map((own, k) => model.sites!.site(own, new Array(3).fill(elements[1 - k])));
  const energies = sites.map(({ energy }) => energy);
  const site = sites.length === 1 ? energies[0] : compose(half, energies, PAIRS.length);
  const reach = Math.min(...sites.map((own) => own.reach));

  const [flat, slopes] = [PAIRS.map(([i, j]) => (i === j ? 1 : -0.5)), new Float64Array(PAIRS.length)];
  const energyAt = (bond: number): number =>
    site(
      flat.map((cosine) => cosine * bond * bond),
      slopes,
    );
  const slopeAt = (bond: number): number => (
    energyAt(bond),
    flat.reduce((sum, cosine, k) => sum + cosine * slopes[k], 0)
  );
  const lengths = linspace(0.3 * reach, 0.99 * reach, 40);
  const past = lengths.findIndex((length) => slopeAt(length) > 0);
  const formula = [...new Set(elements)].join("");
  if (past < 1) throw new RangeError(`${caller}: ${model.name} has no stable honeycomb of ${formula}.`);
  const bond = bisect(slopeAt, lengths[past - 1], lengths[past]);
  const energyPerAtom = energyAt(bond);
  if (Math.abs(evaluate(monolayer(formula, { a: Math.sqrt(3) * bond }), model).energy / 2 - energyPerAtom) > 1e-6)
    throw new RangeError(
      `${caller}: in a honeycomb of ${formula}, ${model.name} reaches beyond the three nearest neighbors.`,
    );
  // On a curved sheet, the sublattice whose angles give way more easily moves outward.
  const angleSlopes = energies.map(
    (energy) => (
      energy(
        flat.map((cosine) => cosine * bond * bond),
        slopes,
      ),
      slopes[1]
    ),
  );
  const tubeWarnings =
    Math.abs(angleSlopes[0] - angleSlopes.at(-1)!) > 1e-9
      ? [
          `${model.name} treats ${elements.join(" and ")} differently, so in a tube they would lie on two radii. The rule keeps them on one, and its energy is too high.`,
        ]
      : [];
  return {
    elements,
    bond,
    areaPerAtom: (3 * Math.sqrt(3) * bond * bond) / 4,
    energyPerAtom,
    site,
    reach,
    tubeWarnings,
  };
}
