import { checkNumbers, checkPositive } from "../core/checks.ts";
import { ELECTRON_KINETIC, PLANCK } from "../core/constants.ts";
import { checkOptions, type Choice } from "../core/options.ts";
import { linearSolver, powersOf } from "../numerics/linear-fit.ts";
import { invert3, multiplyRows } from "../numerics/matrix3.ts";
import { linspace, vec } from "../numerics/vectors.ts";
import type { Chart } from "../present/chart.ts";
import { layer, plot } from "../present/plot.ts";
import { asResult } from "../present/result.ts";
import { createTable, type Table } from "../present/table.ts";
import { reciprocalOf } from "../structure/reciprocal/zone.ts";
import { indicesOf } from "./band-path.ts";
import { named } from "./bands-view.ts";
import { checkBand, checkBands, checkSpin, pointOf, structureOf, type BandsData } from "./bands.ts";
import { filledCount } from "./filling.ts";

export interface MassPointOptions {
  /** `"cbm"` (default) or `"vbm"`; or a k-point, by its label or in units of the reciprocal vectors. */
  at?: Choice<"cbm" | "vbm"> | ArrayLike<number>;
  /** From 0. Default: that of the edge, or at a k-point the lowest empty band. */
  band?: number;
  spin?: number;
  /** How far from the point the band is fitted, in 1/Å. Default 0.015 for a model, and for a file what holds enough k-points. */
  cutoff?: number;
}

export interface EffectiveMassOptions extends MassPointOptions {
  /** A Cartesian vector, or the label of a point to head for. Default: along the path. */
  direction?: string | ArrayLike<number>;
}

export interface EffectiveMass {
  /** In electron masses: negative at a maximum, and NaN at a cone. */
  readonly mass: number;
  /** (dE/dk)/ħ at the point, in m/s. */
  readonly velocity: number;
  readonly kpoint: readonly number[];
  readonly band: number;
  /** A Cartesian unit vector. */
  readonly direction: readonly number[];
  readonly cutoff: number;
  /** The fitted points: `k` from the point, `energy` from the Fermi level, and the `fit`. */
  readonly table: Table;
  readonly warnings: string[];
  plot(): Chart;
}

/** A slope of one eV Å over ħ, in m/s. */
export const VELOCITY_UNIT = (2 * Math.PI * 100) / PLANCK;
const MODEL_CUTOFF = 0.015;

export interface MassPoint {
  kpoint: number[];
  band: number;
  spin: number;
  cutoff: number | undefined;
  reciprocal: Float64Array;
  /** Of a model: the energy a Cartesian step away. */
  energyAt?(step: ArrayLike<number>): number;
}

export function massPointOf(caller: string, bands: BandsData, options: MassPointOptions): MassPoint {
  const { at = "cbm" } = options;
  const edge = at === "cbm" || at === "vbm" ? bands[at as "cbm" | "vbm"] : null;
  if (edge === undefined)
    throw new RangeError(`${caller}: these bands have no ${at}. Give a k-point as at, and the band.`);
  const [kpoint, spin] = [
    edge ? [...edge.kpoint] : pointOf(caller, "at", bands, at),
    checkSpin(caller, bands, options.spin ?? edge?.spin ?? 0),
  ];
  const band = checkBand(
    caller,
    "band",
    bands,
    options.band ?? edge?.band ?? (bands.metal ? undefined : filledCount(bands.occupations[spin][0])),
  );
  const [reciprocal, { model }] = [reciprocalOf(structureOf(caller, bands).data.cell!), bands];
  const cutoff = options.cutoff === undefined ? model && MODEL_CUTOFF : checkPositive(caller, "cutoff", options.cutoff);
  const energyAt =
    model &&
    ((step: ArrayLike<number>) =>
      model.solve(vec.add(kpoint, multiplyRows(step, invert3(reciprocal))), kpoint).energies[band]);
  return { kpoint, band, spin, cutoff, reciprocal, energyAt };
}

/** The coefficients of the polynomial of this order that fits best. */
export function fitPolynomial(x: readonly number[], y: readonly number[], order: number): number[] {
  const scale = Math.max(...x.map(Math.abs));
  const { coefficients } = linearSolver(
    powersOf(
      x.map((value) => value / scale),
      order,
    ),
  )!.fit(y);
  return coefficients.map((value, power) => value / scale ** power);
}

function directionOf(
  caller: string,
  bands: BandsData,
  given: EffectiveMassOptions["direction"],
  steps: number[][],
  point: MassPoint,
): number[] {
  let vector: ArrayLike<number> = [1, 0, 0];
  if (typeof given === "string")
    vector = multiplyRows(vec.subtract(pointOf(caller, "direction", bands, given), point.kpoint), point.reciprocal);
  else if (given !== undefined) vector = checkNumbers(caller, "direction", given, 3);
  else {
    const isHere = (k: number): boolean => vec.norm(steps[k]) < 1e-4;
    const line = bands.path?.segments.find((segment) => indicesOf(segment).some(isHere));
    if (line) vector = steps[isHere(line.last) ? line.first : line.last];
  }
  if (vec.norm(vector) < 1e-9)
    throw new RangeError(`${caller}: direction has no length. Does it name the point itself?`);
  return vec.normalize(vector);
}

/** The file's points on the line, nearest first. Both sides count only where the point lies within a line of the path. */
function pointsOnLine(
  caller: string,
  bands: BandsData,
  steps: number[][],
  direction: number[],
  { spin, band, cutoff }: MassPoint,
): number[][] {
  const isInside = bands.path?.segments.some((segment) =>
    indicesOf(segment)
      .slice(1, -1)
      .some((k) => vec.norm(steps[k]) < 1e-4),
  );
  const found = steps
    .flatMap((step, k) =>
      vec.norm(vec.cross(step, direction)) < 1e-4 + 2e-3 * vec.norm(step)
        ? [[vec.dot(step, direction), bands.energies[spin][k][band]]]
        : [],
    )
    .filter(([x], k, all) => (isInside || x > -1e-4) && all.findIndex(([other]) => Math.abs(other - x) < 1e-5) === k)
    .sort(([a], [b]) => Math.abs(a) - Math.abs(b));
  const reach = cutoff ?? Math.max(MODEL_CUTOFF, Math.abs(found[isInside ? 4 : 3]?.[0] ?? Infinity));
  const near = found.filter(([x]) => Math.abs(x) <= reach * (1 + 1e-3));
  if (near.length >= 4) return near.sort(([a], [b]) => a - b);
  throw new RangeError(
    `${caller}: a cubic fit needs 4 k-points on the line, but there are ${near.length}${cutoff ? ` within ${cutoff} 1/Å` : ""}. Choose a direction along the path, or a larger cutoff.`,
  );
}

/**
 * The effective mass along a line, m* = ħ²/(2 c₂), from a cubic fit E = c₀ + c₁k + c₂k² + c₃k³ (Wang et al., 2021, Comput.
 * Phys. Commun. 267, 108033). A model is solved at seven points; of a file, the k-points on the line are used.
 *
 * @example
 * const silicon = empiricalPseudopotential(bulk("Si", { a: 5.43 }));
 * effectiveMass(computeBands(silicon), { at: "vbm", direction: "X" }).mass;
 */
export function effectiveMass(bands: BandsData, options: EffectiveMassOptions = {}): EffectiveMass {
  const caller = "effectiveMass";
  checkBands(caller, bands);
  checkOptions(caller, options, ["at", "band", "spin", "cutoff", "direction"]);
  const point = massPointOf(caller, bands, options);
  const steps = bands.kpoints.map((own) => [...multiplyRows(vec.subtract(own, point.kpoint), point.reciprocal)]);
  const [direction, { energyAt, kpoint, band }] = [directionOf(caller, bands, options.direction, steps, point), point];
  const samples = energyAt
    ? linspace(0, point.cutoff!, 7).map((x) => [x, energyAt(vec.scale(direction, x))])
    : pointsOnLine(caller, bands, steps, direction, point);
  const [k, energy] = [samples.map(([x]) => x), samples.map(([, level]) => level - bands.fermiEnergy)];
  const [c, cutoff, warnings] = [fitPolynomial(k, energy, 3), Math.max(...k.map(Math.abs)), [] as string[]];
  const fitted = (x: number): number => c[0] + x * (c[1] + x * (c[2] + x * c[3]));
  // Near a parabola's extremum, the slope vanishes within a step of the path.
  const isCone = Math.abs(c[1]) > 2 * Math.abs(c[2]) * Math.max(2 * cutoff, 0.1);
  const [mass, parabolic] = [c[2], fitPolynomial(k, energy, 2)[2]].map((curvature) =>
    isCone ? NaN : ELECTRON_KINETIC / curvature,
  );
  if (isCone)
    warnings.push(
      "The band is linear here, as at a Dirac point or far from an extremum. It has a velocity, but no mass.",
    );
  else if (Math.abs(parabolic / mass - 1) > 0.1)
    warnings.push(
      `The band is not parabolic within ${cutoff.toPrecision(2)} 1/Å: a quadratic fit gives ${parabolic.toPrecision(3)}. Use a smaller cutoff, with denser k-points.`,
    );
  const [table, title] = [
    createTable({ k, energy, fit: k.map(fitted) }, { units: { k: "1/Å", energy: "eV", fit: "eV" } }),
    named("Effective mass", bands.structure),
  ];
  const curve = linspace(k[0], k.at(-1)!, 101).map((x) => ({ k: x, energy: fitted(x) }));
  const result: EffectiveMass = {
    ...{ mass, velocity: c[1] * VELOCITY_UNIT, kpoint, band, direction, cutoff, table, warnings },
    plot: () =>
      layer(
        plot(table, { x: "k", y: "energy", mark: "point", label: `band ${band}`, title }),
        plot(curve, { x: "k", y: "energy", label: "cubic fit" }),
      ),
  };
  const row = (values: readonly number[]): string => values.map((value) => Number(value.toFixed(3))).join(", ");
  return asResult(result, () => ({
    title,
    facts: [
      isCone
        ? { label: "velocity", value: result.velocity, unit: "m/s" }
        : { label: "mass, in electron masses", value: Number(mass.toPrecision(4)) },
      { label: "k-point", value: row(kpoint) },
      { label: "direction", value: row(direction) },
    ],
    chart: result.plot(),
  }));
}
