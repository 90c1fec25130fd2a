// Forces on a shell. Each is its amount times the load.
import { checkFinite, checkText, checkVector } from "../../../core/checks.ts";
import { GPA_PER_EV_PER_A3, N_PER_M_PER_EV_PER_A2 } from "../../../core/constants.ts";
import { checkOptions } from "../../../core/options.ts";
import { edgeQuadrature, pointsOf, quadratureOf, type Quadrature } from "../element/quadrature.ts";
import { cross, dot, TANGENTS, WIDTH, type Density } from "../element/surface-point.ts";
import { edgeOf, type SurfaceMesh } from "../surface/surface.ts";
import {
  ACTION_OPTIONS,
  nameOf,
  checkPoint,
  parametersOf,
  rampOf,
  restPosition,
  type ActionOptions,
  type Load,
} from "./action.ts";

/** A vector, or a function of the unloaded position that gives one. */
export type VectorField = readonly number[] | ((position: readonly number[]) => readonly number[]);

function deadLoad(caller: string, args: unknown[], unit: number, where: (mesh: SurfaceMesh) => Quadrature): Load {
  const [field, options] = args.slice(-2) as [VectorField, ActionOptions];
  checkOptions(caller, options, ACTION_OPTIONS);
  const ramp = rampOf(caller, options);
  if (typeof field !== "function") checkVector(caller, "the force", field);
  return {
    name: nameOf(caller, options, caller.slice("shell.".length)),
    recipe: { make: caller, args },
    apply({ mesh }) {
      const quadrature = where(mesh);
      const forces = new Float64Array(3 * quadrature.weights.length);
      for (let k = 0; k < quadrature.weights.length; k++)
        forces.set(
          typeof field === "function" ? checkVector(caller, "the force", field(restPosition(quadrature, k))) : field,
          3 * k,
        );
      return {
        quadrature,
        densityAt(load) {
          const factor = ramp(load) / unit;
          return ({ jets, rest, gradient, index }) => {
            let energy = 0;
            for (let c = 0; c < 3; c++) {
              gradient[c] -= factor * forces[3 * index + c];
              energy -= factor * forces[3 * index + c] * (jets[c] - rest[c]);
            }
            return energy;
          };
        },
      };
    },
  };
}

/**
 * A force for each unloaded area, in GPa, that keeps its direction, as weight does.
 *
 * @example
 * shell.bodyForce([0, 0, -1e-4]);
 */
export function bodyForce(force: VectorField, options: ActionOptions = {}): Load {
  return deadLoad("shell.bodyForce", [force, options], GPA_PER_EV_PER_A3, quadratureOf);
}

/**
 * A force for each unloaded length of an edge, in N/m, that keeps its direction.
 *
 * @example
 * shell.edgeForce("right", [5, 0, 0]);
 */
export function edgeForce(edge: string, force: VectorField, options: ActionOptions = {}): Load {
  const caller = "shell.edgeForce";
  checkText(caller, "the edge", edge);
  return deadLoad(caller, [edge, force, options], N_PER_M_PER_EV_PER_A2, (mesh) =>
    edgeQuadrature(mesh, edgeOf(caller, mesh, edge)),
  );
}

/**
 * A force in eV/Å at a point of the unloaded surface, that keeps its direction.
 *
 * @example
 * shell.pointForce([50, 50], [0, 0, -1]);
 */
export function pointForce(point: readonly number[], force: readonly number[], options: ActionOptions = {}): Load {
  const caller = "shell.pointForce";
  checkPoint(caller, point);
  return deadLoad(caller, [point, force, options], 1, (mesh) => pointsOf(mesh, [parametersOf(caller, mesh, point)]));
}

/** Adds factor · [v]ₓ, the matrix of v × …, at a block of the Hessian, and if `isMirrored` its transpose opposite. */
function addCrossMatrix(
  hessian: Float64Array,
  row: number,
  column: number,
  v: Float64Array,
  at: number,
  factor: number,
  isMirrored: boolean,
): void {
  for (let i = 0; i < 3; i++) {
    for (let step = 1; step < 3; step++) {
      const j = (i + step) % 3;
      const entry = (step === 1 ? -factor : factor) * v[at + 3 - i - j];
      hessian[(row + i) * WIDTH + column + j] += entry;
      if (isMirrored) hessian[(column + j) * WIDTH + row + i] += entry;
    }
  }
}

/** The work is p times the volume u·[A₁×A₂ + ½(A₁×u,₂ + u,₁×A₂) + ⅓ u,₁×u,₂] that the surface has swept. */
function pressureDensity(p: number, isFollower: boolean): Density {
  const [shifts, means, work] = [9, 9, 9].map((count) => new Float64Array(count));
  return ({ jets, rest, gradient, hessian, normal, areaRatio }, withTangent) => {
    for (let k = 0; k < 9; k++) means[k] = rest[k] / 2 + (shifts[k] = jets[k] - rest[k]) / 3;
    cross(means, 3, means, 6, 3, work, 0);
    cross(rest, 3, rest, 6, 1 / 4, work, 3);
    for (let c = 0; c < 3; c++) work[c] += work[3 + c];
    cross(means, 6, shifts, 0, 1, work, 3);
    cross(shifts, 0, means, 3, 1, work, 6);
    for (let k = 0; k < (isFollower ? 3 : 9); k++) gradient[k] -= p * (isFollower ? areaRatio * normal[k] : work[k]);
    if (withTangent) {
      addCrossMatrix(hessian, 0, 3, isFollower ? jets : means, 6, p, !isFollower);
      addCrossMatrix(hessian, 0, 6, isFollower ? jets : means, 3, -p, !isFollower);
      if (!isFollower) addCrossMatrix(hessian, 3, 6, shifts, 0, p / 3, true);
    }
    return -p * dot(shifts, 0, work, 0);
  };
}

/**
 * A pressure in GPa that follows the deformed surface. A positive one pushes along the normal: it lifts a plate, and
 * inflates a tube. With a free edge it has no energy, and the tangent is not symmetric.
 *
 * @example
 * shell.pressure(0.01);
 */
export function pressure(amount: number, options: ActionOptions = {}): Load {
  const caller = "shell.pressure";
  checkOptions(caller, options, ACTION_OPTIONS);
  const [p, ramp] = [checkFinite(caller, "the pressure", amount) / GPA_PER_EV_PER_A3, rampOf(caller, options)];
  return {
    name: nameOf(caller, options, "pressure"),
    recipe: { make: caller, args: [amount, options] },
    apply({ mesh }) {
      const [follower, conservative] = [true, false].map((isFollower) => ({
        quadrature: quadratureOf(mesh),
        densityAt: (load: number) => pressureDensity(p * ramp(load), isFollower),
        isFollower,
      }));
      return { ...follower, conservative };
    },
  };
}

/** The virtual work is −m ν·δn, where ν is the outward direction within the surface. */
function momentDensity(moment: number, { tangents }: Quadrature): Density {
  const [along, outward, slopes] = [3, 3, 6].map((count) => new Float64Array(count));
  return (point, withTangent) => {
    const { jets, gradient, hessian, normal, duals, index } = point;
    for (let c = 0; c < 3; c++) along[c] = tangents[2 * index] * jets[3 + c] + tangents[2 * index + 1] * jets[6 + c];
    const square = dot(along, 0, along, 0);
    cross(along, 0, normal, 0, moment / Math.sqrt(square), outward, 0);
    point.slopeOfNormal(outward, 0, slopes, 0);
    for (let k = 0; k < 6; k++) gradient[TANGENTS + k] += slopes[k];
    if (!withTangent) return 0;
    point.addCurvatureOfNormal(outward);
    for (let row = 0; row < 6; row++) {
      const turning = (dot(along, 0, duals, row - (row % 3)) * normal[row % 3]) / square;
      for (let column = 0; column < 6; column++)
        hessian[(TANGENTS + row) * WIDTH + TANGENTS + column] +=
          turning * tangents[2 * index + Math.floor(column / 3)] * outward[column % 3];
    }
    return 0;
  };
}

/**
 * A moment for each unloaded length of an edge, in eV/Å, about the deformed edge. A positive one curls the shell toward its
 * normal. It has no energy, and the tangent is not symmetric.
 *
 * @example
 * shell.edgeMoment("right", 0.05);
 */
export function edgeMoment(edge: string, moment: number, options: ActionOptions = {}): Load {
  const caller = "shell.edgeMoment";
  checkText(caller, "the edge", edge);
  checkOptions(caller, options, ACTION_OPTIONS);
  checkFinite(caller, "the moment", moment);
  const ramp = rampOf(caller, options);
  return {
    name: nameOf(caller, options, "edgeMoment"),
    recipe: { make: caller, args: [edge, moment, options] },
    apply({ mesh }) {
      const quadrature = edgeQuadrature(mesh, edgeOf(caller, mesh, edge));
      return { quadrature, densityAt: (load) => momentDensity(moment * ramp(load), quadrature), isFollower: true };
    },
  };
}
