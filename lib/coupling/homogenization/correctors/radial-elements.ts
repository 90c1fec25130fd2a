// The spherical corrector equations on Gauss-Lobatto elements. In hartree and bohr.
import { dot } from "../../../numerics/arrays.ts";
import { product } from "../../../numerics/complex.ts";
import { lagrangeWeights, lobattoRule } from "../../../numerics/lobatto.ts";
import { assemble, type AddEntry } from "../../../numerics/sparse/sparse-matrix.ts";
import { SparseSolver } from "../../../numerics/sparse/sparse-solver.ts";
import type { Source } from "../defect.ts";
import { isotropicPart, type Constants } from "../medium.ts";

const ORDER = 7;
const RULE = lobattoRule(ORDER);
/** The quadrature has a higher order, for the factor r², and then shuns the ends, where the charge may jump. */
const QUADRATURE = lobattoRule(ORDER + 2);
const INSET = 1 - 1e-12;
const SHAPES = QUADRATURE.nodes.map((x) => lagrangeWeights(RULE.nodes, x));
const SLOPES = SHAPES.map((shape) =>
  shape.map((_, j) => shape.reduce((sum, own, i) => sum + own * RULE.slopes[i][j], 0)),
);

interface Point {
  readonly r: number;
  /** With 4πr². */
  readonly weight: number;
  readonly first: number;
  readonly shapes: readonly number[];
  readonly slopes: readonly number[];
  readonly charge: number;
  readonly constants: Constants;
}

/** What multiplies ∫ v w, and ∫ v′ w′, in the equation of one field by another. */
type Coupling = [row: number, column: number, mass: number, stiffness?: number];

/** The fields are u, φ, and the real and imaginary part of each Helmholtz field of the kernel. */
function couplingsOf({ alpha, gamma, lambda, pairs }: Constants): Coupling[] {
  const couplings: Coupling[] = [
    [0, 0, 2 * gamma, lambda],
    [0, 1, 2 * alpha],
    [1, 0, 2 * alpha],
    [1, 1, 0, -1 / (4 * Math.PI)],
  ];
  pairs.forEach(({ P, Q }, j) => {
    const [real, imaginary, source] = [2 + 2 * j, 3 + 2 * j, product(P, Q)];
    couplings.push([0, 0, 2 * P[0]], [0, real, 2]);
    couplings.push([real, real, Q[0], 1], [real, imaginary, -Q[1]], [real, 0, source[0]]);
    couplings.push([imaginary, imaginary, Q[0], 1], [imaginary, real, Q[1]], [imaginary, 0, source[1]]);
  });
  return couplings;
}

function solveHeld(right: Float64Array, held: ReadonlySet<number>, fill: (add: AddEntry) => void): Float64Array {
  const matrix = assemble(right.length, (add) => {
    for (const unknown of held) add(unknown, unknown, 1);
    fill((row, column, value) => {
      if (held.has(row) || held.has(column)) return;
      add(row, column, value);
      // The solver needs a symmetric pattern.
      add(column, row, 0);
    });
  });
  return new SparseSolver(matrix).factorize(matrix, false).solve(right.map((value, k) => (held.has(k) ? 0 : value)));
}

export interface RadialSolution {
  readonly electronic: number;
  readonly elastic: number | undefined;
  /** ∫b, and ∫2αu. */
  readonly charge: number;
  readonly screened: number;
  fieldsAt(r: number): [root: number, potential: number, displacement?: number];
}

/** u, the kernel's fields and y vanish at the wall. φ is free there, which makes the ball neutral. */
export function solveRadial(
  constantsAt: (r: number) => Constants,
  source: Source,
  edges: readonly number[],
): RadialSolution {
  const points = edges.slice(1).flatMap((end, element) =>
    QUADRATURE.nodes.map((x, q): Point => {
      const half = (end - edges[element]) / 2;
      const r = end - half + half * INSET * x;
      const [weight, slopes] = [
        4 * Math.PI * r * r * half * QUADRATURE.weights[q],
        SLOPES[q].map((slope) => slope / half),
      ];
      return {
        r,
        weight,
        slopes,
        first: element * ORDER,
        shapes: SHAPES[q],
        charge: source.at(r, 0, 0),
        constants: constantsAt(r),
      };
    }),
  );
  const [nodes, width] = [(edges.length - 1) * ORDER + 1, 2 + 2 * points[0].constants.pairs.length];
  const forEachPair = (
    { first, shapes }: Point,
    visit: (i: number, j: number, row: number, column: number) => void,
  ): void => shapes.forEach((_, i) => shapes.forEach((_, j) => visit(i, j, first + i, first + j)));
  const valueAt = (
    values: Float64Array,
    stride: number,
    field: number,
    first: number,
    shapes: readonly number[],
  ): number => shapes.reduce((sum, shape, i) => sum + shape * values[(first + i) * stride + field], 0);
  const integral = (integrand: (point: Point) => number): number =>
    points.reduce((sum, point) => sum + point.weight * integrand(point), 0);

  const right = new Float64Array(nodes * width);
  for (const { first, shapes, weight, charge } of points)
    shapes.forEach((shape, i) => (right[(first + i) * width + 1] -= weight * charge * shape));
  const atWall = Array.from({ length: width }, (_, field) => (nodes - 1) * width + field).toSpliced(1, 1);
  const fields = solveHeld(right, new Set(atWall), (add) => {
    for (const point of points) {
      const { weight, shapes, slopes } = point;
      for (const [own, other, mass, stiffness = 0] of couplingsOf(point.constants))
        forEachPair(point, (i, j, row, column) =>
          add(
            row * width + own,
            column * width + other,
            weight * (mass * shapes[i] * shapes[j] + stiffness * slopes[i] * slopes[j]),
          ),
        );
    }
  });

  let [displacements, elastic]: [Float64Array?, number?] = [];
  if (points.every(({ constants }) => constants.elastic)) {
    const divergence = ({ r, shapes, slopes }: Point, i: number): number => slopes[i] + (2 * shapes[i]) / r;
    const distortion = ({ r, shapes, slopes }: Point, i: number): number => slopes[i] - shapes[i] / r;
    const [loads, moduli] = [new Float64Array(nodes), points.map(({ constants }) => isotropicPart(constants.elastic!))];
    points.forEach((point, k) =>
      point.shapes.forEach(
        (_, i) => (loads[point.first + i] -= point.weight * point.charge * moduli[k].sigma * divergence(point, i)),
      ),
    );
    displacements = solveHeld(loads, new Set([0, nodes - 1]), (add) =>
      points.forEach((point, k) =>
        forEachPair(point, (i, j, row, column) => {
          const { bulk, shear } = moduli[k];
          add(
            row,
            column,
            point.weight *
              (bulk * divergence(point, i) * divergence(point, j) +
                (4 / 3) * shear * distortion(point, i) * distortion(point, j)),
          );
        }),
      ),
    );
    elastic = -dot(loads, displacements) / 2;
  }
  return {
    electronic: -dot(right, fields) / 2,
    elastic,
    charge: integral(({ charge }) => charge),
    screened: integral(
      ({ constants, first, shapes }) => 2 * constants.alpha * valueAt(fields, width, 0, first, shapes),
    ),
    fieldsAt(r) {
      const element = Math.max(
        0,
        edges.findLastIndex((edge) => edge < r),
      );
      const shapes = lagrangeWeights(
        RULE.nodes,
        (2 * (r - edges[element])) / (edges[element + 1] - edges[element]) - 1,
      );
      const [root, potential] = [0, 1].map((field) => valueAt(fields, width, field, element * ORDER, shapes));
      return [root, potential, displacements && valueAt(displacements, 1, 0, element * ORDER, shapes)];
    },
  };
}
