// How finely each axis is divided for a given accuracy. Lengths are in bohr.
import { cuspLength, type Ion } from "../ions/ion.ts";
import { USUAL_WAVENUMBER } from "../ions/smeared-ion.ts";
import type { Element, Ends } from "./element-axis.ts";
import { elementsAround, type Mark, type Pattern } from "./nuclear-mesh.ts";

export interface Resolution {
  /** The accuracy that is asked for, over the default one. */
  readonly looseness: number;
  /** The wavenumber up to which the hardest pseudopotential matters; zero if there is none. */
  readonly wavenumber: number;
  readonly hasNuclei: boolean;
  /** The largest charge of a bare nucleus; zero if there is none. */
  readonly heaviest: number;
  /** For a net charge, whose multipoles the walls must not feel, and for a density with a long tail. */
  readonly needsFarWalls: boolean;
  readonly willMove: boolean;
}

const ORDER = 8;
const NUCLEAR_ORDER = 6;
/** The graded elements err by a fixed share of an atom's energy, so a nucleus with more charge needs a higher order. */
const HEAVY_NUCLEUS = 36;
/** Measured against the radial solver, from carbon to iron and for λ from 1/5 to 1. */
const CUSP_ERROR = 3e-4;
/** In hartree, at the default accuracy. */
const MOST_CUSP_ERROR = 1.2e-3;
const ELEMENT_SIZE = 2.7;
/** For periodic axes and moving atoms, where energies are differenced. */
const FINE_ELEMENT_SIZE = 2.2;
const NUCLEAR_ELEMENT_SIZE = 1.6;
const FOURIER_SPACING = 0.45;
/** The error of a grid goes about as this power of its spacing. */
const ERROR_ORDER = 10;
/** How far the full-order elements reach beyond the outermost atoms, and how much of that the atoms may use up. */
export const MARGIN = 4;
export const LEAST_MARGIN = 2.8;
/** Where the elements of the vacuum end, beyond the margin. */
const VACUUM_ENDS = [0, 3, 8, 20];
const FAR_VACUUM_ENDS = [...VACUUM_ENDS, 80];
const VACUUM_ORDER = 5;

const scaleOf = ({ looseness, wavenumber }: Resolution): number =>
  Math.min(
    looseness ** (1 / ERROR_ORDER),
    (Math.max(1, looseness ** (1 / ERROR_ORDER)) * USUAL_WAVENUMBER) / wavenumber,
  );

/** An odd number of nodes. */
export const fourierSize = (period: number, resolution: Resolution): number =>
  2 * Math.ceil((period / (FOURIER_SPACING * scaleOf(resolution)) - 1) / 2) + 1;

/**
 * The first element at a nucleus. An element of the size h misses the cusp of the length c by `CUSP_ERROR` Z ρ(0) h³/c.
 * @param peakDensity ρ(0) of the free atom.
 */
export function innermostSize(ion: Ion, lambda: number, peakDensity: number, { looseness }: Resolution): number {
  const cusp = cuspLength(ion, lambda);
  return Math.min(
    cusp * Math.min(3, Math.sqrt(looseness) * Math.min(1.5, (10 / ion.valence) * Math.sqrt(5 * lambda))),
    Math.cbrt((looseness * MOST_CUSP_ERROR * cusp) / (CUSP_ERROR * ion.valence * peakDensity)),
  );
}

function evenElements(length: number, size: number): Element[] {
  const count = Math.ceil(length / size - 1e-9);
  return Array.from({ length: count }, (_, k) => ({
    start: (k * length) / count,
    end: ((k + 1) * length) / count,
    order: ORDER,
  }));
}

const mirrored = (elements: Element[]): Element[] =>
  elements.map(({ start, end, order }) => ({ start: -end, end: -start, order })).reverse();

/**
 * The elements of one axis. Without nuclei, those with and without a mirror are the same where they overlap.
 * @param length The period, or how far the full-order elements reach from the center.
 */
export function elementsOf(
  ends: Ends,
  length: number,
  marks: readonly Mark[],
  resolution: Resolution,
  pattern: Pattern,
  name: string,
): Element[] {
  const { looseness, wavenumber, hasNuclei, heaviest, needsFarWalls, willMove } = resolution;
  const size = scaleOf(resolution) * (ends === "periodic" || willMove ? FINE_ELEMENT_SIZE : ELEMENT_SIZE);
  const nuclear = {
    order: Math.max(4, NUCLEAR_ORDER + Math.ceil(-Math.log10(looseness) - 1e-9)) + Number(heaviest > HEAVY_NUCLEUS),
    largest: NUCLEAR_ELEMENT_SIZE * Math.min(1, USUAL_WAVENUMBER / wavenumber),
  };
  if (ends === "periodic")
    return hasNuclei
      ? elementsAround(marks, marks[0].at, marks[0].at + length, true, nuclear, pattern, name)
      : evenElements(length, size);
  const stops = needsFarWalls ? FAR_VACUUM_ENDS : VACUUM_ENDS;
  const order = Math.round(VACUUM_ORDER / Math.min(1, looseness ** (1 / ERROR_ORDER))) + Number(hasNuclei);
  const vacuum = stops.slice(1).map((stop, k) => ({ start: length + stops[k], end: length + stop, order }));
  const start = ends === "mirror" ? 0 : -length;
  const half = hasNuclei ? [] : evenElements(length, size);
  const inner = hasNuclei
    ? elementsAround(
        marks.filter(({ at }) => at >= start),
        start,
        length,
        false,
        nuclear,
        pattern,
        name,
      )
    : ends === "mirror"
      ? half
      : [...mirrored(half), ...half];
  return [...(ends === "mirror" ? [] : mirrored(vacuum)), ...inner, ...vacuum];
}
