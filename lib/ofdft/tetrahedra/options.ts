import { checkInteger, checkPositive } from "../../core/checks.ts";
import { BOHR } from "../../core/constants.ts";
import { checkChoice, checkOptions, type Choice } from "../../core/options.ts";
import { checkedMesh, type SimplexMesh } from "../../numerics/mesh/simplex-mesh.ts";

const SOLVERS = ["lbfgs", "steepest-descent", "penalty-cg", "newton", "cg-newton", "cg-newton-cg"] as const;
export type Solver = (typeof SOLVERS)[number];

/** How the coarse mesh is made: of shells of nodes around each atom. */
export interface MeshOptions {
  /** The shape of the outer wall. Default `"ball"`. */
  boundary?: Choice<"ball" | "cube">;
  /** From the middle to the wall, in Å. Default: 100 times the radius of the atoms, and at least 50 Å. */
  radius?: number;
  /** The ratio of the radii of neighboring shells, from 1.2 to 3. Default 1.25 with bare nuclei, and else 1.4. */
  growth?: number;
}

/** A mesh of your own. It must have a node at each atom, and reach far enough for the density to die out. */
export interface GivenMesh {
  /** Rows of x, y and z, in Å. */
  nodes: ArrayLike<ArrayLike<number>>;
  /** Rows of four nodes, counted from 0. */
  tetrahedra: ArrayLike<ArrayLike<number>>;
}

export interface TetrahedraOptions {
  /** For tetrahedra: the coarse mesh, or how to make it. */
  mesh?: MeshOptions | GivenMesh;
  /** For tetrahedra: how often each is split into eight. Each time divides the error by about four. Default 2. */
  subdivisions?: number;
  /**
   * For tetrahedra. Default `"lbfgs"`, which solves for the potential at every step. The others are those of Swayamjyoti
   * (2012), which alternate between the density and the potential.
   */
  solver?: Choice<Solver>;
  /** For tetrahedra: the degree to which the quadrature is exact, 2 (the default, with 4 points) or 5 (with 14). */
  quadratureDegree?: number;
}

export const TETRAHEDRA_OPTIONS = ["mesh", "subdivisions", "solver", "quadratureDegree"] as const;

/** Lengths are in bohr. */
export interface TetrahedraSettings {
  given?: SimplexMesh;
  boundary: "ball" | "cube";
  radius?: number;
  growth?: number;
  subdivisions: number;
  solver: Solver;
  quadratureDegree: number;
}

export const USUAL_SUBDIVISIONS = 2;

/** The settings, if the discretization is by tetrahedra. */
export function tetrahedraSettings(
  options: TetrahedraOptions & { discretization?: string; accuracy?: number },
): TetrahedraSettings | undefined {
  if (options.discretization !== "tetrahedra") {
    const idle = TETRAHEDRA_OPTIONS.find((name) => options[name] !== undefined);
    if (idle) throw new TypeError(`ofdft: ${idle} applies only with discretization: "tetrahedra".`);
    return undefined;
  }
  if (options.accuracy !== undefined)
    throw new TypeError(
      "ofdft: linear tetrahedra cannot promise an accuracy. Give subdivisions, and find their error with convergenceStudy.",
    );
  const mesh = (options.mesh ?? {}) as MeshOptions & Partial<GivenMesh>;
  checkOptions("ofdft: mesh", mesh, mesh.nodes ? ["nodes", "tetrahedra"] : ["boundary", "radius", "growth"]);
  const given = mesh.nodes && checkedMesh("ofdft: mesh", mesh.nodes, mesh.tetrahedra);
  const growth = mesh.growth === undefined ? undefined : checkPositive("ofdft", "mesh.growth", mesh.growth);
  if (growth && (growth < 1.2 || growth > 3))
    throw new RangeError(`ofdft: mesh.growth must be from 1.2 to 3, but got ${growth}.`);
  return {
    given: given && { ...given, nodes: given.nodes.map((value) => value / BOHR) },
    boundary: checkChoice("ofdft", "mesh.boundary", mesh.boundary ?? "ball", ["ball", "cube"]),
    radius: mesh.radius === undefined ? undefined : checkPositive("ofdft", "mesh.radius", mesh.radius) / BOHR,
    growth,
    subdivisions: checkInteger("ofdft", "subdivisions", options.subdivisions ?? USUAL_SUBDIVISIONS, 0, 8),
    solver: checkChoice("ofdft", "solver", options.solver ?? "lbfgs", SOLVERS),
    quadratureDegree: checkInteger("ofdft", "quadratureDegree", options.quadratureDegree ?? 2, 1, 5),
  };
}
