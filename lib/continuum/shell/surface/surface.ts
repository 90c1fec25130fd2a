// What a shell needs of its discretization. A point has two parameters, each from 0 to 1, and moves by Σ Nᵢ uᵢ.
import { describeValue } from "../../../core/checks.ts";
import { checkChoice } from "../../../core/options.ts";
import type { Recipe } from "../../../core/recipe.ts";
import type { Vector3 } from "../../../numerics/matrix3.ts";
import type { Chart } from "../../../present/chart.ts";

export type Parameters = readonly [number, number];

/** Where parameter `axis` has the value `end`. */
export interface Edge {
  readonly axis: 0 | 1;
  readonly end: 0 | 1;
}

/** The six "jets" of a function are its value and its derivatives by 1, 2, 11, 22 and 12. */
export const JETS = 6;

export interface Shape {
  /** Those whose functions do not vanish. One may occur twice. */
  readonly nodes: ArrayLike<number>;
  /** For each jet, a number for each node. */
  readonly values: Float64Array;
  /** For each jet, three numbers: the unloaded surface. */
  readonly geometry: Float64Array;
}

export type NodeSum = readonly (readonly [node: number, weight: number])[];

/** A sum of nodal displacements that, in a rigid motion, moves as the point `position` does. */
export interface Handle {
  readonly sum: NodeSum;
  readonly position: Vector3;
}

/** A handle on an edge, and one a little inside. Together they give the slope there. */
export interface EdgeHandle {
  readonly parameters: Parameters;
  readonly outer: Handle;
  readonly inner: Handle;
}

/** The unloaded surface of a shell, with its mesh. */
export interface Surface {
  readonly name: string;
  readonly recipe: Recipe;
  readonly nodeCount: number;
  /** How many there are along each direction. */
  readonly elements: readonly [number, number];
  /** The names that supports and loads know its edges by. */
  readonly edgeNames: readonly string[];
  /** Of a tube, in Å. */
  readonly tube?: { readonly radius: number; readonly length: number };
  readonly warnings: readonly string[];
  /** The mesh. */
  plot(): Chart;
  /** @internal */
  readonly mesh: SurfaceMesh;
}

export interface SurfaceMesh {
  readonly nodeCount: number;
  /** The ends of the cells of the quadrature, along each parameter. */
  readonly breaks: readonly [readonly number[], readonly number[]];
  /** The Gauss points along each side of a cell. */
  readonly gaussPoints: number;
  /** Whether the points around a break share more of their nodes than those of a cell, and so are assembled together. */
  readonly groupsAtBreaks?: boolean;
  readonly isPeriodic: readonly [boolean, boolean];
  /** The translations after which the surface repeats. */
  readonly periods: readonly Vector3[];
  readonly edges: Readonly<Record<string, Edge>>;
  /**
   * The material's axis 1 lies `angle` radians from the x axis, or else from the first parameter's direction. A tube that is
   * given relaxed, and so already strained, has `turn` instead: ∂u/∂s₁, ∂v/∂s₁, ∂u/∂s₂ and ∂v/∂s₂ for lengths s in its flat sheet.
   */
  readonly lattice: { readonly angle: number; readonly isFromX: boolean } | { readonly turn: readonly number[] };
  /**
   * For a mesh that turns rigidly only to its own error: a ring of nodes whose mean is held against rigid motion. The small
   * reaction of a single pin would be an imperfection.
   */
  readonly anchors?: readonly number[];
  /** A node whose displacement is the change of the period along z. */
  readonly periodNode?: number;
  /** Three numbers a node. */
  readonly positions: Float64Array;
  /** Each node's row and column. */
  readonly places: readonly [Float64Array, Float64Array];
  /** Sums that must be zero, as at a pole. */
  readonly ties: readonly NodeSum[];
  shapeAt(u: number, v: number): Shape;
  handlesAt(edge: Edge): EdgeHandle[];
}

export function meshOf(caller: string, surface: unknown): SurfaceMesh {
  if ((surface as Surface | undefined)?.mesh?.shapeAt) return (surface as Surface).mesh;
  throw new TypeError(
    `${caller}: expected a surface, but got ${describeValue(surface)}. Make one with shell.plate, shell.disk, shell.tube or shell.patch.`,
  );
}

export function edgeOf(caller: string, { edges }: SurfaceMesh, name: string): Edge {
  if (Object.keys(edges).length === 0) throw new RangeError(`${caller}: this surface has no edges.`);
  return edges[checkChoice(caller, "the edge", name, Object.keys(edges))];
}

/** The greatest extent of the nodes and periods along an axis. */
export function sizeOf({ positions, periods }: SurfaceMesh): number {
  const extents = [0, 1, 2].map((axis) => {
    const along = positions.filter((_, k) => k % 3 === axis).sort();
    return along.at(-1)! - along[0];
  });
  return Math.max(...extents, ...periods.map((period) => Math.hypot(...period)));
}
