// The reference values of the tests of orbital-free DFT are converged solutions by separate code, unless they say otherwise.
import { BOHR, bulk, createStructure, evaluate, HARTREE, ofdft, vec } from "./library.ts";

/** The aluminum of Gavini et al. (2007), and the energy of its atom in eV. */
export const PAPER = { lambda: 1 / 6, xc: "gavini-2007" };
export const ATOM = -2.157091 * HARTREE;

export const inBohr = (species, ...positions) =>
  createStructure({ species, positions: positions.map((position) => vec.scale(position, BOHR)) });
export const atom = (element) => inBohr(element, [0, 0, 0]);
export const allElectron = (options = {}) => ofdft({ pseudopotentials: "all-electron", xc: "gavini-2007", ...options });
export const hartrees = (structure, model) => evaluate(structure, model).energy / HARTREE;

/** Whole fcc cells, with atoms on all faces. */
export const cube = (a, cells = 1) =>
  bulk("Al", { cubic: true, a: a * BOHR })
    .repeat(cells + 1)
    .select(({ position }) => Math.max(...position) < cells * a * BOHR + 0.1)
    .with({ cell: null });
