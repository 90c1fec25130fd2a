// Supports, as linear constraints on the nodes. They are met exactly, with no penalty.
import { checkBoolean, checkFinite, checkVector, describeValue, isList } from "../../../core/checks.ts";
import { checkOptions } from "../../../core/options.ts";
import { multiplyRows, rotation3 } from "../../../numerics/matrix3.ts";
import type { Constraint } from "../../../numerics/sparse/linear-constraints.ts";
import { vec } from "../../../numerics/vectors.ts";
import { pointsOf } from "../element/quadrature.ts";
import { forEachPoint } from "../element/surface-point.ts";
import { edgeOf, sizeOf, type EdgeHandle, type Handle, type NodeSum, type SurfaceMesh } from "../surface/surface.ts";
import {
  ACTION_OPTIONS,
  nameOf,
  checkPoint,
  parametersOf,
  rampOf,
  type ActionOptions,
  type Setting,
  type Support,
} from "./action.ts";

/** Letters such as `"xz"`, or a list of vectors. */
export type Directions = string | readonly (readonly number[])[];

const AXES: readonly number[][] = [0, 1, 2].map((k) => [0, 0, 0].with(k, 1));

/** Adds to orthonormal vectors what is new in each of the others. */
function extended(basis: readonly number[][], others: readonly number[][]): number[][] {
  return others.reduce((known: number[][], vector) => {
    const rest = known.reduce((part, unit) => vec.subtract(part, vec.scale(unit, vec.dot(part, unit))), vector);
    return vec.norm(rest) > 1e-6 * vec.norm(vector) ? [...known, vec.normalize(rest)] : known;
  }, basis.slice());
}

function directionsOf(caller: string, name: string, given: Directions): number[][] {
  if (typeof given === "string" && /^[xyz]*$/.test(given)) return AXES.filter((_, k) => given.includes("xyz"[k]));
  if (Array.isArray(given) && given.every(isList))
    return extended(
      [],
      given.map((vector) => checkVector(caller, name, vector)),
    );
  throw new TypeError(
    `${caller}: ${name} must be letters such as "xz", or a list of vectors, but got ${describeValue(given)}.`,
  );
}

const shiftOf = (sum: NodeSum, u: Float64Array): number[] =>
  [0, 1, 2].map((c) => sum.reduce((total, [node, weight]) => total + weight * u[3 * node + c], 0));

const placeOf = ({ sum, position }: Handle, u: Float64Array): number[] => vec.add(position, shiftOf(sum, u));

const difference = (a: NodeSum, b: NodeSum): NodeSum => [...a, ...b.map(([node, weight]) => [node, -weight] as const)];

/** The sum's component along a direction is that of `shift`. */
export const along = (sum: NodeSum, direction: readonly number[], shift: readonly number[]): Constraint => ({
  terms: sum.flatMap(([node, weight]) =>
    direction.flatMap((part, c) => (Math.abs(part) > 1e-13 ? [[3 * node + c, weight * part] as const] : [])),
  ),
  value: vec.dot(direction, shift),
});

function handlesOf(caller: string, mesh: SurfaceMesh, at: string | readonly number[]): Handle[] {
  const handle = (sum: NodeSum, [x, y, z]: Float64Array): Handle => ({ sum, position: [x, y, z] });
  if (at === "all")
    return Array.from({ length: mesh.nodeCount }, (_, node) => handle([[node, 1]], mesh.positions.subarray(3 * node)));
  if (typeof at === "string") return mesh.handlesAt(edgeOf(caller, mesh, at)).map(({ outer }) => outer);
  const { nodes, values, geometry } = mesh.shapeAt(...parametersOf(caller, mesh, at));
  return [
    handle(
      Array.from(nodes, (node, k) => [node, values[k]] as const),
      geometry,
    ),
  ];
}

export interface HoldOptions extends ActionOptions {
  /** Those that are held. Default `"xyz"`. */
  directions?: Directions;
  /** In Å for a unit of load: a vector, or a function of the unloaded position that gives one. */
  displacement?: readonly number[] | ((position: readonly number[]) => readonly number[]);
}

/**
 * Holds or moves an edge, a point, or `"all"` of the shell, which stays free to turn there: a hinge, or with fewer
 * `directions` a roller. A function is taken at the control points, which is exact for a homogeneous strain.
 *
 * @example
 * shell.hold("right", { directions: "z", displacement: [0, 0, 50] });
 */
export function hold(at: string | readonly number[], options: HoldOptions = {}): Support {
  const caller = "shell.hold";
  if (typeof at !== "string") checkPoint(caller, at);
  checkOptions(caller, options, ["directions", "displacement", ...ACTION_OPTIONS]);
  const [directions, ramp] = [directionsOf(caller, "directions", options.directions ?? "xyz"), rampOf(caller, options)];
  const { displacement = [0, 0, 0] } = options;
  const shiftAt = (position: readonly number[]): number[] =>
    checkVector(caller, "displacement", typeof displacement === "function" ? displacement(position) : displacement);
  if (typeof displacement !== "function") shiftAt([]);
  return {
    name: nameOf(caller, options, typeof at === "string" ? at : "point"),
    recipe: { make: caller, args: [at, options] },
    constrain({ mesh, start }) {
      const handles = handlesOf(caller, mesh, at).map(({ sum, position }) => ({
        sum,
        first: shiftOf(sum, start),
        shift: shiftAt(position),
      }));
      return (load) =>
        handles.flatMap(({ sum, first, shift }) =>
          directions.map((direction) => along(sum, direction, vec.add(first, vec.scale(shift, ramp(load))))),
        );
    },
  };
}

export interface ClampOptions extends ActionOptions {
  /** In Å for a unit of load. */
  displacement?: readonly number[];
  /** `angle` is in degrees for a unit of load, counterclockwise about `axis`. The `center` is by default the edge's own. */
  rotation?: { axis: readonly number[]; angle: number; center?: readonly number[] };
  /** The directions in which the edge slides freely, as a whole. */
  slide?: Directions;
  /** Whether the slope is held too. Default true; false gives a rigid ring with a hinge. */
  slope?: boolean;
}

function normalsAt({ mesh, start }: Setting, handles: readonly EdgeHandle[]): number[][] {
  const normals: number[][] = [];
  forEachPoint(
    pointsOf(
      mesh,
      handles.map(({ parameters }) => parameters),
    ),
    start,
    ({ normal }) => void normals.push([...normal]),
  );
  return normals;
}

/** The middle of the line through some points. */
function middleOf(points: readonly number[][], isClosed: boolean): number[] {
  const pieces = points.map((point, k) => [point, points[k + 1] ?? (isClosed ? points[0] : point)]);
  const total = pieces.reduce((sum, [a, b]) => sum + vec.distance(a, b), 0);
  if (total === 0) return points[0];
  return pieces.reduce(
    (sum: number[], [a, b]) => vec.add(sum, vec.scale(vec.add(a, b), vec.distance(a, b) / (2 * total))),
    [0, 0, 0],
  );
}

/**
 * Makes an edge rigid and holds its slope. It may be moved, turned, and left free to slide. The shell can still stretch
 * right up to it.
 *
 * @example
 * shell.clamp("top", { rotation: { axis: [0, 0, 1], angle: 20 }, slide: "z" });
 */
export function clamp(edgeName: string, options: ClampOptions = {}): Support {
  const caller = "shell.clamp";
  checkOptions(caller, options, ["displacement", "rotation", "slide", "slope", ...ACTION_OPTIONS]);
  const { rotation = { axis: [0, 0, 1], angle: 0 } } = options;
  checkOptions(`${caller}: rotation`, rotation, ["axis", "angle", "center"]);
  const [axis, angle] = [
    checkVector(caller, "rotation.axis", rotation.axis),
    checkFinite(caller, "rotation.angle", rotation.angle),
  ];
  if (vec.norm(axis) === 0) throw new RangeError(`${caller}: rotation.axis must not be zero.`);
  const [displacement, ramp] = [
    checkVector(caller, "displacement", options.displacement ?? [0, 0, 0]),
    rampOf(caller, options),
  ];
  const free = directionsOf(caller, "slide", options.slide ?? "");
  const [held, hasSlope] = [
    extended(free, AXES).slice(free.length),
    checkBoolean(caller, "slope", options.slope ?? true),
  ];
  return {
    name: nameOf(caller, options, edgeName),
    recipe: { make: caller, args: [edgeName, options] },
    constrain(setting) {
      const { mesh, start } = setting;
      const edge = edgeOf(caller, mesh, edgeName);
      const handles = mesh.handlesAt(edge);
      const [places, normals] = [handles.map(({ outer }) => placeOf(outer, start)), normalsAt(setting, handles)];
      const center = rotation.center
        ? checkVector(caller, "rotation.center", rotation.center)
        : middleOf(places, mesh.isPeriodic[1 - edge.axis]);
      return (load) => {
        const turn = rotation3(vec.normalize(axis), (ramp(load) * angle * Math.PI) / 180);
        const turned = (vector: readonly number[]): number[] => [...multiplyRows(vector, turn)];
        const origin = vec.add(center, vec.scale(displacement, ramp(load)));
        const shifts = places.map((place, k) =>
          vec.subtract(vec.add(origin, turned(vec.subtract(place, center))), handles[k].outer.position),
        );
        const rigid = handles.flatMap(({ outer: { sum } }, k) => [
          ...held.map((direction) => along(sum, direction, shifts[k])),
          ...(k > 0 ? free : []).map((direction) =>
            along(difference(sum, handles[0].outer.sum), direction, vec.subtract(shifts[k], shifts[0])),
          ),
        ]);
        const slopes = (hasSlope ? handles : []).map(({ outer, inner }, k) => {
          const step = turned(vec.subtract(placeOf(inner, start), places[k]));
          return along(
            difference(inner.sum, outer.sum),
            turned(normals[k]),
            vec.subtract(step, vec.subtract(inner.position, outer.position)),
          );
        });
        return [...rigid, ...slopes];
      };
    },
  };
}

/**
 * Makes an edge a mirror plane, so that half of a shell stands for the whole. The mesh must meet the plane at right angles,
 * and for an anisotropic law the plane must be a mirror of the lattice.
 *
 * @example
 * [shell.symmetry("start"), shell.symmetry("end"), shell.clamp("rim")];
 */
export function symmetry(edgeName: string, options: Pick<ActionOptions, "name"> = {}): Support {
  const caller = "shell.symmetry";
  checkOptions(caller, options, ["name"]);
  return {
    name: nameOf(caller, options, edgeName),
    recipe: { make: caller, args: [edgeName, options] },
    constrain({ mesh, start }) {
      const [handles, noise] = [mesh.handlesAt(edgeOf(caller, mesh, edgeName)), 1e-7 * sizeOf(mesh)];
      const steps = handles.map(({ outer, inner }) => vec.subtract(inner.position, outer.position));
      const normal = vec.normalize(steps.reduce(vec.add));
      const isSquare = handles.every(
        ({ outer }, k) =>
          vec.norm(vec.cross(steps[k], normal)) < noise &&
          Math.abs(vec.dot(vec.subtract(outer.position, handles[0].outer.position), normal)) < noise,
      );
      if (!isSquare)
        throw new RangeError(
          `${caller}: the edge "${edgeName}" does not lie in a plane that the mesh meets at right angles.`,
        );
      const kept = (sum: NodeSum, direction: number[]): Constraint => along(sum, direction, shiftOf(sum, start));
      const within = extended([normal], AXES).slice(1);
      const constraints = handles.flatMap(({ outer, inner }) => [
        kept(outer.sum, normal),
        ...within.map((direction) => kept(difference(inner.sum, outer.sum), direction)),
      ]);
      return () => constraints;
    },
  };
}
