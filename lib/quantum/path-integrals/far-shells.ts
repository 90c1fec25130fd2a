// Beyond the cutoff a crystal has shells of neighbors, where the tail has a uniform density.
import { GPA_PER_EV_PER_A3 } from "../../core/constants.ts";
import type { PairFunction, PairModel } from "../../model/pair-model.ts";
import { gaussRule } from "../../numerics/gauss.ts";
import { VOIGT_PAIRS } from "../../numerics/matrix3.ts";
import { forEachPair } from "../../structure/find-pairs.ts";
import type { Structure } from "../../structure/structure.ts";
import { sharesOf, spacingOf } from "../sampling/path-problem.ts";

/** In eV an atom, and in GPa. */
export interface FarShells {
  readonly energy: number;
  readonly stress: readonly number[];
}

export const NO_SHELLS: FarShells = { energy: 0, stress: [0, 0, 0, 0, 0, 0] };

/** In (V/N)^⅓: the distance over which the shells fade into a uniform density, and the width past which there are none. */
const [FADE, WIDEST] = [2, 0.5];
/** A shell ends this many of its widths from its middle. */
const REACH = 4.5;

/**
 * What the pairs beyond the cutoff add, less the uniform tail. Each lies about the distance of its sites as a Gaussian of the
 * variance ⅔⟨u²⟩. Without this, a sharp shell that a strain carries across the cutoff changes an elastic constant by a tenth.
 */
export function farShells(structure: Structure, model: PairModel, cutoff: number, meanSquare: number): FarShells {
  const [{ species, data, atomCount, volume }, spacing] = [structure, spacingOf(structure)];
  const [width, end] = [Math.max(Math.sqrt((2 * meanSquare) / 3), 1e-4 * spacing), cutoff + FADE * spacing];
  if (width > WIDEST * spacing) return NO_SHELLS;
  const { nodes, weights } = gaussRule(24);
  /** Of V and of r V′, over the part of a range that lies in the fade. */
  const integrals = (pair: PairFunction, from: number, to: number, density: (r: number) => number): number[] => {
    const [low, high, sums] = [Math.max(from, cutoff), Math.min(to, end), [0, 0]];
    for (let k = 0; low < high && k < nodes.length; k++) {
      const r = low + (high - low) * nodes[k];
      const x = (end - r) / (end - cutoff);
      const weight = (high - low) * weights[k] * x ** 3 * (10 - 15 * x + 6 * x * x) * density(r);
      sums[0] += weight * pair.energy(r);
      sums[1] += weight * r * pair.slope(r);
    }
    return sums;
  };

  let energy = 0;
  const [virial, known] = [[0, 0, 0, 0, 0, 0], new Map<string, number[]>()];
  forEachPair(data, data.pbc, end + REACH * width, (i, j, ...apart) => {
    const middle = Math.hypot(...apart);
    const key = `${species[i]} ${species[j]} ${Math.round((1000 * middle) / width)}`;
    if (!known.has(key)) {
      const shell = (r: number): number =>
        (r * Math.exp(-(((r - middle) / width) ** 2) / 2)) / (middle * width * Math.sqrt(2 * Math.PI));
      const pair = model.pairFunction(species[i], species[j]);
      known.set(key, integrals(pair, middle - REACH * width, middle + REACH * width, shell));
    }
    const [own, pull] = known.get(key)!;
    energy += own;
    VOIGT_PAIRS.forEach(([a, b], k) => (virial[k] += (pull * apart[a] * apart[b]) / middle ** 2));
  });
  const shares = sharesOf(structure);
  for (const [a, first] of shares)
    for (const [b, second] of shares) {
      const uniform = (r: number): number => (2 * Math.PI * r * r * first * second * atomCount ** 2) / volume;
      const [own, pull] = integrals(model.pairFunction(a, b), cutoff, end, uniform);
      energy -= own;
      for (let k = 0; k < 3; k++) virial[k] -= pull / 3;
    }
  return { energy: energy / atomCount, stress: virial.map((sum) => (GPA_PER_EV_PER_A3 * sum) / volume) };
}
