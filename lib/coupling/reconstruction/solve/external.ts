// The Jacobi loop around a solver of single cells.
import { checkFinite, checkNumbers } from "../../../core/checks.ts";
import { andersonMixer } from "../../../numerics/anderson.ts";
import { addScaled, dot, scaleInPlace } from "../../../numerics/arrays.ts";
import { rowsOf3, type Vector3 } from "../../../numerics/matrix3.ts";
import type { Embedding, Engine } from "../system.ts";
import { balance, type Outcome, type Task } from "./methods.ts";
import { blocksOf, chargeResponse, lengthOf } from "./preconditioner.ts";

export interface CellSolution {
  /** At the cell's points. */
  readonly density: ArrayLike<number>;
  /** δE/δρ, with the outer potential. In a crystal, the cell's own Hartree potential counts with a mean of zero. */
  readonly chemicalPotential: number;
}

/** One reference cell, for a solver of your own. A crystal's is periodic, undeformed, and in eV and Å; a chain's is in atomic units. */
export interface CellProblem {
  readonly cell: number;
  readonly points: readonly Vector3[];
  readonly weights: Float64Array;
  /** The energy of an electron in the field of all nuclei and of the electrons outside. It replaces the cell's ions. */
  readonly potential: Float64Array;
  /** How many the solution must hold. */
  readonly electronCount: number;
  /** The latest, to start from. */
  readonly density: Float64Array;
  /** The library's own solver. */
  solve(): CellSolution;
}

export type CellSolver = (problem: CellProblem) => CellSolution;

const MEMORY = 40;
/** The loop is given up when its error has grown by this factor. */
const DIVERGED = 1e6;

function askSolver(
  solver: CellSolver,
  { units: { length, energy } }: Engine,
  cell: number,
  embedding: Embedding,
  roots: Float64Array,
): ReturnType<Embedding["solve"]> {
  const [weights, electrons] = [embedding.weights.map((weight) => weight * length ** 3), dot(roots, roots)];
  const densityOf = (own: Float64Array): Float64Array => own.map((root, k) => (root * root) / weights[k]);
  const answer = solver({
    ...{ cell, weights: weights.slice(), electronCount: electrons, density: densityOf(roots) },
    points: rowsOf3(embedding.points.map((x) => x * length)),
    potential: embedding.potential.map((value) => value * energy),
    solve() {
      const found = embedding.solve();
      return { density: densityOf(found.roots), chemicalPotential: found.chemicalPotential * energy };
    },
  });
  const caller = `reconstruction: cellSolver, in cell ${cell}`;
  const density = Float64Array.from(checkNumbers(caller, "density", answer?.density, roots.length));
  const held = dot(density, weights);
  if (density.some((value) => value < 0) || Math.abs(held / electrons - 1) > 1e-3)
    throw new RangeError(
      `${caller}: the density must hold ${electrons} electrons and nowhere be negative, but holds ${held}.`,
    );
  return {
    roots: density.map((value, k) => Math.sqrt((value * weights[k] * electrons) / held)),
    chemicalPotential: checkFinite(caller, "chemicalPotential", answer.chemicalPotential) / energy,
  };
}

/**
 * Solves each reference cell in the field of the rest, at a fixed charge. The charges then move towards one chemical potential,
 * and Anderson's mixing damps both.
 */
export function iterateCells(
  { reduced, interpolation, nodesPerCell, maxSteps, isConverged }: Task,
  roots: Float64Array,
  engine: Engine,
  { cellSolver, damping }: { cellSolver: CellSolver | undefined; damping: number },
): Outcome {
  const response = chargeResponse(
    (at, out) => balance(reduced, at, out),
    roots,
    nodesPerCell,
    reduced.stiffness,
    false,
  );
  const [mix, change] = [andersonMixer(damping, MEMORY), new Float64Array(roots.length)];
  const [blocks, changes] = [blocksOf(roots, nodesPerCell), blocksOf(change, nodesPerCell)];
  for (let steps = 0, least = Infinity; ; steps++) {
    reduced.normalize(roots);
    const found = reduced
      .embed(roots)
      .map((embedding, slot) =>
        cellSolver
          ? askSolver(cellSolver, engine, interpolation.references[slot], embedding, blocks[slot])
          : embedding.solve(),
      );
    const lengths = blocks.map(lengthOf);
    const mu =
      found.reduce((sum, own, slot) => sum + own.chemicalPotential * lengths[slot] ** 2, 0) / dot(roots, roots);
    const slopes = found.map((own, slot) => 2 * lengths[slot] * (own.chemicalPotential - mu));
    const transfers = response(slopes);
    found.forEach((own, slot) => {
      changes[slot].set(own.roots);
      scaleInPlace(changes[slot], 1 - transfers[slot] / lengths[slot]);
    });
    addScaled(change, -1, roots);
    const work = slopes.reduce((sum, slope, slot) => sum + Math.abs(slope * transfers[slot]), 0);
    const excess = (reduced.stiffness * dot(change, change) + work) / 2;
    if (isConverged(excess)) return { steps, outcome: "converged", chemicalPotential: mu };
    if (steps === maxSteps) return { steps, outcome: "maxSteps" };
    if (excess > DIVERGED * (least = Math.min(least, excess))) return { steps, outcome: "stalled" };
    addScaled(roots, 1, mix(roots, change));
    for (let k = 0; k < roots.length; k++) roots[k] = Math.abs(roots[k]);
  }
}
