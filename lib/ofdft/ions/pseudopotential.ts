// Local pseudopotentials from the user's function or table.
import { checkNumbers, checkPositive, checkText, describeValue } from "../../core/checks.ts";
import { BOHR, HARTREE } from "../../core/constants.ts";
import { checkOptions } from "../../core/options.ts";
import type { Recipe } from "../../core/recipe.ts";
import { localSpline } from "../../numerics/cubic-spline.ts";
import { sphericalTransform } from "../../numerics/spherical-transform.ts";
import { splineThrough } from "../../numerics/spline-through.ts";
import { linspace } from "../../numerics/vectors.ts";
import type { Chart } from "../../present/chart.ts";
import { plot } from "../../present/plot.ts";
import { asResult } from "../../present/result.ts";
import { createTable, type Table } from "../../present/table.ts";
import type { Ion } from "./ion.ts";
import { gaussianPotential, SMEARING, TABLE_SPACING, taper } from "./smeared-ion.ts";

/** A local pseudopotential, for the `pseudopotentials` of `ofdft`. */
export interface Pseudopotential {
  readonly name: string;
  /** The element that its file names, if any. */
  readonly element: string | undefined;
  /** The charge of the ion. */
  readonly valence: number;
  /** The energy of an electron in eV, at a distance in Å. */
  potentialAt(distance: number): number;
  /** `distance` and `potential`. */
  readonly table: Table;
  readonly warnings: string[];
  plot(): Chart;
  /** The call that builds it again, as `sweep` does on its workers. */
  readonly recipe: Recipe;
  /** @internal */
  readonly ion: Ion;
}

/** Give one of `potential`, `formFactor`, and `distances` with `values`. */
export interface PseudopotentialOptions {
  /** The charge Z of the ion. Far from it, the potential must be −14.4 Z/r. */
  valence: number;
  /** V(r), in eV at a distance in Å. */
  potential?(distance: number): number;
  /** V(q) = ∫V(r) exp(−i q·r) d³r, in eV Å³ at a wavenumber above zero in 1/Å. It includes the Coulomb term −4π · 14.4 Z/q². */
  formFactor?(wavenumber: number): number;
  /** A table of V(r), at rising distances in Å and in eV. Beyond it, the potential is Coulomb's. */
  distances?: ArrayLike<number>;
  values?: ArrayLike<number>;
  name?: string;
  element?: string;
}

/** The tables end here, in bohr. */
const LAST_DISTANCE = 20;
const RANGES = [10, 12, 14, 17, LAST_DISTANCE];
/** What the tail that is left out may add to ∫V d³r, in hartree bohr³: about 0.1 meV in a metal. */
const MOST_TAIL = 2e-4;
const DISTANCES = new Float64Array(LAST_DISTANCE / TABLE_SPACING + 1).map((_, k) => k * TABLE_SPACING);

/** V(r) at `DISTANCES`, from V(q) + 4πZ/q² at q = 0, `step`, …. All in atomic units. */
export function potentialOfSpectrum(valence: number, remainders: Float64Array, step: number): Float64Array {
  const last = step * remainders.length;
  const shortRanged = remainders.map((value, k) => {
    const q = k * step;
    // Fading out keeps the end of the table from ringing.
    return k === 0
      ? 0
      : ((value + (4 * Math.PI * valence * Math.expm1(-((q * SMEARING) ** 2) / 2)) / q ** 2) *
          taper((10 * q) / last, 10)) /
          (2 * Math.PI) ** 3;
  });
  return sphericalTransform(shortRanged, step, TABLE_SPACING, DISTANCES.length).map(
    (value, k) => value - valence * gaussianPotential(DISTANCES[k], SMEARING),
  );
}

/** V(r) at `DISTANCES`, from a table in atomic units. */
export function potentialOfTable(
  valence: number,
  distances: readonly number[],
  values: readonly number[],
): Float64Array {
  const spline = splineThrough(distances, values);
  return DISTANCES.map((r) => (r > distances.at(-1)! ? -valence / r : r < distances[0] ? values[0] : spline(r, 0)));
}

function potentialOfFunction(potential: (distance: number) => number): Float64Array {
  const at = (r: number): number => potential(Math.max(r, 1e-9) * BOHR) / HARTREE;
  // Where the potential jumps, its mean around the point keeps its integral right.
  return DISTANCES.map((r) => {
    const [below, here, above] = [-0.5, 0, 0.5].map((offset) => at(r + offset * TABLE_SPACING));
    if (r === 0 || Math.abs(below - 2 * here + above) < 0.01) return here;
    return linspace(-0.4995, 0.4995, 1000).reduce((sum, offset) => sum + at(r + offset * TABLE_SPACING), 0) / 1000;
  });
}

/** @param values V(r) at `DISTANCES`. */
export function pseudopotentialOf(
  name: string,
  element: string | undefined,
  valence: number,
  values: Float64Array,
  fail: (problem: string) => never,
): Pseudopotential {
  const bad = values.findIndex((value) => !(Math.abs(value) < 1e4));
  if (bad >= 0)
    fail(
      `the potential at ${(DISTANCES[bad] * BOHR).toFixed(3)} Å is ${values[bad] * HARTREE} eV. It must be finite, also at zero; for a bare nucleus, use "all-electron".`,
    );
  const seen = -values[800] * DISTANCES[800];
  const tailBeyond = (range: number): number =>
    DISTANCES.reduce(
      (sum, r, k) =>
        sum + (taper(r, LAST_DISTANCE) - taper(r, range)) * 4 * Math.PI * r * (r * values[k] + valence) * TABLE_SPACING,
      0,
    );
  if (Math.abs(seen / valence - 1) > 0.02 || Math.abs(tailBeyond(RANGES.at(-2)!)) > 1)
    fail(
      `beyond 4 Å the potential must be that of the charge ${valence}, but there it is that of ${Number(seen.toPrecision(5))}. Check the valence, the sign and the units.`,
    );
  const [range, spline] = [
    RANGES.find((own) => Math.abs(tailBeyond(own)) < MOST_TAIL)!,
    localSpline(0, TABLE_SPACING, values),
  ];
  const ion = { name, valence, range, potentialAt: (r: number) => (r < range ? spline.value(r) : -valence / r) };
  const potentialAt = (distance: number): number => HARTREE * ion.potentialAt(distance / BOHR);
  const distance = linspace(0, 3.5, 176);
  const jump = values.findIndex((value, k) => Math.abs(values[k - 1] - 2 * value + values[k + 1]) > 0.1);
  const pseudopotential: Pseudopotential = {
    ...{ name, element, valence, potentialAt, ion },
    warnings:
      jump < 0
        ? []
        : [
            `The potential jumps at ${(DISTANCES[jump] * BOHR).toFixed(2)} Å. That needs very fine and slow grids: smooth it, or ask for less accuracy.`,
          ],
    table: createTable(
      { distance, potential: distance.map(potentialAt) },
      { units: { distance: "Å", potential: "eV" } },
    ),
    plot: () => plot(pseudopotential.table, { x: "distance", y: "potential", title: name }),
    recipe: {
      make: "customPseudopotential",
      args: [
        {
          name,
          element,
          valence,
          distances: DISTANCES.map((r) => r * BOHR),
          values: values.map((value) => value * HARTREE),
        },
      ],
    },
  };
  return asResult(pseudopotential, () => ({
    title: `Local pseudopotential ${name}`,
    facts: [{ label: "valence", value: valence }],
    chart: pseudopotential.plot(),
  }));
}

/**
 * A local pseudopotential of your own, from V(r) or V(q).
 *
 * @example
 * const sodium = customPseudopotential({ valence: 1, potential: (r) => (-14.3996 * (1 - Math.exp(-((r / 0.9) ** 4)))) / r });
 * ofdft({ pseudopotentials: { Na: sodium } });
 */
export function customPseudopotential(options: PseudopotentialOptions): Pseudopotential {
  const caller = "customPseudopotential";
  checkOptions(caller, options, ["valence", "potential", "formFactor", "distances", "values", "name", "element"]);
  const { potential, formFactor, distances } = options;
  const [valence, name] = [
    checkPositive(caller, "valence", options.valence),
    checkText(caller, "name", options.name ?? "custom"),
  ];
  const fail = (problem: string): never => {
    throw new RangeError(`${caller}: ${problem}`);
  };
  if ([potential, formFactor, distances].filter((given) => given !== undefined).length !== 1)
    fail("give one of potential, formFactor, and distances with values.");
  if (!distances && typeof (potential ?? formFactor) !== "function")
    fail(`expected a function, but got ${describeValue(potential ?? formFactor)}.`);
  let values: Float64Array;
  if (potential) values = potentialOfFunction(potential);
  else if (formFactor) {
    const step = 0.04;
    const remainders = new Float64Array(2500).map(
      (_, k) => k && formFactor((k * step) / BOHR) / HARTREE / BOHR ** 3 + (4 * Math.PI * valence) / (k * step) ** 2,
    );
    values = potentialOfSpectrum(valence, remainders, step);
  } else {
    const radii = Array.from(checkNumbers(caller, "distances", distances), (r) => r / BOHR);
    if (radii.length < 4 || radii.some((r, k) => r <= radii[k - 1]))
      fail("distances must be at least four rising numbers.");
    values = potentialOfTable(
      valence,
      radii,
      Array.from(checkNumbers(caller, "values", options.values, radii.length), (value) => value / HARTREE),
    );
  }
  return pseudopotentialOf(name, options.element, valence, values, fail);
}
