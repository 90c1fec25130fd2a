// The ground state on a product grid of spectral elements or plane waves.
import type { Need, Plan } from "../../model/model.ts";
import { addScaled, dot, scaleInPlace } from "../../numerics/arrays.ts";
import { PRODUCT_TASK } from "../../numerics/tensor-transform.ts";
import { Arena } from "../../numerics/wasm.ts";
import { Team } from "../../parallel/team.ts";
import type { Geometry } from "../../structure/find-pairs.ts";
import { ElectronicEnergy } from "../electronic-energy.ts";
import { isBare } from "../ions/ion.ts";
import { pointChargeEnergy } from "../ions/pair-sum.ts";
import { shortRangeOf, SMEARING, smearedIon, type SmearedIon } from "../ions/smeared-ion.ts";
import { alongSphere, minimizeDensity, toleranceFor } from "../minimize.ts";
import { atomicDensity } from "../radial/atomic-density.ts";
import { DEFAULT_ACCURACY, type Method, type Problem, type Solution } from "../solution.ts";
import { solvePoisson } from "../terms/electrostatics.ts";
import type { Fields } from "../terms/term.ts";
import { innermostSize } from "./axis-plan.ts";
import { GridIons } from "./grid-ions.ts";
import { gridLines } from "./grid-lines.ts";
import type { Grid } from "./grid.ts";
import { layOutGrid, type GridRequest, type Layout } from "./layout.ts";
import { ofMatterInVacuum, ofUniformGas } from "./preconditioners.ts";
import { superpose } from "./spheres.ts";

export interface GridSettings {
  /** Whether the user asked for elements along periodic axes too. */
  readonly wantsElements: boolean;
  readonly usesMirrors: boolean;
  readonly threads: number;
  /** Whether the axes must be the cell's own vectors, and not those of the reduced cell. */
  readonly keepsAxes?: boolean;
}

/** A solution with the arrays that it was found on. */
export interface GridSolution extends Solution {
  readonly onGrid: { readonly grid: Grid; readonly energy: ElectronicEnergy; readonly ions: GridIons };
}

/** A periodic cell is like a uniform gas if no more than this share of it has under a tenth of the mean density. */
const MOST_VACUUM = 0.15;
/** In bohr³. A denser crystal starts from a uniform gas. */
const MOST_VOLUME_PER_ATOM = 200;
/** In 1/bohr. An atom whose √ρ falls off more slowly would feel the usual walls. */
const LEAST_DECAY_RATE = 0.3;
/** In electrons. With pseudopotentials, a node holds about a hundredth of one. */
const MOST_NODAL_CHARGE = 0.5;
/** On a smaller grid, starting a thread takes longer than it saves. */
const NODES_PER_THREAD = 100_000;

/** The excess energy in eV an atom at which the solver stops. Forces go as its square root. */
function excessFor(need: Need, isQuick: boolean, { motion, shear }: Plan): number {
  if (need === "energy") return isQuick ? 1e-8 : 1e-7;
  return isQuick || motion || shear ? 1e-10 : 1e-8;
}

/** What the preconditioner takes for the curvature of the local terms. The core of a heavy atom is much stiffer than a metal. */
const shortStiffnessFor = (heaviest: number): number => (heaviest === 0 ? 0.8 : Math.max(2, (heaviest - 4) / 3));

function vacuumFraction({ weights, density, electronCount }: Fields): number {
  const volume = weights.reduce((sum, weight) => sum + weight);
  return (
    weights.reduce((sum, weight, i) => sum + (density[i] < (0.1 * electronCount) / volume ? weight : 0), 0) / volume
  );
}

/** An energy that has no lower bound still has a minimum on a grid, with whole electrons on single nodes. */
function checkNoCollapse({ structure }: Problem, { weights, density }: Fields, mirrorCount: number): void {
  const most = MOST_NODAL_CHARGE * 2 ** mirrorCount;
  if (density.some((rho, i) => rho > 1 && rho * weights[i] > most))
    throw new Error(
      `ofdft: the density of ${structure.formula} collapsed onto single nodes of the grid. The functional has no minimum, or the atoms are far too close: check your terms and the units.`,
    );
}

export function withThreads<T>(grid: Grid, most: number, work: () => T): T {
  const size = Math.min(most, Math.floor(grid.size / NODES_PER_THREAD));
  if (size < 2) return work();
  const arena = new Arena();
  const team = new Team(arena, size, [PRODUCT_TASK]);
  grid.crew = { arena, size, run: () => team.run(PRODUCT_TASK) };
  try {
    return work();
  } finally {
    grid.crew = undefined;
    team.dismiss();
  }
}

/** In a crystal, both leave out the mean of the potential, as Ewald's sum does. */
function coulombPartsOf(
  { ions, structure }: Problem,
  { electrostatics, fields: { grid } }: ElectronicEnergy,
  placed: GridIons,
  geometry: Geometry,
): ReturnType<Solution["coulombParts"]> {
  if (!structure.pbc.includes(true)) {
    const ionIon = pointChargeEnergy(ions, geometry.positions);
    return { ionIon, hartree: electrostatics.hartreeEnergy(ionIon - placed.pairEnergy) };
  }
  if (structure.pbc.includes(false)) return undefined;
  const modes = placed.smearedCharge.map((charge, i) => charge * grid.rootWeights[i]);
  grid.toModes(modes, modes);
  const gaussians = solvePoisson(grid, modes, new Float64Array(grid.size));
  const background = (2 * Math.PI * (SMEARING * placed.valence) ** 2) / dot(grid.rootWeights, grid.rootWeights);
  return { ionIon: gaussians + placed.pairEnergy - background, hartree: electrostatics.hartreeEnergy(gaussians) };
}

/** The smeared ions of a problem, and what they ask of a grid. */
export function gridRequest(
  { structure, ions, functional, accuracy }: Problem,
  settings: GridSettings,
  plan: Plan,
): { kinds: SmearedIon[]; request: GridRequest } {
  const { pbc, species } = structure;
  const [kinds, hasNuclei] = [ions.map((ion) => smearedIon(ion, functional.lambda, accuracy)), ions.some(isBare)];
  const resolution = {
    looseness: accuracy / DEFAULT_ACCURACY,
    wavenumber: kinds.reduce((most, kind) => Math.max(most, kind.wavenumber), 0),
    hasNuclei,
    heaviest: ions.filter(isBare).reduce((most, { valence }) => Math.max(most, valence), 0),
    needsFarWalls:
      structure.charge !== 0 ||
      !functional.hasHartree ||
      (pbc.includes(false) && ions.some((ion) => atomicDensity(ion, functional).decayRate < LEAST_DECAY_RATE)),
    willMove: plan.motion ?? false,
  };
  const request: GridRequest = {
    ...resolution,
    species,
    pbc,
    hasPeriodicElements: pbc.includes(true) && (settings.wantsElements || hasNuclei),
    innermost: ions.map((ion) =>
      isBare(ion)
        ? innermostSize(ion, functional.lambda, atomicDensity(ion, functional).functions[0].value(0), resolution)
        : 0,
    ),
    usesMirrors: settings.usesMirrors,
    scalesWithAtoms: Boolean(plan.scaling) && !hasNuclei,
    keepsAxes: settings.keepsAxes,
  };
  return { kinds, request };
}

export function gridMethod(
  problem: Problem,
  settings: GridSettings,
  plan: Plan,
): (...given: Parameters<Method>) => GridSolution {
  const { structure, ions, functional, electronCount } = problem;
  const { kinds, request } = gridRequest(problem, settings, plan);
  const [{ pbc }, { hasNuclei }] = [structure, request];
  // The force on a lone nucleus is zero, so it needs no more than the energy does.
  const isLoneNucleus = hasNuclei && ions.length === 1 && !pbc.includes(true);
  let layout: Layout | undefined;
  let last: { shape: string; rootDensity: Float64Array; isUniform: boolean } | undefined;

  return (given, need, progress) => {
    const followed = layout?.follow(given);
    const { grid, geometry } = followed ?? (layout = layOutGrid(given, request));
    const [{ mirrors }, previous] = [layout!, followed && last?.shape === grid.shape.join() ? last : undefined];
    last = undefined;
    progress.update(0, "placing the ions");
    const placed = new GridIons(grid, mirrors, kinds, geometry, pbc);
    const volume = dot(grid.rootWeights, grid.rootWeights);
    const isUniform =
      previous?.isUniform ?? (grid.isPeriodic && !hasNuclei && volume < MOST_VOLUME_PER_ATOM * ions.length);
    const guess =
      previous?.rootDensity ??
      (isUniform
        ? new Float64Array(grid.size).fill(1)
        : superpose(
            grid,
            geometry.positions,
            ions.map((ion) => atomicDensity(ion, functional)),
          )[0].map((rho) => Math.sqrt(Math.max(0, rho))));
    const energy = new ElectronicEnergy(grid, placed, functional, electronCount);

    const { history, evaluations } = withThreads(grid, settings.threads, () => {
      const x = guess.map((root, i) => root * grid.rootWeights[i]);
      const norm = Math.sqrt(electronCount / dot(x, x));
      for (const vector of [x, guess]) scaleInPlace(vector, norm);
      grid.toModes(x, x);
      const inverse = isUniform
        ? ofUniformGas(grid, functional, electronCount / volume)
        : ofMatterInVacuum(grid, functional, guess, shortStiffnessFor(request.heaviest));
      const objective = { evaluate: energy.evaluate.bind(energy), precondition: alongSphere(inverse, x) };
      return minimizeDensity(
        problem,
        objective,
        x,
        toleranceFor(
          problem,
          excessFor(isLoneNucleus ? "energy" : need, isUniform, hasNuclei ? { motion: true } : plan),
        ),
        progress,
      );
    });
    if (!hasNuclei) checkNoCollapse(problem, energy.fields, mirrors.length);
    const [rootDensity, hasVacuum] = [
      energy.rootDensity(),
      !grid.isPeriodic || vacuumFraction(energy.fields) > MOST_VACUUM,
    ];
    last = { shape: grid.shape.join(), rootDensity: rootDensity.slice(), isUniform: isUniform && !hasVacuum };

    const { density } = energy.fields;
    const { coulomb } = energy.electrostatics;
    // No polynomial follows the −Z/r of a nucleus, so where there are few of them it is added at each point.
    const shortRangeAt = hasNuclei && !pbc.includes(true) ? shortRangeOf(ions, given.positions, SMEARING) : undefined;
    const potential = shortRangeAt ? coulomb : coulomb.map((value, i) => value + placed.shortRangePotential[i]);
    const shifts = given.positions.map((value, k) => value - geometry.positions[k]);
    // Nuclei that were moved onto a common plane are moved back to first order.
    const correction = shifts.some((shift) => Math.abs(shift) > 1e-9)
      ? -dot(placed.derivatives(density, coulomb, false).forces, shifts)
      : 0;
    energy.parts.set("electrostatic", energy.parts.get("electrostatic")! + correction);
    return {
      energy: history.at(-1)!.energy + correction,
      parts: energy.parts,
      chemicalPotential: energy.chemicalPotential,
      history,
      evaluations,
      grid: {
        discretization: grid.axes.every((axis) => axis.wavenumbers) ? "fourier" : "spectral-elements",
        shape: grid.shape,
        mirrors: mirrors.length,
      },
      onGrid: { grid, energy, ions: placed },
      hasVacuum,
      isRemade: !followed,
      coulombParts: () => coulombPartsOf(problem, energy, placed, geometry),
      derivatives(needsStress) {
        const found = placed.derivatives(density, coulomb, needsStress);
        if (needsStress) addScaled(found.strainDerivative, 1, energy.strainDerivative());
        return found;
      },
      ...fieldsOn(grid, rootDensity, potential, shortRangeAt),
      meshLines: gridLines.bind(undefined, grid, mirrors),
    };
  };
}

/** Made apart from the solver, so that a result does not hold on to all its arrays. */
function fieldsOn(
  grid: Grid,
  rootDensity: Float64Array,
  potential: Float64Array,
  shortRangeAt: Solution["potentialAt"] | undefined,
): Pick<Solution, "densityAt" | "potentialAt"> {
  return {
    densityAt: (point) => grid.interpolate(rootDensity, point) ** 2,
    potentialAt: (point) => grid.interpolate(potential, point) + (shortRangeAt?.(point) ?? 0),
  };
}
