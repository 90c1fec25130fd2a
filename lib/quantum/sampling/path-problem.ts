// From a user's crystal and options to the problem that the kernel samples.
import { checkBoolean, checkInteger, checkPositive } from "../../core/checks.ts";
import { BOLTZMANN, GPA_PER_EV_PER_A3, HBAR_SQUARED } from "../../core/constants.ts";
import { checkChoice, type Choice } from "../../core/options.ts";
import type { Model } from "../../model/model.ts";
import type { PairModel } from "../../model/pair-model.ts";
import { gaussRule } from "../../numerics/gauss.ts";
import { forEachPair } from "../../structure/find-pairs.ts";
import { massesOf } from "../../structure/masses.ts";
import { checkOrdered } from "../../structure/occupancy.ts";
import { checkStructure, type Structure } from "../../structure/structure.ts";
import { ACTIONS, checkPairModel, curvesOf, MOST_SLICES, type Species } from "../action/pair-action.ts";
import type { PathProblem } from "./paths.ts";

/** What is sampled. */
export interface PathOptions {
  /** In K. */
  temperature: number;
  /**
   * The beads of each path; the time step is 1/(slices · kT), and 1 is classical. By default a free step stays under a quarter of
   * (V/N)^⅓, and the time step under a third of 1/(ħω) at the Einstein frequency; the primitive action gets eight times as many.
   */
  slices?: number;
  /** `"pair"` (default): the exact action of each two atoms. `"primitive"`: τV, which needs many more slices. */
  action?: Choice<(typeof ACTIONS)[number]>;
  /** In Å. Within it, the model's pair function counts whole, with no shift or taper. Default: 2.5 (V/N)^⅓. */
  cutoff?: number;
  /** Whether energy and stress include the pairs beyond the cutoff. Default true. */
  tail?: boolean;
}

export const PATH_OPTIONS = ["temperature", "slices", "action", "cutoff", "tail"] as const;

export interface PathSettings extends Required<PathOptions> {
  action: (typeof ACTIONS)[number];
}

/** What lies beyond the cutoff adds this `energy` in eV an atom, and this `pressure` in GPa. */
export interface Tail {
  readonly energy: number;
  readonly pressure: number;
}

const [MOST_SPECIES, MOST_BEADS, MOST_RANGE] = [6, 1e7, 12];

/** Sites must be this many times farther apart than the core of their action. */
const CLEARANCE = 1.1;

export const spacingOf = ({ volume, atomCount }: Structure): number => Math.cbrt(volume / atomCount);

function speciesOf(caller: string, structure: Structure): { species: Species[]; kinds: number[] } {
  const [masses, species] = [massesOf(caller, structure), [] as Species[]];
  const kinds = structure.species.map((element, atom) => {
    const known = species.findIndex((one) => one.element === element && one.mass === masses[atom]);
    if (known < 0 && species.length === MOST_SPECIES)
      throw new RangeError(`${caller}: the atoms have more than ${MOST_SPECIES} different elements and masses.`);
    return known < 0 ? species.push({ element, mass: masses[atom] }) - 1 : known;
  });
  return { species, kinds };
}

function slicesFor(caller: string, structure: Structure, model: PairModel, temperature: number): number {
  const { species, data, atomCount } = structure;
  const [masses, spacing] = [massesOf(caller, structure), spacingOf(structure)];
  let squaredFrequency = 0;
  forEachPair(data, data.pbc, 1.5 * spacing, (i, j, x, y, z) => {
    const [pair, r] = [model.pairFunction(species[i], species[j]), Math.hypot(x, y, z)];
    squaredFrequency +=
      ((pair.curvature(r) + (2 * pair.slope(r)) / r) * (1 / masses[i] + 1 / masses[j])) / (3 * atomCount);
  });
  const free = (2 * HBAR_SQUARED) / (masses.reduce((a, b) => Math.min(a, b)) * (0.243 * spacing) ** 2);
  const bound = 3 * Math.sqrt(HBAR_SQUARED * Math.max(0, squaredFrequency || 0));
  return Math.ceil(Math.max(free, bound) / (BOLTZMANN * temperature));
}

/** Throws unless it is a periodic, ordered crystal, whose every pair the model knows. */
export function checkCrystal(caller: string, structure: Structure, model: Model): asserts model is PairModel {
  checkStructure(caller, structure);
  checkPairModel(caller, model);
  checkOrdered(caller, structure);
  if (structure.pbc.includes(false) || structure.atomCount < 2)
    throw new RangeError(
      `${caller}: ${structure.formula} must be periodic in all three directions, and have at least two atoms. Repeat a crystal to about a hundred.`,
    );
  const { species } = speciesOf(caller, structure);
  for (const a of species) for (const b of species) model.pairFunction(a.element, b.element);
}

/** Checks the crystal, the model and the options, and fills in the defaults. */
export function pathSettings(caller: string, structure: Structure, model: Model, options: PathOptions): PathSettings {
  checkCrystal(caller, structure, model);
  const temperature = checkPositive(caller, "temperature", options.temperature);
  const action = checkChoice(caller, "action", options.action ?? "pair", ACTIONS);
  const wanted = options.slices ?? slicesFor(caller, structure, model, temperature) * (action === "pair" ? 1 : 8);
  const slices = checkInteger(caller, `slices (at ${temperature} K)`, wanted, 1, MOST_SLICES);
  checkInteger(caller, "atoms × slices", structure.atomCount * slices, 2, MOST_BEADS);
  const cutoff = checkPositive(caller, "cutoff", options.cutoff ?? 2.5 * spacingOf(structure));
  if (cutoff > MOST_RANGE * spacingOf(structure))
    throw new RangeError(`${caller}: cutoff must be at most ${MOST_RANGE} spacings of the atoms, but got ${cutoff} Å.`);
  return { temperature, slices, action, cutoff, tail: checkBoolean(caller, "tail", options.tail ?? true) };
}

/** Each element's share of the atoms. */
export function sharesOf({ species, atomCount }: Structure): Map<string, number> {
  const shares = new Map<string, number>();
  for (const element of species) shares.set(element, (shares.get(element) ?? 0) + 1 / atomCount);
  return shares;
}

/** 2πn ∫ r²V dr and −(2π/3) n² ∫ r³V′ dr from the cutoff on, with V the mean over all pairs. */
export function tailOf(caller: string, structure: Structure, model: PairModel, { cutoff, tail }: PathSettings): Tail {
  if (!tail) return { energy: 0, pressure: 0 };
  const shares = sharesOf(structure);
  const mean = (r: number): number =>
    [...shares]
      .flatMap(([a, x]) => [...shares].map(([b, y]) => x * y * model.pairFunction(a, b).energy(r)))
      .reduce((a, b) => a + b);
  if (
    !(
      Math.abs(mean(100 * cutoff)) * 100 ** 3.5 <=
      Math.max(Math.abs(mean(cutoff)), Math.abs(mean(2 * cutoff)) * 2 ** 3.5)
    )
  )
    throw new RangeError(
      `${caller}: ${model.name} falls off too slowly for a tail beyond the cutoff. Give tail: false.`,
    );
  const { nodes, weights } = gaussRule(40);
  const integral = cutoff ** 3 * nodes.reduce((sum, x, k) => sum + (weights[k] * mean(cutoff / x)) / x ** 4, 0);
  const density = structure.atomCount / structure.volume;
  return {
    energy: 2 * Math.PI * density * integral,
    pressure: GPA_PER_EV_PER_A3 * 2 * Math.PI * density ** 2 * (integral + (cutoff ** 3 * mean(cutoff)) / 3),
  };
}

export function pathProblem(
  caller: string,
  structure: Structure,
  model: PairModel,
  settings: PathSettings,
): PathProblem {
  const { temperature, slices, action, cutoff } = settings;
  const { species, kinds } = speciesOf(caller, structure);
  const timeStep = 1 / (slices * BOLTZMANN * temperature);
  const curves = species.map((a) => species.map((b) => curvesOf(caller, model, [a, b], { timeStep, cutoff, action })));
  forEachPair(structure.data, structure.pbc, 1.5 * spacingOf(structure), (i, j, x, y, z) => {
    if (Math.hypot(x, y, z) < CLEARANCE * curves[kinds[i]][kinds[j]].core)
      throw new RangeError(
        `${caller}: atoms ${i} and ${j} are ${Math.hypot(x, y, z).toFixed(2)} Å apart, at the hard core of the action. Check the structure, or use more slices.`,
      );
  });
  return {
    ...{ structure, slices, cutoff, kinds, curves },
    spreads: species.map(({ mass }) => Math.sqrt((HBAR_SQUARED * timeStep) / mass)),
  };
}
