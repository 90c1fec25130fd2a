import { checkNumbers } from "../core/checks.ts";
import { checkOptions } from "../core/options.ts";
import { withSubscripts } from "../present/chart/scripts.ts";
import { createChart, type Chart } from "../present/chart.ts";
import { cornerLayers } from "../present/chart/bands.ts";
import { CONFIG, PALETTE, PAN_AND_ZOOM, SCHEMA, titleOf, type Spec } from "../present/chart/spec.ts";
import { panels, plot } from "../present/plot.ts";
import type { Description, Fact } from "../present/result.ts";
import type { Structure } from "../structure/structure.ts";
import { indicesOf, labelOf, specialPoints, type BandPath } from "./band-path.ts";
import type { BandsData } from "./bands.ts";

export interface EnergyWindow {
  /** The lowest and highest energy to show, in eV from the Fermi level. */
  range?: ArrayLike<number>;
}

/** A state as a disk whose area is its weight. */
export interface Dot {
  distance: number;
  energy: number;
  weight: number;
  series: string;
}

export const ENERGY_TITLE = "energy − Fermi level (eV)";
export const SPIN_NAMES = ["up", "down"];
const [WIDTH, HEIGHT, MOST_MARKS] = [440, 320, 12000];

export const named = (title: string, structure: Structure | undefined): string =>
  structure ? `${title} of ${withSubscripts(structure.formula)}` : title;
export const extentOf = (values: readonly number[]): number[] =>
  [Math.min, Math.max].map((pick) => values.reduce((best, value) => pick(best, value)));
const short = (value: number): number => Number(value.toFixed(4));

/** How far from its k-point one of several series is drawn, so that none hides another. */
const sideways = (index: number, count: number): number => (0.7 * (index - (count - 1) / 2)) / count;

export function checkRange(caller: string, range: ArrayLike<number>): number[] {
  const [low, high] = Array.from(checkNumbers(caller, "range", range, 2));
  if (low < high) return [low, high];
  throw new RangeError(`${caller}: range must rise, but is [${low}, ${high}].`);
}

/** By default, what there is within 14 eV below the Fermi level and 8 eV above the gap. */
export function windowOf(options: EnergyWindow, energies: readonly number[], gap: number = 0): number[] {
  checkOptions("plot", options, ["range"]);
  if (options.range) return checkRange("plot", options.range);
  const [low, high] = extentOf(energies);
  const margin = 0.03 * Math.min(20, high - low) || 1;
  return [Math.max(low - margin, -14), Math.min(high + margin, 8 + (gap || 0))];
}

/** Layers over a path, with its corners and the Fermi level. */
function pathChart({ corners }: BandPath, domain: number[], layers: Spec[], title: string, notes: string[]): Chart {
  const x = {
    field: "distance",
    type: "quantitative",
    axis: null,
    scale: { nice: false, zero: false, domain: [0, corners.at(-1)!.distance] },
  };
  const y = {
    field: "energy",
    type: "quantitative",
    title: ENERGY_TITLE,
    scale: { domain, nice: false },
    axis: { grid: false },
  };
  const zero = {
    data: { values: [{ energy: 0 }] },
    mark: { type: "rule", color: "#888888", strokeDash: [4, 4], clip: true },
    encoding: { y },
  };
  const own = layers.map((layer, k) => ({
    ...layer,
    ...(k === 0 && { params: [{ ...PAN_AND_ZOOM, select: { type: "interval", encodings: ["y"] } }] }),
    encoding: { x, y, ...layer.encoding },
  }));
  return createChart({
    $schema: SCHEMA,
    ...titleOf(title, notes),
    width: WIDTH,
    height: HEIGHT,
    layer: [...cornerLayers(corners, x, HEIGHT), zero, ...own],
    config: CONFIG,
  });
}

/** The heaviest disks, with the large ones beneath the small. */
function dotLayer(dots: readonly Dot[], [low, high]: number[], notes: string[]): Spec {
  const seen = dots
    .filter(({ energy, weight }) => energy >= low && energy <= high && Math.abs(weight) > 0.005)
    .sort((a, b) => Math.abs(b.weight) - Math.abs(a.weight));
  if (seen.length > MOST_MARKS) notes.push(`The ${MOST_MARKS} largest of ${seen.length} weights are drawn.`);
  const values = seen.slice(0, MOST_MARKS).map(({ distance, energy, weight, series }) => ({
    ...{ distance: short(distance), energy: short(energy), weight: short(Math.abs(weight)) },
    series: weight < 0 ? `${series}, negative` : series,
  }));
  const domain = [...new Set([...dots, ...values].map(({ series }) => series))];
  return {
    data: { values },
    mark: { type: "circle", opacity: 0.65, clip: true },
    encoding: {
      size: {
        field: "weight",
        type: "quantitative",
        scale: { domain: [0, Math.max(0.2, values[0]?.weight ?? 1)], range: [0, 60] },
        legend: { tickCount: 3 },
      },
      color: {
        field: "series",
        type: "nominal",
        title: null,
        scale: { domain },
        ...(domain.join("") === "" && { legend: null }),
      },
      tooltip: ["energy", "weight"].map((field) => ({ field, type: "quantitative" })),
    },
  };
}

export function dotChart(path: BandPath, dots: readonly Dot[], options: EnergyWindow, title: string): Chart {
  const [domain, notes] = [
    windowOf(
      options,
      dots.map(({ energy }) => energy),
    ),
    [],
  ];
  return pathChart(path, domain, [dotLayer(dots, domain, notes)], title, notes);
}

/** Without a path: the disks of each k-point, whose `distance` is its index, with the series side by side. */
function levelDotChart(dots: readonly Dot[], domain: number[], count: number, title: string): Chart {
  const [names, notes] = [[...new Set(dots.map(({ series }) => series))], [] as string[]];
  const apart = dots.map((dot) => ({
    ...dot,
    distance: dot.distance + sideways(names.indexOf(dot.series), names.length),
  }));
  const layer = dotLayer(apart, domain, notes);
  const x = {
    ...{ field: "distance", type: "quantitative", title: "k-point", axis: { tickMinStep: 1, format: "d" } },
    scale: { domain: [-0.5, count - 0.5], nice: false },
  };
  const y = { field: "energy", type: "quantitative", title: ENERGY_TITLE, scale: { domain, nice: false } };
  return createChart({
    ...{ $schema: SCHEMA, ...titleOf(title, notes), width: WIDTH, height: HEIGHT, config: CONFIG },
    ...{ ...layer, encoding: { x, y, ...layer.encoding } },
  });
}

/** The chart of a single spin, or those of both side by side. `suffix` ends the title. */
export const chartsBySpin = (count: number, chartOf: (spin: number, suffix: string) => Chart): Chart =>
  count === 1 ? chartOf(0, "") : panels(SPIN_NAMES.map((name, spin) => chartOf(spin, `, spin ${name}`)));

/** With `dots`, the bands are thin lines beneath them. */
export function bandsChart(bands: BandsData, options: EnergyWindow, dots?: readonly Dot[], suffix: string = ""): Chart {
  const { path, energies, fermiEnergy, structure, gap } = bands;
  const [title, notes] = [named(dots ? "Projected bands" : "Bands", structure) + suffix, [] as string[]];
  const [low, high] = windowOf(
    options,
    energies.flat(2).map((energy) => energy - fermiEnergy),
    gap,
  );
  const isSeen = (energy: number): boolean => energy >= low && energy <= high;
  if (!path) {
    if (dots) return levelDotChart(dots, [low, high], energies[0].length, title);
    const rows = energies.flatMap((points, spin) =>
      points.flatMap((levels, k) =>
        levels.map((level) => ({
          "k-point": k + sideways(spin, energies.length),
          energy: level - fermiEnergy,
          spin: SPIN_NAMES[spin],
        })),
      ),
    );
    return plot(
      rows.filter(({ energy }) => isSeen(energy)),
      {
        x: "k-point",
        y: "energy",
        mark: "point",
        yTitle: ENERGY_TITLE,
        title,
        ...(energies.length > 1 && { color: "spin" }),
      },
    );
  }
  const lines = energies
    .flatMap((points, spin) =>
      path.segments.flatMap((segment) =>
        points[0].map((_, band) =>
          indicesOf(segment).map((k) => ({
            distance: short(path.distances[k]),
            energy: short(points[k][band] - fermiEnergy),
            band,
            spin: SPIN_NAMES[spin],
          })),
        ),
      ),
    )
    .filter((line) => line.some(({ energy }) => energy >= low) && line.some(({ energy }) => energy <= high));
  const stride = Math.ceil(lines.flat().length / MOST_MARKS);
  if (stride > 1) notes.push(`One k-point in ${stride} is drawn.`);
  const values = lines.flatMap((points, line) =>
    points.filter((_, k) => k % stride === 0 || k === points.length - 1).map((point) => ({ ...point, line })),
  );
  const bySpin = { field: "spin", type: "nominal", sort: SPIN_NAMES };
  const layer = {
    data: { values },
    mark: { type: "line", clip: true, strokeWidth: dots ? 0.6 : 1.5, color: dots ? "#999999" : PALETTE[0] },
    encoding: {
      detail: { field: "line", type: "nominal" },
      tooltip: ["band", "energy"].map((field) => ({ field, type: "quantitative" })),
      ...(energies.length > 1 && !dots && { color: bySpin, strokeDash: { ...bySpin, legend: null } }),
    },
  };
  return pathChart(path, [low, high], dots ? [layer, dotLayer(dots, [low, high], notes)] : [layer], title, notes);
}

export function describeBands(bands: BandsData): Description {
  const { gap, metal, direct, directGap, vbm, cbm, structure, path, kpoints, energies, spin } = bands;
  const facts: Fact[] = [
    metal
      ? { label: "gap", value: "none: a metal" }
      : { label: direct ? "gap, direct" : "gap, indirect", value: short(gap), unit: "eV" },
  ];
  if (vbm && cbm) {
    const points = specialPoints(structure);
    if (!direct) facts.push({ label: "least direct gap", value: short(directGap), unit: "eV" });
    for (const [label, edge] of [
      ["valence maximum", vbm],
      ["conduction minimum", cbm],
    ] as const)
      facts.push({
        label,
        value: `${short(edge.energy)} eV at ${labelOf(points, edge.kpoint)}, band ${edge.band}${energies.length > 1 ? `, spin ${SPIN_NAMES[edge.spin]}` : ""}`,
      });
  }
  facts.push(
    { label: "Fermi level", value: short(bands.fermiEnergy), unit: "eV" },
    {
      label: "states",
      value: `${kpoints.length} k-points × ${energies[0][0].length} bands${spin === "none" ? "" : `, with ${spin} spin`}`,
    },
  );
  return { title: named("Bands", structure), facts, chart: path && bandsChart(bands, {}) };
}
