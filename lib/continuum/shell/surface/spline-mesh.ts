import type { SplineAxis } from "../../../numerics/b-spline.ts";
import type { Vector3 } from "../../../numerics/matrix3.ts";
import { vec } from "../../../numerics/vectors.ts";
import {
  JETS,
  type Edge,
  type EdgeHandle,
  type Handle,
  type NodeSum,
  type Shape,
  type SurfaceMesh,
} from "./surface.ts";

export interface SplineNet {
  readonly axes: readonly [SplineAxis, SplineAxis];
  /** Three numbers a control point, the second index running fastest. A periodic surface adds u A + v B to their spline. */
  readonly points: Float64Array;
  /** For a NURBS. */
  readonly weights?: Float64Array;
  /** A and B. */
  readonly shifts?: readonly [Vector3, Vector3];
  /** Whether the edge u = 0 is one point, in a plane z = const. */
  readonly hasPole?: boolean;
}

/** The orders of the derivatives of each jet, along each axis. */
const [ALONG_U, ALONG_V] = [
  [0, 1, 0, 2, 0, 1],
  [0, 0, 1, 0, 2, 1],
];

/** Turns the jets of the functions wᵢ Nᵢ into those of wᵢ Nᵢ / Σ w N. */
function makeRational(values: Float64Array, count: number): void {
  const [w, wu, wv, wuu, wvv, wuv] = Array.from({ length: JETS }, (_, jet) =>
    values.subarray(jet * count, (jet + 1) * count).reduce((sum, value) => sum + value),
  );
  for (let k = 0; k < count; k++) {
    const r = (values[k] /= w);
    const ru = (values[count + k] = (values[count + k] - r * wu) / w);
    const rv = (values[2 * count + k] = (values[2 * count + k] - r * wv) / w);
    values[3 * count + k] = (values[3 * count + k] - 2 * ru * wu - r * wuu) / w;
    values[4 * count + k] = (values[4 * count + k] - 2 * rv * wv - r * wvv) / w;
    values[5 * count + k] = (values[5 * count + k] - ru * wv - rv * wu - r * wuv) / w;
  }
}

/** A B-spline or NURBS patch whose displacement has the basis of its geometry (Hughes, Cottrell and Bazilevs, 2005, CMAME 194, 4135). */
export class SplineMesh implements SurfaceMesh {
  readonly nodeCount: number;
  readonly breaks: SurfaceMesh["breaks"];
  readonly gaussPoints: number;
  readonly isPeriodic: SurfaceMesh["isPeriodic"];
  readonly periods: readonly Vector3[];
  readonly edges: SurfaceMesh["edges"];
  readonly lattice: SurfaceMesh["lattice"];
  readonly positions: Float64Array;
  readonly places: SurfaceMesh["places"];
  readonly ties: readonly NodeSum[];
  readonly #net: SplineNet;
  readonly #basis: readonly Float64Array[];

  constructor(net: SplineNet, edges: SurfaceMesh["edges"], lattice: SurfaceMesh["lattice"], gaussPoints: number) {
    const { axes, points, shifts } = net;
    [this.#net, this.edges, this.lattice, this.gaussPoints] = [net, edges, lattice, gaussPoints];
    this.nodeCount = points.length / 3;
    this.breaks = [axes[0].breaks, axes[1].breaks];
    this.isPeriodic = [axes[0].isPeriodic, axes[1].isPeriodic];
    this.periods = shifts?.filter((shift) => vec.norm(shift) > 0) ?? [];
    this.#basis = axes.map(({ degree }) => new Float64Array(3 * (degree + 1)));
    const nodes = Float64Array.from({ length: this.nodeCount }, (_, node) => node);
    this.places = [nodes.map((node) => Math.floor(node / axes[1].size)), nodes.map((node) => node % axes[1].size)];
    this.positions = points.map((value, k) =>
      (shifts ?? []).reduce(
        (sum, shift, a) => sum + axes[a].placeOf(this.places[a][Math.floor(k / 3)]) * shift[k % 3],
        value,
      ),
    );
    this.ties = net.hasPole ? this.#poleTies() : [];
  }

  #handleOf(node: number): Handle {
    return { sum: [[node, 1]], position: [...this.positions.subarray(3 * node, 3 * node + 3)] as unknown as Vector3 };
  }

  /** The first ring moves as one point, and the second as one plane through it, which keeps the surface smooth there. */
  #poleTies(): NodeSum[] {
    const count = this.#net.axes[1].size;
    const arms = Array.from({ length: count }, (_, k) =>
      vec.subtract(this.#handleOf(count + k).position, this.#handleOf(0).position),
    );
    const area = (a: number, b: number): number => vec.cross(arms[a], arms[b])[2];
    const second = arms.reduce((best, _, k) => (Math.abs(area(0, k)) > Math.abs(area(0, best)) ? k : best), 0);
    return arms.flatMap((_, k): NodeSum[] => {
      const [a, b] = [area(k, second) / area(0, second), area(0, k) / area(0, second)];
      // prettier-ignore
      return [[[k, 1], [0, -1]], [[count + k, 1], [count, -a], [count + second, -b], [0, a + b - 1]]];
    });
  }

  shapeAt(u: number, v: number): Shape {
    const { axes, points, weights, shifts } = this.#net;
    const [alongU, alongV] = this.#basis;
    const [firstU, firstV] = [axes[0].evaluate(u, alongU), axes[1].evaluate(v, alongV)];
    const [p, q] = [axes[0].degree + 1, axes[1].degree + 1];
    const count = p * q;
    const [nodes, values, geometry] = [
      new Array<number>(count),
      new Float64Array(JETS * count),
      new Float64Array(3 * JETS),
    ];
    for (let i = 0, k = 0; i < p; i++) {
      for (let j = 0; j < q; j++, k++) {
        nodes[k] = ((firstU + i) % axes[0].size) * axes[1].size + ((firstV + j) % axes[1].size);
        const weight = weights ? weights[nodes[k]] : 1;
        for (let jet = 0; jet < JETS; jet++)
          values[jet * count + k] = weight * alongU[ALONG_U[jet] * p + i] * alongV[ALONG_V[jet] * q + j];
      }
    }
    if (weights) makeRational(values, count);
    for (let jet = 0; jet < JETS; jet++) {
      for (let k = 0; k < count; k++)
        for (let c = 0; c < 3; c++) geometry[3 * jet + c] += values[jet * count + k] * points[3 * nodes[k] + c];
    }
    for (let c = 0; shifts && c < 3; c++) {
      geometry[c] += u * shifts[0][c] + v * shifts[1][c];
      geometry[3 + c] += shifts[0][c];
      geometry[6 + c] += shifts[1][c];
    }
    return { nodes, values, geometry };
  }

  handlesAt({ axis, end }: Edge): EdgeHandle[] {
    const [across, along] = [this.#net.axes[axis], this.#net.axes[1 - axis]];
    return Array.from({ length: along.size }, (_, k) => {
      const at = (row: number): Handle => this.#handleOf(axis === 0 ? row * along.size + k : k * across.size + row);
      return {
        parameters: axis === 0 ? [end, along.placeOf(k)] : [along.placeOf(k), end],
        outer: at(end * (across.size - 1)),
        inner: at(end === 0 ? 1 : across.size - 2),
      };
    });
  }
}

/** The coefficients of the spline that agrees with a function at Greville's points: `count` numbers a control point. */
export function interpolateNet(
  [first, second]: SplineNet["axes"],
  count: number,
  valuesAt: (u: number, v: number) => ArrayLike<number>,
): Float64Array {
  const net = new Float64Array(count * first.size * second.size);
  for (let i = 0; i < first.size; i++)
    for (let j = 0; j < second.size; j++)
      net.set(valuesAt(first.placeOf(i), second.placeOf(j)), count * (i * second.size + j));
  for (const [axis, stride] of [[first, count * second.size] as const, [second, count] as const]) {
    const solve = axis.interpolator();
    for (let start = 0; start < net.length; start++) {
      if (Math.floor(start / stride) % axis.size > 0) continue;
      const line = Float64Array.from({ length: axis.size }, (_, k) => net[start + k * stride]);
      solve(line).forEach((value, k) => (net[start + k * stride] = value));
    }
  }
  return net;
}
