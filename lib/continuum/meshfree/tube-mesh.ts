import { meanOf } from "../../numerics/arrays.ts";
import type { Vector3 } from "../../numerics/matrix3.ts";
import { linspace } from "../../numerics/vectors.ts";
import { gaussPointsAlong } from "../shell/element/quadrature.ts";
import { namedEdges } from "../shell/surface/patches.ts";
import type { Edge, EdgeHandle, Handle, Shape, SurfaceMesh } from "../shell/surface/surface.ts";
import type { Approximation } from "./approximation.ts";
import { ORDERS } from "./bases.ts";
import type { NodeCloud } from "./node-cloud.ts";

export interface Cylinder {
  readonly radius: number;
  readonly length: number;
  readonly isPeriodic: boolean;
  /** See `SurfaceMesh.lattice`. */
  readonly turn: readonly number[];
}

/** An exact cylinder, on which nodes approximate only the displacement. The cloud lies on the unrolled wall, in Å. */
export class TubeMesh implements SurfaceMesh {
  readonly nodeCount: number;
  readonly breaks: SurfaceMesh["breaks"];
  readonly gaussPoints: number;
  readonly groupsAtBreaks: boolean;
  readonly isPeriodic: SurfaceMesh["isPeriodic"];
  readonly periods: readonly Vector3[];
  readonly edges: SurfaceMesh["edges"];
  readonly lattice: SurfaceMesh["lattice"];
  readonly positions: Float64Array;
  readonly places: SurfaceMesh["places"];
  readonly anchors: readonly number[];
  readonly ties = [];
  readonly #radius: number;
  readonly #sides: readonly number[];
  readonly #approximation: Approximation;

  constructor(
    { radius, length, isPeriodic, turn }: Cylinder,
    cloud: NodeCloud,
    approximation: Approximation,
    gaussPoints: number,
  ) {
    const [around, along] = cloud.coordinates;
    [this.#radius, this.#sides, this.#approximation] = [radius, [2 * Math.PI * radius, length], approximation];
    [this.nodeCount, this.gaussPoints, this.isPeriodic, this.lattice] = [
      around.length,
      gaussPoints,
      [true, isPeriodic],
      { turn },
    ];
    this.periods = isPeriodic ? [[0, 0, length]] : [];
    this.edges = namedEdges(["start", "end", "bottom", "top"], this.isPeriodic);
    this.places = [around, along];
    this.positions = Float64Array.from(
      [...around].flatMap((s, k) => [radius * Math.cos(s / radius), radius * Math.sin(s / radius), along[k]]),
    );
    this.groupsAtBreaks = Math.ceil(2 * approximation.supportSize) % 2 === 1;
    const lowest = Math.min(...along);
    this.anchors = [...along.keys()].filter((node) => along[node] - lowest < 0.9 * cloud.spacings[1][node]);
    // The cells lie between the lines of a grid; scattered nodes get about one each.
    const [first, second] = this.#sides.map((side, c) => {
      const inner = cloud.lines?.[c].map((line) => line / side).filter((t) => t > 1e-9 && t < 1 - 1e-9);
      return inner ? [0, ...inner, 1] : linspace(0, 1, Math.ceil(side / meanOf(cloud.spacings[c])) + 1);
    });
    this.breaks = [first, second];
  }

  shapeAt(u: number, v: number): Shape {
    const [[around, along], rate] = [this.#sides, 2 * Math.PI];
    const { nodes, values } = this.#approximation.at(u * around, v * along);
    ORDERS.forEach(([i, j], jet) => {
      const factor = around ** i * along ** j;
      for (let k = 0; k < nodes.length; k++) values[jet * nodes.length + k] *= factor;
    });
    const [x, y] = [this.#radius * Math.cos(rate * u), this.#radius * Math.sin(rate * u)];
    const geometry = new Float64Array(3 * ORDERS.length);
    geometry.set([x, y, v * along, -rate * y, rate * x, 0, 0, 0, along, -rate * rate * x, -rate * rate * y]);
    return { nodes, values, geometry };
  }

  /**
   * A node's parameter is not its displacement, so an end is held weakly, as by Lagrange multipliers: each handle is the mean along
   * the ring with the weight of a hat function. The inner one is a cell's length along the tangent from it.
   */
  handlesAt({ end }: Edge): EdgeHandle[] {
    const [breaks, step] = [this.breaks[0], (end === 0 ? 1 : -1) / (this.breaks[1].length - 1)];
    const cells = gaussPointsAlong(this, 0).map((points, cell) =>
      points.map(({ t, weight }) => ({
        weight,
        rise: (t - breaks[cell]) / (breaks[cell + 1] - breaks[cell]),
        ...this.shapeAt(t, end),
      })),
    );
    return cells.map((cell, k) => {
      const points = [
        ...cells.at(k - 1)!.map((point) => ({ ...point, weight: point.weight * point.rise })),
        ...cell.map((point) => ({ ...point, weight: point.weight * (1 - point.rise) })),
      ];
      const total = points.reduce((sum, { weight }) => sum + weight, 0);
      const handleAt = (offset: number): Handle => {
        const [sum, position] = [new Map<number, number>(), [0, 0, 0] as [number, number, number]];
        for (const { nodes, values, geometry, weight } of points) {
          for (let i = 0; i < nodes.length; i++)
            sum.set(
              nodes[i],
              (sum.get(nodes[i]) ?? 0) + (weight / total) * (values[i] + offset * values[2 * nodes.length + i]),
            );
          for (let c = 0; c < 3; c++) position[c] += (weight / total) * (geometry[c] + offset * geometry[6 + c]);
        }
        return { sum: [...sum], position };
      };
      return { parameters: [breaks[k], end], outer: handleAt(0), inner: handleAt(step) };
    });
  }
}
