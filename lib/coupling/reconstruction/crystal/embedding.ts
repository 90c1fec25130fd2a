import { dot } from "../../../numerics/arrays.ts";
import { multiplyRows } from "../../../numerics/matrix3.ts";
import { ElectronicEnergy } from "../../../ofdft/electronic-energy.ts";
import type { Grid } from "../../../ofdft/grid/grid.ts";
import type { Preconditioner } from "../../../ofdft/minimize.ts";
import type { Functional } from "../../../ofdft/terms/term.ts";
import { combinations } from "../cells.ts";
import { solveCell } from "../solve/cell.ts";
import type { Embedding } from "../system.ts";

/** Keeps the potential finite where a node has less than this share of the mean number of electrons. */
const LEAST_SHARE = 1e-10;

export const pointsOf = ({ axes, frame }: Grid): Float64Array =>
  multiplyRows(combinations(axes.map(({ coordinates }) => [...coordinates])).flat(), frame.basis);

/**
 * A cell as a periodic problem of its own. Its outer potential is δE/δρ of the whole less that of the cell alone: the nuclei, the
 * electrons outside in place of the cell's images, and what the gradient term feels across the faces.
 * @param euler 2 (δE/δρ − mu) · root, of the whole.
 */
export function embedCell(
  grid: Grid,
  functional: Functional,
  precondition: Preconditioner,
  { roots, euler, mu }: { roots: Float64Array; euler: Float64Array; mu: number },
): Omit<Embedding, "points"> {
  const [electrons, potential, gradient] = [
    dot(roots, roots),
    new Float64Array(grid.size),
    new Float64Array(grid.size),
  ];
  const ions = { valence: electrons, smearedCharge: potential.slice(), shortRangePotential: potential, pairEnergy: 0 };
  const [energy, modes] = [new ElectronicEnergy(grid, ions, functional, electrons), roots.slice()];
  grid.toModes(modes, modes);
  energy.evaluate(modes, gradient);
  grid.toNodes(gradient, gradient);
  const least = (LEAST_SHARE * electrons) / grid.size;
  for (let k = 0; k < grid.size; k++)
    potential[k] =
      mu - energy.chemicalPotential + ((euler[k] - gradient[k]) * roots[k]) / (2 * (roots[k] ** 2 + least));
  return {
    weights: grid.weights,
    potential,
    solve() {
      const found = solveCell(energy, modes.slice(), precondition);
      grid.toNodes(found.roots, found.roots);
      return found;
    },
  };
}
