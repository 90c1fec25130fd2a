// The usual surfaces, as spline patches. Lengths are in Å.
import {
  checkBoolean,
  checkFinite,
  checkInteger,
  checkNumbers,
  checkPositive,
  describeValue,
  isList,
} from "../../../core/checks.ts";
import { checkOptions } from "../../../core/options.ts";
import type { Recipe } from "../../../core/recipe.ts";
import type { Vector3 } from "../../../numerics/matrix3.ts";
import { vec } from "../../../numerics/vectors.ts";
import { quadratureOf } from "../element/quadrature.ts";
import { MESH_OPTIONS, readMeshOptions, type MeshOptions } from "./mesh-options.ts";
import { interpolateNet, SplineMesh, type SplineNet } from "./spline-mesh.ts";
import { defineSurface } from "./surface-view.ts";
import type { Edge, Surface, SurfaceMesh } from "./surface.ts";

/** Graphene's, in Å. */
export const CARBON_BOND = 1.42;

/** The edges by their names, which are given in the order u = 0, u = 1, v = 0, v = 1. */
export function namedEdges(
  names: readonly (string | undefined)[],
  isPeriodic: readonly boolean[],
): SurfaceMesh["edges"] {
  return Object.fromEntries(
    names.flatMap((name, k) => (name && !isPeriodic[k >> 1] ? [[name, { axis: k >> 1, end: k % 2 } as Edge]] : [])),
  );
}

export const SIDES: readonly string[] = ["left", "right", "bottom", "top"];

export function periodicFlags(caller: string, given: boolean | readonly boolean[] = false): boolean[] {
  if (isList(given) && given.length !== 2)
    throw new RangeError(`${caller}: periodic must be true, false, or a list of two.`);
  return [0, 1].map((k) => checkBoolean(caller, "periodic", isList(given) ? given[k] : given));
}

export interface PlateOptions extends MeshOptions {
  /** The lengths along x and y. */
  size?: readonly number[];
  /** In place of `size`: the two sides of a parallelogram in the xy plane, as rows. */
  cell?: readonly (readonly number[])[];
  /** The corner where the sides begin, `[x, y]` or `[x, y, z]`. Default: the origin. */
  origin?: readonly number[];
  /** Whether the plate repeats along both sides, or along each. One periodic element makes all uniform along that side. */
  periodic?: boolean | readonly boolean[];
}

function inSpace(caller: string, name: string, given: unknown): Vector3 {
  const [x, y, z = 0] = Array.from(checkNumbers(caller, name, given, isList(given) && given.length === 3 ? 3 : 2));
  return [x, y, z];
}

/**
 * A flat rectangle or skew cell, with the edges `"left"`, `"right"`, `"bottom"` and `"top"`. `latticeAngle` is from x.
 *
 * @example
 * shell.plate({ size: [500, 100], elements: [50, 4] });
 */
export function plate(options: PlateOptions): Surface {
  const caller = "shell.plate";
  checkOptions(caller, options, ["size", "cell", "origin", "periodic", ...MESH_OPTIONS]);
  if ((options.size === undefined) === (options.cell === undefined))
    throw new TypeError(`${caller}: give either size or cell.`);
  const size =
    options.size &&
    Array.from(checkNumbers(caller, "size", options.size, 2), (side) => checkPositive(caller, "size", side));
  const sides = [0, 1].map((k) => inSpace(caller, `cell[${k}]`, size ? [0, 0].with(k, size[k]) : options.cell![k]));
  if (
    sides.some((side) => side[2] !== 0) ||
    !(vec.cross(sides[0], sides[1])[2] > 1e-6 * vec.norm(sides[0]) * vec.norm(sides[1]))
  )
    throw new RangeError(
      `${caller}: the sides must lie in the xy plane, the second counterclockwise from the first, but got ${describeValue(options.cell)}.`,
    );
  const [origin, isPeriodic] = [
    inSpace(caller, "origin", options.origin ?? [0, 0]),
    periodicFlags(caller, options.periodic),
  ];
  const { axes, gaussPoints, angle } = readMeshOptions(caller, options, isPeriodic);
  const [open, shifts] = [false, true].map((kept) =>
    sides.map((side, k): Vector3 => (isPeriodic[k] === kept ? side : [0, 0, 0])),
  );
  const points = interpolateNet(axes, 3, (u, v) => origin.map((value, c) => value + u * open[0][c] + v * open[1][c]));
  const net: SplineNet = { axes, points, shifts: [shifts[0], shifts[1]] };
  const mesh = new SplineMesh(net, namedEdges(SIDES, isPeriodic), { angle, isFromX: true }, gaussPoints);
  return defineSurface(isPeriodic.includes(true) ? "periodic cell" : "plate", { make: caller, args: [options] }, mesh);
}

function checkOpening(caller: string, given: number = 360): number {
  if (checkPositive(caller, "angle", given) === 360 || given <= 120) return (given * Math.PI) / 180;
  throw new RangeError(`${caller}: angle must be 360 degrees, or at most 120, but got ${given}.`);
}

/** The net of a surface of revolution about z. A sector is an exact NURBS; a whole turn is a periodic spline. */
function revolve(
  axes: SplineNet["axes"],
  around: 0 | 1,
  opening: number,
  profile: (t: number) => [number, number],
): SplineNet {
  const { isPeriodic } = axes[around];
  const half = opening / 2;
  const homogeneous = interpolateNet(axes, 4, (...parameters) => {
    const [t, [radius, z]] = [parameters[around], profile(parameters[1 - around])];
    if (isPeriodic) return [radius * Math.cos(opening * t), radius * Math.sin(opening * t), z, 1];
    const [first, middle, last] = [(1 - t) ** 2, 2 * t * (1 - t), t * t];
    const weight = first + middle * Math.cos(half) + last;
    const x = first + middle * Math.cos(half) + last * Math.cos(opening);
    return [radius * x, radius * (middle * Math.sin(half) + last * Math.sin(opening)), z * weight, weight];
  });
  const weights = homogeneous.filter((_, k) => k % 4 === 3);
  const points = homogeneous.filter((_, k) => k % 4 < 3).map((value, k) => value / weights[Math.floor(k / 3)]);
  return { axes, points, weights: isPeriodic ? undefined : weights };
}

function checkRound(caller: string, { isPeriodic, size }: SplineNet["axes"][0]): void {
  if (isPeriodic && size < 6)
    throw new RangeError(`${caller}: a whole turn needs at least 6 elements, but got ${size}.`);
}

export interface DiskOptions extends MeshOptions {
  radius: number;
  /** Of a hole in the middle, with the edge `"hole"`. */
  innerRadius?: number;
  /** Of a sector, in degrees from the x axis, up to 120. It has the straight edges `"start"` and `"end"`. Default 360. */
  angle?: number;
  /** The z of its plane. Default 0. */
  height?: number;
}

/**
 * A flat disk, ring or sector about the z axis, with the edge `"rim"`. `elements` are along the radius and around it.
 * `latticeAngle` is from x.
 *
 * @example
 * shell.disk({ radius: 5000, angle: 90, elements: [40, 8] });
 */
export function disk(options: DiskOptions): Surface {
  const caller = "shell.disk";
  checkOptions(caller, options, ["radius", "innerRadius", "angle", "height", ...MESH_OPTIONS]);
  const [radius, opening] = [checkPositive(caller, "radius", options.radius), checkOpening(caller, options.angle)];
  const [inner, height] = (["innerRadius", "height"] as const).map((name) =>
    checkFinite(caller, name, options[name] ?? 0),
  );
  if (inner < 0 || inner >= radius)
    throw new RangeError(`${caller}: innerRadius must lie from 0 to the radius, but got ${inner}.`);
  const isPeriodic = [false, opening > Math.PI];
  const { axes, gaussPoints, angle } = readMeshOptions(caller, options, isPeriodic);
  checkRound(caller, axes[1]);
  const net = { ...revolve(axes, 1, opening, (t) => [inner + t * (radius - inner), height]), hasPole: inner === 0 };
  const edges = namedEdges([inner > 0 ? "hole" : undefined, "rim", "start", "end"], isPeriodic);
  const mesh = new SplineMesh(net, edges, { angle, isFromX: true }, gaussPoints);
  return defineSurface(isPeriodic[1] ? "disk" : "sector", { make: caller, args: [options] }, mesh);
}

export interface TubeOptions extends MeshOptions {
  radius: number;
  length: number;
  /** Of a panel, in degrees from the x axis, up to 120. It has the straight edges `"start"` and `"end"`. Default 360. */
  angle?: number;
  /** Whether it repeats along its axis, and so has no ends. */
  periodic?: boolean;
}

function tubeOf(name: string, recipe: Recipe, options: TubeOptions): Surface {
  const caller = recipe.make;
  const [radius, length] = (["radius", "length"] as const).map((key) => checkPositive(caller, key, options[key]));
  const opening = checkOpening(caller, options.angle);
  const isPeriodic = [opening > Math.PI, checkBoolean(caller, "periodic", options.periodic ?? false)];
  const { axes, gaussPoints, angle } = readMeshOptions(caller, options, isPeriodic);
  checkRound(caller, axes[0]);
  const meshWith = (own: number): SplineMesh => {
    const net = revolve(axes, 0, opening, (t) => [own, isPeriodic[1] ? 0 : t * length]);
    const shifts: SplineNet["shifts"] = [
      [0, 0, 0],
      [0, 0, isPeriodic[1] ? length : 0],
    ];
    return new SplineMesh(
      { ...net, shifts },
      namedEdges(["start", "end", "bottom", "top"], isPeriodic),
      { angle, isFromX: false },
      gaussPoints,
    );
  };
  // A spline is not quite a circle. It is given the circle's length.
  const scale = isPeriodic[0] ? (opening * radius * length) / quadratureOf(meshWith(radius)).measure : 1;
  return defineSurface(name, recipe, meshWith(scale * radius), isPeriodic[0] ? { radius, length } : undefined);
}

/**
 * A cylinder about the z axis, from the edge `"bottom"` at z = 0 to `"top"`. `elements` are around it and along it.
 * `latticeAngle` is from the hoop direction.
 *
 * @example
 * shell.tube({ radius: 7, length: 100, elements: [20, 30], degree: 3 });
 */
export function tube(options: TubeOptions): Surface {
  checkOptions("shell.tube", options, ["radius", "length", "angle", "periodic", ...MESH_OPTIONS]);
  return tubeOf(
    (options.angle ?? 360) === 360 ? "tube" : "cylindrical panel",
    { make: "shell.tube", args: [options] },
    options,
  );
}

export interface ShellNanotubeOptions extends Omit<MeshOptions, "latticeAngle"> {
  length: number;
  /** In the flat sheet. Default 1.42, graphene's. */
  bond?: number;
  /** Whether it repeats along its axis, and so has no ends. */
  periodic?: boolean;
}

/**
 * The (n, m) tube as a `shell.tube`: a flat sheet rolled without stretching. The armchair direction lies 30° − χ from the
 * hoop, with tan χ = √3 m/(2n + m). It has cubic elements unless told otherwise, since coarse quadratic ones lock.
 *
 * @example
 * shell.nanotube(12, 6, { length: 67.4, elements: 20 });
 */
export function nanotube(n: number, m: number, options: ShellNanotubeOptions): Surface {
  const caller = "shell.nanotube";
  checkInteger(caller, "n", n, 0, 1e4);
  checkInteger(caller, "m", m, n === 0 ? 1 : 0, 1e4);
  checkOptions(caller, options, ["length", "bond", "periodic", "elements", "degree", "gaussPoints"]);
  const radius =
    (checkPositive(caller, "bond", options.bond ?? CARBON_BOND) * Math.sqrt(3 * (n * n + n * m + m * m))) /
    (2 * Math.PI);
  const latticeAngle = 30 - (180 / Math.PI) * Math.atan2(Math.sqrt(3) * m, 2 * n + m);
  const along = Math.ceil((12 * checkPositive(caller, "length", options.length)) / (2 * Math.PI * radius));
  const usual = { degree: 3, elements: [20, Math.max(4, along)] };
  return tubeOf(
    `(${n}, ${m}) tube`,
    { make: caller, args: [n, m, options] },
    { ...usual, ...options, radius, latticeAngle },
  );
}
