import { checkFinite } from "../../../core/checks.ts";
import { checkChoice, checkOptions } from "../../../core/options.ts";
import { once } from "../../../core/on-demand.ts";
import { meanOf } from "../../../numerics/arrays.ts";
import { generalEigen, invert, singularValues, symmetricEigen } from "../../../numerics/dense.ts";
import { transposed } from "../../../numerics/linear-fit.ts";
import { forEachEntry } from "../../../numerics/sparse/sparse-matrix.ts";
import { System, termsOf } from "../assembly/system.ts";
import { checkMesh, type Mesh } from "../mesh/mesh.ts";
import { checkRule, type Rule } from "../rules/rule.ts";
import { mirrorBlocks, mirrorOf } from "./mirror.ts";

type Matrix = number[][];

/** The linear operator L of a rule on a periodic chain: the force is −L u. P takes the mean off. Each test is computed when it is called. */
export interface ChainOperator {
  /** L, in eV/Å², with the atoms in the order of x. */
  readonly matrix: Matrix;
  /** The eigenvalues of P L, with rising real parts. One is zero. They come from a solver for nonsymmetric matrices. */
  spectrum(): { real: number[]; imaginary: number[] };
  /** The condition number of its unit eigenvectors, which bounds how far a vibration can grow. */
  eigenvectorCondition(): number;
  /** The least ⟨L u, u⟩ over the displacements whose bond stretches have a unit sum of squares, in eV/Å². */
  coercivity(): number;
  /** T, the bond stretches that a stress causes, in Å²/eV. */
  stressResponse(): Matrix;
  /**
   * A norm of the inverse. `"stress"`: the largest row sum of T, within a factor of 2 of the norm from U^(−1,∞) to U^(1,∞).
   * `"energy"`: the norm of T for p = 2. `"curvature"`: from forces to second differences, in the maximum norm.
   */
  inverseNorm(kind: "stress" | "energy" | "curvature" | (string & {})): number;
  /** A lower bound of the norm from U^(−1,p) to U^(1,p), from the columns of T. */
  inverseNormBound(p: number): number;
}

const MOST_ATOMS = 2048;

/** D times a matrix, for the backward difference D. */
const differenced = (matrix: Matrix): Matrix => matrix.map((row, k) => row.map((x, j) => x - matrix.at(k - 1)![j]));
const centeredRows = (matrix: Matrix): Matrix => matrix.map((row) => ((mean) => row.map((x) => x - mean))(meanOf(row)));
const projected = (matrix: Matrix): Matrix => transposed(centeredRows(transposed(matrix)));
const normOf = (row: number[], p: number): number => row.reduce((sum, x) => sum + Math.abs(x) ** p, 0) ** (1 / p);

/** A matrix times the map from stretches of mean zero to displacements. */
function summedRows(matrix: Matrix): Matrix {
  return centeredRows(
    centeredRows(matrix).map((row) => {
      let sum = 0;
      return row
        .toReversed()
        .map((x) => (sum += x))
        .reverse();
    }),
  );
}

/** Of Σ c u over |u| ≤ 1 with mean zero: the sum of the distances from the median. */
function spreadOf(row: number[]): number {
  const median = row.toSorted((a, b) => a - b)[row.length >> 1];
  return row.reduce((sum, x) => sum + Math.abs(x - median), 0);
}

function testsOf(matrix: Matrix): ChainOperator {
  const size = matrix.length;
  const scale = matrix[0][0];
  const mirror = once(() => mirrorOf(matrix));
  /** Bond k ends at atom k, so the mirror of the bonds is one further. */
  const bondBlocks = (own: Matrix): Matrix[] => mirrorBlocks(own, mirror() === undefined ? undefined : mirror()! + 1);
  const eigen = once(() => mirrorBlocks(projected(matrix), mirror()).map(generalEigen));
  const inverse = once(() => {
    const found = invert(projected(matrix).map((row) => row.map((x) => x + scale / size)));
    if (!found) throw new RangeError("The operator is singular: the chain is at its limit of stability.");
    return found;
  });
  const stressResponse = once(() => transposed(differenced(transposed(differenced(inverse())))));
  return {
    matrix,
    stressResponse,
    spectrum() {
      const [real, imaginary] = [eigen().flatMap((own) => own.real), eigen().flatMap((own) => own.imaginary)];
      const order = [...real.keys()].sort((a, b) => real[a] - real[b]);
      return { real: order.map((k) => real[k]), imaginary: order.map((k) => imaginary[k]) };
    },
    eigenvectorCondition() {
      const values = eigen().flatMap(({ vectors }) =>
        singularValues(transposed(vectors).map((row) => ((length) => row.map((x) => x / length))(normOf(row, 2)))),
      );
      return Math.max(...values) / Math.min(...values);
    },
    coercivity() {
      const form = summedRows(transposed(summedRows(matrix)));
      // The uniform stretch is no displacement, so it is moved out of the way.
      const lift = (10 * Math.max(...form.map((row) => normOf(row, 1)))) / size;
      const symmetric = form.map((row, i) => row.map((x, j) => (x + form[j][i]) / 2 + lift));
      return Math.min(...bondBlocks(symmetric).map((block) => symmetricEigen(block).values[0]));
    },
    inverseNorm(kind) {
      if (checkChoice("inverseNorm", "kind", kind, ["stress", "energy", "curvature"]) === "energy")
        return Math.max(...bondBlocks(stressResponse()).map((block) => singularValues(block)[0]));
      return Math.max(
        ...(kind === "stress"
          ? stressResponse().map((row) => normOf(row, 1))
          : differenced(differenced(inverse())).map(spreadOf)),
      );
    },
    inverseNormBound(p) {
      if (checkFinite("inverseNormBound", "p", p) < 1)
        throw new RangeError(`inverseNormBound: p must be at least 1, but got ${p}.`);
      return Math.max(...transposed(stressResponse()).map((column) => normOf(column, p)));
    },
  };
}

/**
 * Linearizes a rule's own forces on a uniformly strained periodic chain in which every atom is a node, for the stability tests of
 * Dobson, Luskin and Ortner (2010, Multiscale Model. Simul. 8, 782). That paper's L is N² times this, for 2N atoms of spacing 1.
 *
 * @example
 * const chain = qc.problem(qc.chain(), lennardJones({ epsilon: 1, sigma: 0.89, cutoff: 2.5 }), { cells: [32], periodic: true });
 * qc.linearize(qc.atomisticMesh(chain), qc.forceBased({ atomistic: ([x]) => Math.abs(x) <= 4 })).inverseNorm("stress");
 */
export function linearize(mesh: Mesh, rule: Rule, options: { load?: number } = {}): ChainOperator {
  const caller = "qc.linearize";
  checkMesh(caller, mesh);
  checkRule(caller, rule);
  checkOptions(caller, options, ["load"]);
  const [{ problem, nodeCount: size }, load] = [mesh, checkFinite(caller, "load", options.load ?? 0)];
  if (problem.dimension > 1 || !problem.body.periodic[0] || size < mesh.atomCount || size > MOST_ATOMS)
    throw new RangeError(
      `${caller}: it needs a periodic chain of up to ${MOST_ATOMS} atoms, each a node. For others, see qc.stabilityLimit.`,
    );
  const [F, u, indexOf] = [problem.deformationAt(load), new Float64Array(3 * size), new Int32Array(3 * size).fill(-1)];
  mesh.nodes.keys.used.toSorted().forEach((site, row) => (indexOf[3 * mesh.nodeAt(site)] = row));
  const matrix = Array.from({ length: size }, () => new Array<number>(size).fill(0));
  const system = new System(mesh, termsOf(mesh, rule, F, u), { F, load, isPerfect: true });
  forEachEntry(system.stiffness(u, indexOf, size), (row, column, value) => (matrix[row][column] = value));
  return testsOf(matrix);
}
