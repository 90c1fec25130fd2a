// The lattices of model problems.
import { checkPositive } from "../../../core/checks.ts";
import { createStructure, type Structure } from "../../../structure/structure.ts";

function crystalOf(caller: string, spacing: number, rank: number, height: number, fractional: number[][]): Structure {
  checkPositive(caller, "spacing", spacing);
  const cell = [
    [spacing, 0, 0],
    [0, height * spacing, 0],
    [0, 0, spacing],
  ];
  const columns = { masses: fractional.map(() => 1) };
  return createStructure({ species: "atom", fractional, cell, pbc: [true, rank > 1, false], columns });
}

/**
 * A chain along x, of atoms with the mass 1.
 *
 * @example
 * qc.problem(qc.chain(), lennardJones({ epsilon: 1, sigma: 0.89 }), { cells: [1e6], border: 5 });
 */
export const chain = (spacing: number = 1): Structure => crystalOf("qc.chain", spacing, 1, 1, [[0, 0, 0]]);

/**
 * The square lattice, of atoms with the mass 1.
 *
 * @example
 * qc.problem(qc.square(), lennardJones({ epsilon: 1, sigma: 0.89 }), { cells: [100, 100], border: 5 });
 */
export const square = (spacing: number = 1): Structure => crystalOf("qc.square", spacing, 2, 1, [[0, 0, 0]]);

/**
 * The triangular lattice, of atoms with the mass 1. Its cell is a rectangle of 1 × √3 spacings, with two atoms.
 *
 * @example
 * qc.problem(qc.triangular(), lennardJones({ epsilon: 1, sigma: 0.89 }), { cells: [100, 60], border: 5 });
 */
export const triangular = (spacing: number = 1): Structure =>
  crystalOf("qc.triangular", spacing, 2, Math.sqrt(3), [
    [0, 0, 0],
    [0.5, 0.5, 0],
  ]);
