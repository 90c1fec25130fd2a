import { BOHR, HARTREE } from "../core/constants.ts";
import type { Calculator, Need, Plan, Response } from "../model/model.ts";
import { dot, scaleInPlace } from "../numerics/arrays.ts";
import { minimizeLbfgs } from "../numerics/lbfgs.ts";
import { multiplyRows, scaling3, VOIGT_PAIRS } from "../numerics/matrix3.ts";
import { withProgress } from "../present/progress.ts";
import type { Geometry } from "../structure/find-pairs.ts";
import type { Structure } from "../structure/structure.ts";
import { ElectronicEnergy, type Functional } from "./electronic-energy.ts";
import type { Grid } from "./grid/grid.ts";
import { layOutGrid, type Discretization, type GridRequest, type Layout } from "./grid/layout.ts";
import { Ions } from "./ions/ions.ts";
import type { SmearedIon } from "./ions/smeared-ion.ts";

import type { Fields } from "./terms/term.ts";

export interface Settings {
  readonly functional: Functional;
  /** In eV an atom. */
  readonly accuracy: number;
  readonly discretization: Discretization | undefined;
  readonly usesMirrors: boolean;
  readonly maxIterations: number;
}

export interface Solution {
  readonly energy: ElectronicEnergy;
  readonly layout: Layout;
  /** For each iteration, the energy and the estimate of its excess over the minimum, in hartree. */
  readonly history: { energy: number; excess: number }[];
}

export const DEFAULT_ACCURACY = 1e-3;
/** The error of the grid goes about as this power of its spacing. */
const ERROR_ORDER = 10;
/** The excess energy an atom at which the solver stops, over the accuracy. Forces go as its square root. */
const TOLERANCES: Record<Need, number> = { energy: 1e-5, forces: 1e-7, stress: 1e-7, atoms: 1e-7 };

const MOST_VACUUM = 0.15;

/** The share of the volume where the density is below a tenth of its mean. */
function vacuumFraction({ grid: { weights }, density, electronCount }: Fields): number {
  const volume = weights.reduce((sum, weight) => sum + weight);
  return (
    weights.reduce((sum, weight, i) => sum + (density[i] < (0.1 * electronCount) / volume ? weight : 0), 0) / volume
  );
}

/** Finds the ground state at each geometry, starting from the last one on the same grid. */
export class OfdftCalculator implements Calculator {
  readonly warnings = new Set<string>();
  readonly resolution = { force: 2e-3, stress: 2e-3, energy: 1e-10 };
  /** The latest ground state. */
  solution: Solution | undefined;
  readonly #structure: Structure;
  readonly #kinds: readonly SmearedIon[];
  readonly #settings: Settings;
  readonly #request: GridRequest;
  #layout: Layout | undefined;

  constructor(structure: Structure, kinds: readonly SmearedIon[], settings: Settings, plan: Plan) {
    this.#structure = structure;
    this.#kinds = kinds;
    this.#settings = settings;
    this.#request = {
      species: structure.species,
      pbc: structure.pbc,
      discretization: settings.discretization,
      coarseness: (settings.accuracy / DEFAULT_ACCURACY) ** (1 / ERROR_ORDER),
      isCharged: structure.charge !== 0,
      willShear: plan.shear ?? false,
      willMove: plan.motion ?? false,
      usesMirrors: settings.usesMirrors,
    };
  }

  compute({ positions, cell }: Geometry, need: Need): Response {
    const geometry = { positions: positions.map((x) => x / BOHR), cell: cell?.map((x) => x / BOHR) };
    const { energy, history } = this.#solve(geometry, need);
    const response = {
      energy: history.at(-1)!.energy * HARTREE,
      forces: new Float64Array(positions.length),
      strainDerivative: new Float64Array(6),
    };
    if (need === "energy") return response;
    const { forces, strainDerivative } = energy.derivatives(need === "stress");
    const inPeriods = this.#alongPeriods(strainDerivative, energy.fields.grid);
    return {
      energy: response.energy,
      forces: forces.map((force) => (force * HARTREE) / BOHR),
      strainDerivative: Float64Array.from(VOIGT_PAIRS, ([a, b]) => HARTREE * inPeriods[3 * a + b]),
    };
  }

  /** Drops the components along open directions, where there is no stress. */
  #alongPeriods(tensor: Float64Array, { axes, frame: { basis } }: Grid): Float64Array {
    const projector = scaling3(1);
    axes.forEach(({ period }, a) => {
      if (!period)
        projector.forEach((_, k) => (projector[k] -= basis[3 * a + Math.floor(k / 3)] * basis[3 * a + (k % 3)]));
    });
    return multiplyRows(multiplyRows(projector, tensor), projector);
  }

  #solve(geometry: Geometry, need: Need): Solution {
    const { formula, atomCount, charge, pbc } = this.#structure;
    const { functional, accuracy, maxIterations } = this.#settings;
    return withProgress(`Ground state of ${formula}`, (progress) => {
      const followed = this.#layout?.follow(geometry);
      const layout = (this.#layout = followed ? this.#layout! : layOutGrid(geometry, this.#request));
      const grid = followed ?? layout.grid;
      const previous = followed && this.solution?.energy.fields.amplitudes;
      this.solution = undefined;
      progress.update(0, "placing the ions");
      const ions = new Ions(grid, layout.mirrors, this.#kinds, geometry, pbc);
      const electronCount = ions.valence - charge;
      const energy = new ElectronicEnergy(grid, ions, functional, electronCount);
      const start = previous ?? this.#firstGuess(grid, ions, electronCount);

      const tolerance = (TOLERANCES[need] * Math.min(accuracy, DEFAULT_ACCURACY) * atomCount) / HARTREE;
      const history: Solution["history"] = [];
      const { outcome } = minimizeLbfgs(energy, start, {
        maxSteps: maxIterations,
        memory: 5,
        isConverged({ gradient, value, steps }) {
          const excess = energy.excessOf(gradient);
          history[steps] = { energy: value, excess };
          progress.update(
            Math.log(history[0].excess / excess) / Math.log(history[0].excess / tolerance),
            `iteration ${steps}`,
          );
          return excess < tolerance;
        },
      });
      if (outcome !== "converged") {
        const left = ((history.at(-1)!.excess * HARTREE) / atomCount).toExponential(1);
        const remedy =
          outcome === "maxSteps" ? "Raise maxIterations" : "The functional may have no minimum for these atoms";
        throw new Error(
          `ofdft: the density of ${formula} did not converge; about ${left} eV an atom remained after ${history.length - 1} iterations. ${remedy}.`,
        );
      }
      if (!pbc.includes(true) && energy.chemicalPotential > 0) {
        this.warnings.add(
          "The chemical potential is positive: some electrons are unbound, and only the edge of the grid holds them.",
        );
      }
      if (functional.terms.some((term) => term.isForBulk) && vacuumFraction(energy.fields) > MOST_VACUUM) {
        this.warnings.add(
          "Much of this cell is vacuum, where the Wang-Teter functional fails: it overbinds atoms and surfaces. Use it for dense crystals only.",
        );
      }
      return (this.solution = { energy, layout, history });
    });
  }

  /** The amplitudes of a uniform gas in a dense crystal, and of soft spheres elsewhere. */
  #firstGuess(grid: Grid, ions: Ions, electronCount: number): Float64Array {
    const MOST_VOLUME_PER_ATOM = 300;
    const isDense =
      grid.isPeriodic && dot(grid.rootWeights, grid.rootWeights) < MOST_VOLUME_PER_ATOM * this.#kinds.length;
    const guess = isDense
      ? grid.rootWeights.slice()
      : ions.guessDensity().map((density, i) => grid.rootWeights[i] * Math.sqrt(density));
    scaleInPlace(guess, Math.sqrt(electronCount / dot(guess, guess)));
    grid.toModes(guess, guess);
    return guess;
  }
}
