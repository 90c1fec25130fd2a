import { checkInteger, checkPositive } from "../core/checks.ts";
import { checkOptions } from "../core/options.ts";
import { meanOf } from "../numerics/arrays.ts";
import { invert3, multiplyRows } from "../numerics/matrix3.ts";
import { planeAcross } from "../numerics/polyhedron.ts";
import { linspace, vec } from "../numerics/vectors.ts";
import type { Chart } from "../present/chart.ts";
import { facetChart, type ViewAngles } from "../present/chart/facets.ts";
import { withProgress } from "../present/progress.ts";
import { asResult } from "../present/result.ts";
import { createTable, type Table } from "../present/table.ts";
import { reciprocalOf, zoneOf } from "../structure/reciprocal/zone.ts";
import { withoutVacuumPeriods } from "../structure/vacuum.ts";
import { ENERGY_TITLE, extentOf, named } from "./bands-view.ts";
import { bandCountOf, checkBandList, checkBands, checkSpin, pointOf, structureOf, type BandsData } from "./bands.ts";
import { filledCount } from "./filling.ts";
import { fullMesh, interpolate } from "./full-mesh.ts";

export interface BandSurfaceOptions {
  /** From 0. Default: the two around the Fermi level. */
  bands?: number | ArrayLike<number>;
  spin?: number;
  /** The middle of the square, by its label or in units of the reciprocal vectors. Default Γ. */
  center?: string | ArrayLike<number>;
  /** Half its side, in 1/Å. By default it holds the zone. */
  radius?: number;
  /** Along each side. Default 41. */
  points?: number;
}

export interface BandSurface {
  /** A row for each band and point: `kx` and `ky` from the center, `band`, and `energy` from the Fermi level. */
  readonly table: Table;
  readonly warnings: string[];
  plot(view?: ViewAngles): Chart;
}

/** @param sheets The energies of each band, with ky running fastest. */
function surfaceChart(steps: number[], sheets: number[][], view: ViewAngles, title: string): Chart {
  const [[low, high], radius, n] = [extentOf(sheets.flat()), steps.at(-1)!, steps.length];
  const [stride, height] = [
    Math.ceil(n / 60),
    (energy: number): number => (1.7 * (energy - (low + high) / 2)) / (high - low || 1),
  ];
  const marks = [...steps.keys()].filter((k) => k % stride === 0 || k === n - 1);
  const spans = marks.slice(1).map((to, k) => [marks[k], to]);
  const facets = sheets.flatMap((energies) =>
    spans.flatMap(([a, b]) =>
      spans.map(([c, d]) => {
        const places = [
          [a, c],
          [b, c],
          [b, d],
          [a, d],
        ];
        return {
          corners: places.map(([i, j]) => [steps[i] / radius, steps[j] / radius, height(energies[i * n + j])]),
          value: meanOf(places.map(([i, j]) => energies[i * n + j])),
        };
      }),
    ),
  );
  const floor = [
    [-1, -1],
    [1, -1],
    [1, 1],
    [-1, 1],
  ].map((corner) => [...corner, -0.85]);
  const lines = [...floor.map((corner, k) => [corner, floor[(k + 1) % 4]]), [floor[0], [-1, -1, 0.85]]];
  const texts = [
    { at: [0, -1.2, -0.9], text: "kx" },
    { at: [1.2, 0, -0.9], text: "ky" },
    { at: [-1, -1, 0.95], text: "E" },
  ];
  return facetChart(
    { facets, lines, texts, title, notes: [`kx and ky span ±${radius.toPrecision(3)} 1/Å.`], legend: ENERGY_TITLE },
    view,
    { azimuth: -62, elevation: 16 },
  );
}

/**
 * E(kx, ky) over a square in the plane of a sheet, or of a crystal's first two cell vectors. A model is solved at each point; a
 * file's mesh is filled by symmetry and interpolated linearly.
 *
 * @example
 * const graphene = tightBinding(monolayer("graphene"), { orbitals: { C: { pz: 0 } }, hopping: -2.7, cutoff: 1.6, valence: { C: 1 } });
 * bandSurface(computeBands(graphene), { center: "K", radius: 0.3 });
 */
export function bandSurface(bands: BandsData, options: BandSurfaceOptions = {}): BandSurface {
  const caller = "bandSurface";
  checkBands(caller, bands);
  checkOptions(caller, options, ["bands", "spin", "center", "radius", "points"]);
  const [{ cell, pbc }, spin] = [
    withoutVacuumPeriods(structureOf(caller, bands).data),
    checkSpin(caller, bands, options.spin ?? 0),
  ];
  const filled = Math.round(meanOf(bands.occupations[spin].map(filledCount)));
  const chosen = checkBandList(
    caller,
    "bands",
    bands,
    options.bands ?? [filled - 1, filled].filter((band) => band >= 0 && band < bandCountOf(bands)),
  );
  if (chosen.length === 0) throw new RangeError(`${caller}: bands must name at least one band.`);
  const [reciprocal, normal] = [reciprocalOf(cell!), pbc.includes(false) ? pbc.indexOf(false) : 2];
  const [plane, center] = [
    planeAcross(reciprocal.subarray(3 * normal, 3 * normal + 3)),
    pointOf(caller, "center", bands, options.center ?? [0, 0, 0]),
  ];
  const reach = Math.max(
    ...zoneOf(reciprocal, [true, true, true]).corners.flatMap((corner) => plane.map((axis) => vec.dot(axis, corner))),
  );
  const radius = checkPositive(caller, "radius", options.radius ?? 1.2 * reach);
  const steps = linspace(-radius, radius, checkInteger(caller, "points", options.points ?? 41, 2, 1000));
  const places = steps.flatMap((kx) => steps.map((ky) => ({ kx, ky })));
  const points = places.map(({ kx, ky }) =>
    vec.add(center, multiplyRows(vec.add(vec.scale(plane[0], kx), vec.scale(plane[1], ky)), invert3(reciprocal))),
  );
  const [{ model, fermiEnergy }, mesh] = [bands, bands.model ? undefined : fullMesh(caller, bands)];
  const solved =
    model &&
    withProgress("Band surface", (progress) =>
      points.map((point, k) => (progress.update(k / points.length), model.solve(point).energies)),
    );
  const sheets = chosen.map((band) => {
    const onMesh = mesh && Float64Array.from(mesh.sources, (k) => bands.energies[spin][k][band]);
    return points.map((point, k) => (solved ? solved[k][band] : interpolate(mesh!, onMesh!, point)) - fermiEnergy);
  });
  const rows = chosen.flatMap((band, index) =>
    places.map((place, k) => ({ ...place, band, energy: sheets[index][k] })),
  );
  const title = named("Band surfaces", bands.structure);
  const surface: BandSurface = {
    table: createTable(rows, { units: { kx: "1/Å", ky: "1/Å", energy: "eV" } }),
    warnings: [...bands.warnings],
    plot: (view = {}) => surfaceChart(steps, sheets, view, title),
  };
  return asResult(surface, () => ({
    title,
    facts: [{ label: "bands", value: chosen.join(", ") }],
    chart: surface.plot(),
  }));
}
