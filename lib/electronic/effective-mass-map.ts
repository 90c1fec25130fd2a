import { checkInteger, checkNumbers } from "../core/checks.ts";
import { ELECTRON_KINETIC } from "../core/constants.ts";
import { checkOptions } from "../core/options.ts";
import { symmetricEigen } from "../numerics/dense.ts";
import { linearSolver } from "../numerics/linear-fit.ts";
import { multiplyRows, rowsOf3 } from "../numerics/matrix3.ts";
import { planeAcross } from "../numerics/polyhedron.ts";
import { vec } from "../numerics/vectors.ts";
import type { Chart } from "../present/chart.ts";
import { polar } from "../present/chart/polar.ts";
import { panels } from "../present/plot.ts";
import { asResult } from "../present/result.ts";
import { createTable, type Table } from "../present/table.ts";
import { withoutVacuumPeriods } from "../structure/vacuum.ts";
import { extentOf, named } from "./bands-view.ts";
import { checkBands, type BandsData } from "./bands.ts";
import { fitPolynomial, massPointOf, type MassPoint, type MassPointOptions } from "./effective-mass.ts";
import { reducingRotations } from "./full-mesh.ts";

export interface EffectiveMassMapOptions extends MassPointOptions {
  /** The Cartesian normal of the map's plane. Default: that of a sheet, or else z. */
  normal?: ArrayLike<number>;
  /** The number of directions in half a turn. Default 36. */
  directions?: number;
}

export interface EffectiveMassMap {
  /** The principal masses of the ellipsoid that fits best, in electron masses, lightest first; two for a sheet. */
  readonly masses: readonly number[];
  /** Their Cartesian directions. */
  readonly axes: readonly (readonly number[])[];
  readonly kpoint: readonly number[];
  readonly band: number;
  /** A row a direction in the plane: its `angle`, its `x`, `y` and `z`, and the `mass`. */
  readonly table: Table;
  readonly warnings: string[];
  /** The size of the mass against the angle. */
  plot(): Chart;
}

const CALLER = "effectiveMassMap";

/** The lists of up to `order` axes, without their order: the terms of a polynomial. */
function termsOf(dimensions: number, order: number): number[][] {
  if (order === 0) return [[]];
  const lower = termsOf(dimensions, order - 1);
  return [
    ...lower,
    ...lower
      .filter((term) => term.length === order - 1)
      .flatMap((term) => [...Array(dimensions).keys()].slice(term.at(-1) ?? 0).map((axis) => [...term, axis])),
  ];
}

const productOf = (term: number[], point: readonly number[]): number =>
  term.reduce((product, axis) => product * point[axis], 1);

/** c₂ along a direction, from one polynomial through a file's nearest k-points and their images. */
function curvatureOfFile(
  bands: BandsData,
  point: MassPoint,
  frame: number[][],
  warnings: string[],
): (direction: number[]) => number {
  const rotations = bands.weights ? reducingRotations(CALLER, bands) : [];
  const found = new Map<string, { step: number[]; length: number; energy: number }>();
  bands.kpoints.forEach((own, k) => {
    for (const image of [own, ...rotations.map((rotation) => multiplyRows(own, rotation))]) {
      const step = multiplyRows(
        vec.subtract(image, point.kpoint).map((value) => value - Math.round(value)),
        point.reciprocal,
      );
      const sample = {
        step: frame.map((axis) => vec.dot(axis, step)),
        length: vec.norm(step),
        energy: bands.energies[point.spin][k][point.band],
      };
      if (vec.norm(sample.step) > 0.999 * sample.length - 1e-9)
        found.set(sample.step.map((value) => Math.round(1e4 * value)).join(), sample);
    }
  });
  const samples = [...found.values()].sort((a, b) => a.length - b.length);
  const reach = point.cutoff ?? samples[frame.length === 2 ? 8 : 18]?.length ?? Infinity;
  const near = samples.filter(({ length }) => length <= 1.001 * reach);
  for (const terms of [3, 2].map((order) => termsOf(frame.length, order))) {
    const fit = linearSolver(
      near.map(({ step }) => terms.map((term) => productOf(term, step) / near.at(-1)!.length ** term.length)),
    )?.fit(near.map(({ energy }) => energy));
    if (!fit) continue;
    const { length } = near.at(-1)!;
    if (length > 0.1)
      warnings.push(
        `The fit reaches ${length.toPrecision(2)} 1/Å from the point, where few bands are parabolic. Use denser k-points.`,
      );
    return (direction) => {
      const inFrame = frame.map((axis) => vec.dot(axis, direction));
      return terms.reduce(
        (sum, term, k) =>
          sum + (term.length === 2 ? (fit.coefficients[k] * productOf(term, inFrame)) / length ** 2 : 0),
        0,
      );
    };
  }
  throw new RangeError(
    `${CALLER}: the ${near.length} k-points around this one do not span all directions. Use a mesh or a star of lines, or a larger cutoff.`,
  );
}

/**
 * The effective mass in every direction of a plane, and the principal masses. A model is fitted along each direction, so a warped
 * band shows as such. Of a file, one polynomial is fitted to the k-points around the point.
 *
 * @example
 * const silicon = empiricalPseudopotential(bulk("Si", { a: 5.43 }));
 * effectiveMassMap(computeBands(silicon), { at: "cbm" }).masses; // 0.18, 0.18, 0.87
 */
export function effectiveMassMap(bands: BandsData, options: EffectiveMassMapOptions = {}): EffectiveMassMap {
  checkBands(CALLER, bands);
  checkOptions(CALLER, options, ["at", "band", "spin", "cutoff", "normal", "directions"]);
  const [point, warnings] = [massPointOf(CALLER, bands, options), [] as string[]];
  const { pbc } = withoutVacuumPeriods(bands.structure!.data);
  if (pbc.filter(Boolean).length < 2)
    throw new RangeError(`${CALLER}: this needs a crystal or a sheet. For a wire, use effectiveMass.`);
  const across = rowsOf3(point.reciprocal)[pbc.indexOf(false)];
  const normal = checkNumbers(CALLER, "normal", options.normal ?? across ?? [0, 0, 1], 3);
  if (!(vec.norm(normal) > 0) || (across && vec.norm(vec.cross(normal, across)) > 1e-6))
    throw new RangeError(`${CALLER}: normal must have a length, and in a sheet be the sheet's own.`);
  const plane = planeAcross(normal);
  const frame = across ? plane : [...plane, vec.normalize(normal)];
  const { energyAt, kpoint, band, cutoff } = point;
  const [steps, center] = [[-1, -0.5, 0, 0.5, 1].map((share) => share * (cutoff ?? 1)), energyAt?.([0, 0, 0])];
  const curvature = energyAt
    ? (direction: number[]) =>
        fitPolynomial(
          steps,
          steps.map((x) => (x === 0 ? center! : energyAt(vec.scale(direction, x)))),
          4,
        )[2]
    : curvatureOfFile(bands, point, frame, warnings);

  const diagonal = frame.map(curvature);
  const between = (a: number, b: number): number =>
    curvature(vec.normalize(vec.add(frame[a], frame[b]))) - (diagonal[a] + diagonal[b]) / 2;
  const lower = frame.map((_, a) => frame.slice(0, a).map((__, b) => between(a, b)));
  const { values, vectors } = symmetricEigen(
    frame.map((_, a) => frame.map((__, b) => (a === b ? diagonal[a] : (lower[a][b] ?? lower[b][a])))),
  );
  const order = [...values.keys()].sort((a, b) => Math.abs(values[b]) - Math.abs(values[a]));
  const levels =
    bands.model?.solve(kpoint).energies ??
    bands.energies[point.spin][bands.kpoints.findIndex((own) => vec.distance(own, kpoint) < 1e-4)] ??
    [];
  if ([band - 1, band + 1].some((other) => Math.abs(levels[other] - levels[band]) < 1e-3))
    warnings.push(
      "Another band meets this one here, so it may be warped, or a cone. Then the principal masses do not describe it.",
    );

  const count = checkInteger(CALLER, "directions", options.directions ?? 36, 2, 720);
  const half = Array.from({ length: count }, (_, k) => {
    const [x, y, z] = vec.add(
      vec.scale(plane[0], Math.cos((Math.PI * k) / count)),
      vec.scale(plane[1], Math.sin((Math.PI * k) / count)),
    );
    return { angle: (180 * k) / count, x, y, z, mass: ELECTRON_KINETIC / curvature([x, y, z]) };
  });
  const rows = [
    ...half,
    ...half.map(({ angle, x, y, z, mass }) => ({ angle: angle + 180, x: -x, y: -y, z: -z, mass })),
  ];
  const title = named("Effective masses", bands.structure);
  const names = plane.map((axis) => "xyz"[axis.findIndex((value) => value > 0.999)] ?? "");
  const points = [...rows, rows[0]].map(({ angle, mass }) => ({ angle, value: Math.abs(mass) }));
  const result: EffectiveMassMap = {
    masses: order.map((k) => ELECTRON_KINETIC / values[k]),
    axes: order.map((k) =>
      frame.map((axis, a) => vec.scale(axis, vectors[a][k])).reduce((sum, part) => vec.add(sum, part)),
    ),
    ...{ kpoint, band, table: createTable(rows, { units: { angle: "deg" } }), warnings },
    plot: () =>
      panels(
        [
          polar(points, {
            axes: names,
            extent: [0, extentOf(points.map(({ value }) => value))[1]],
            size: 280,
            hasLegend: false,
          }),
        ],
        { title: `${title}, in electron masses` },
      ),
  };
  return asResult(result, () => ({
    title,
    facts: result.masses.map((mass, k) => ({
      label: `along ${result.axes[k].map((value) => Number(value.toFixed(2))).join(", ")}`,
      value: Number(mass.toPrecision(4)),
    })),
    chart: result.plot(),
  }));
}
