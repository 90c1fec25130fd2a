import { checkFinite, checkInteger, checkNumbers, checkPositive, describeValue, isList } from "../../../core/checks.ts";
import { checkOptions } from "../../../core/options.ts";
import { SplineAxis } from "../../../numerics/b-spline.ts";
import type { Vector3 } from "../../../numerics/matrix3.ts";
import { vec } from "../../../numerics/vectors.ts";
import { checkMeshSize, MESH_OPTIONS, readMeshOptions, type MeshOptions } from "./mesh-options.ts";
import { namedEdges, periodicFlags, SIDES } from "./patches.ts";
import { interpolateNet, SplineMesh, type SplineNet } from "./spline-mesh.ts";
import { defineSurface } from "./surface-view.ts";
import type { Surface } from "./surface.ts";

/** A NURBS surface, as programs for design give it. */
export interface Nurbs {
  /** Two open knot vectors: each begins and ends with degree + 1 equal knots. */
  knots: readonly (readonly number[])[];
  /** `points[i][j]` is `[x, y, z]`, or with its weight `[x, y, z, w]`. */
  points: readonly (readonly (readonly number[])[])[];
}

export interface PatchOptions extends MeshOptions {
  /** For a function: whether the surface closes or repeats along both parameters, or along each. */
  periodic?: boolean | readonly boolean[];
}

const CALLER = "shell.patch";

function axisOfKnots(given: unknown, size: number, name: string): SplineAxis {
  const knots = Array.from(checkNumbers(CALLER, name, given));
  const degree = checkInteger(CALLER, `the degree that ${name} and points imply`, knots.length - size - 1, 2, 6);
  const inner = knots.slice(degree, size + 1).map((knot) => (knot - knots[0]) / (knots.at(-1)! - knots[0]));
  if (
    inner[0] !== 0 ||
    inner.at(-1) !== 1 ||
    inner[1] === 0 ||
    inner.at(-2) === 1 ||
    knots.some((knot, k) => knot < knots[k - 1])
  )
    throw new RangeError(
      `${CALLER}: ${name} must not fall, and must begin and end with exactly ${degree + 1} equal knots.`,
    );
  if (inner.some((knot, k) => knot === inner[k + degree - 1]))
    throw new RangeError(
      `${CALLER}: ${name} repeats an inner knot ${degree} times, which makes a kink. A shell must be smooth.`,
    );
  return new SplineAxis(degree, inner, false);
}

function netOfNurbs(nurbs: Nurbs): SplineNet {
  checkOptions(CALLER, nurbs, ["knots", "points"]);
  const { knots, points } = nurbs;
  if (
    !isList(knots) ||
    !isList(points) ||
    !Array.from(points).every((row) => isList(row) && row.length === points[0].length)
  )
    throw new TypeError(`${CALLER}: give two knot vectors, and points as rows of equal length.`);
  const axes = [
    axisOfKnots(knots[0], points.length, "knots[0]"),
    axisOfKnots(knots[1], points[0]?.length, "knots[1]"),
  ] as const;
  checkMeshSize(CALLER, axes[0].size * axes[1].size, Math.max(axes[0].degree, axes[1].degree));
  const all = points
    .flat()
    .map((point) => Array.from(checkNumbers(CALLER, "a point", point, point?.length === 4 ? 4 : 3)));
  return {
    axes,
    points: Float64Array.from(all.flatMap((point) => point.slice(0, 3))),
    weights: Float64Array.from(all, (point) => checkPositive(CALLER, "a weight", point[3] ?? 1)),
  };
}

/**
 * Your own curved surface: a function of two parameters from 0 to 1, which is interpolated, or a NURBS, which is used as it
 * is. The edges are `"left"` and `"right"` (u = 0 and 1), `"bottom"` and `"top"`. `latticeAngle` is from the direction of u.
 *
 * @example
 * shell.patch((u, v) => [100 * u, 100 * v, 20 * (u - 0.5) * (v - 0.5)], { elements: 12 });
 */
export function patch(
  shape: Nurbs | ((u: number, v: number) => readonly number[]),
  options: PatchOptions = {},
): Surface {
  const recipe = { make: CALLER, args: [shape, options] };
  if (typeof shape !== "function") {
    if (typeof shape !== "object")
      throw new TypeError(`${CALLER}: expected a function or a NURBS, but got ${describeValue(shape)}.`);
    checkOptions(`${CALLER} of a NURBS`, options, ["latticeAngle", "gaussPoints"]);
    const net = netOfNurbs(shape);
    const angle = (checkFinite(CALLER, "latticeAngle", options.latticeAngle ?? 0) * Math.PI) / 180;
    const usual = 1 + Math.max(net.axes[0].degree, net.axes[1].degree);
    const gaussPoints = checkInteger(CALLER, "gaussPoints", options.gaussPoints ?? usual, 2, 12);
    return defineSurface(
      "patch",
      recipe,
      new SplineMesh(net, namedEdges(SIDES, []), { angle, isFromX: false }, gaussPoints),
    );
  }
  checkOptions(CALLER, options, ["periodic", ...MESH_OPTIONS]);
  const isPeriodic = periodicFlags(CALLER, options.periodic);
  const { axes, gaussPoints, angle } = readMeshOptions(CALLER, options, isPeriodic);
  const at = (u: number, v: number): number[] =>
    Array.from(checkNumbers(CALLER, `the point at (${u}, ${v})`, shape(u, v), 3));
  const noise = 1e-9 * vec.distance(at(0, 0), at(0.4, 0.4));
  const [a, b] = [at(1, 0), at(0, 1)].map((end, k) =>
    vec.subtract(end, at(0, 0)).map((part) => (isPeriodic[k] && Math.abs(part) > noise ? part : 0)),
  ) as unknown as Vector3[];
  const points = interpolateNet(axes, 3, (...given) => {
    const [u, v] = given.map((t, k) => (isPeriodic[k] ? t - Math.floor(t) : t));
    return at(u, v).map((value, c) => value - u * a[c] - v * b[c]);
  });
  const mesh = new SplineMesh(
    { axes, points, shifts: [a, b] },
    namedEdges(SIDES, isPeriodic),
    { angle, isFromX: false },
    gaussPoints,
  );
  return defineSurface("patch", recipe, mesh);
}
