// The ground state on linear tetrahedra, which move with the atoms.
import { dot, scaleInPlace } from "../../numerics/arrays.ts";
import { boundaryFaces, cutMesh, squaredDistance } from "../../numerics/mesh/simplex-mesh.ts";
import { interpolator, prolong, restrict, subdivide, type Subdivision } from "../../numerics/mesh/subdivide.ts";
import { multiply } from "../../numerics/sparse/sparse-matrix.ts";
import type { Progress } from "../../present/progress.ts";
import { pairSum, pointChargeEnergy } from "../ions/pair-sum.ts";
import { shortRangeOf } from "../ions/smeared-ion.ts";
import { checkMemory } from "../memory.ts";
import { minimizeDensity, toleranceFor } from "../minimize.ts";
import { atomicDensity } from "../radial/atomic-density.ts";
import type { Iteration, Method, Problem } from "../solution.ts";
import { coarseMesh, type CoarseMesh } from "./coarse-mesh.ts";
import { LinearSpace, pointsPerCell, Topology } from "./linear-space.ts";
import { MeshCoulomb, wallCapacitance } from "./mesh-coulomb.ts";
import { MeshEnergy } from "./mesh-energy.ts";
import { testMinimum } from "./minimum-test.ts";
import { forcesOnAtoms, movedNodes } from "./moving-mesh.ts";
import type { TetrahedraSettings } from "./options.ts";
import { solveStaggered } from "./staggered.ts";

/** The excess energy in eV an atom at which the solvers stop. */
const EXCESS = 1e-8;
const [BYTES_PER_CELL, BYTES_PER_POINT] = [600, 120];

interface Meshing {
  coarse: CoarseMesh;
  topology: Topology;
  /** See `wallCapacitance`. It is kept as the nodes move, so that the forces are exact. */
  wall?: number;
  /** The latest ground state. */
  u?: Float64Array;
}

function meshAround(problem: Problem, positions: Float64Array, settings: TetrahedraSettings): Meshing {
  const coarse = coarseMesh(problem, positions, settings);
  const count = (coarse.cells.length / 4) * 8 ** settings.subdivisions;
  checkMemory(
    `a mesh of ${count} tetrahedra`,
    count * (BYTES_PER_CELL + BYTES_PER_POINT * pointsPerCell(settings.quadratureDegree)),
    "Use fewer subdivisions, or spectral elements",
  );
  const subdivisions: Subdivision[] = [];
  let level = { ...coarse, boundaryFaces: boundaryFaces(coarse) } as Omit<Subdivision, "parents">;
  while (subdivisions.length < settings.subdivisions)
    subdivisions.push((level = subdivide(level, level.boundaryFaces)) as Subdivision);
  return { coarse, topology: new Topology(coarse, level.boundaryFaces, subdivisions) };
}

function firstGuess(
  { ions, functional }: Problem,
  { mesh: { nodes }, topology, size }: LinearSpace,
  atomNodes: readonly number[],
): Float64Array {
  const profiles = ions.map((ion) => atomicDensity(ion, functional));
  return new Float64Array(size).map((_, node) => {
    const density = profiles.reduce((sum, { range, functions: [profile] }, atom) => {
      const r = Math.sqrt(squaredDistance(nodes, node, atomNodes[atom]));
      return r < range ? sum + profile.value(r) : sum;
    }, 0);
    return topology.isOnWall[node] ? 0 : Math.sqrt(Math.max(0, density));
  });
}

function solve(energy: MeshEnergy, u: Float64Array, { solver }: TetrahedraSettings, progress?: Progress): Iteration[] {
  const { problem, space } = energy;
  scaleInPlace(u, Math.sqrt(problem.electronCount / dot(multiply(space.mass, u), u)));
  if (solver !== "lbfgs") return solveStaggered(energy, solver, u, toleranceFor(problem, EXCESS), progress);
  const along = energy.preconditionerNear(u);
  const objective = {
    evaluate: energy.evaluate.bind(energy),
    precondition: (vector: Float64Array, x: Float64Array) => along(vector, multiply(space.mass, x)),
  };
  return minimizeDensity(problem, objective, u, toleranceFor(problem, EXCESS), progress).history;
}

/** The forces on the atoms, from those on the finest nodes, which follow the coarse ones, which follow the atoms. */
function forcesOf(
  energy: MeshEnergy,
  { coarse, topology: { subdivisions } }: Meshing,
  positions: Float64Array,
): Float64Array {
  const gradient = subdivisions.reduceRight(
    (fine, level, k) => restrict(level, fine, 3, (subdivisions[k - 1] ?? coarse).nodes.length / 3),
    energy.nodeGradient(),
  );
  return forcesOnAtoms(coarse, positions, gradient);
}

export function tetrahedraMethod(problem: Problem, settings: TetrahedraSettings): Method {
  const { ions, structure } = problem;
  let latest: Meshing | undefined;
  return (geometry, _need, progress) => {
    const { positions } = geometry;
    // Throws if atoms overlap.
    pairSum(
      ions,
      ions.map(() => 0),
      geometry,
      structure.pbc,
    );
    progress.update(0, "making the mesh");
    const moved = latest && movedNodes(latest.coarse, positions);
    if (latest && !moved && settings.given)
      throw new RangeError(
        "ofdft: the atoms have moved too far for the given mesh. Leave it out, and it is made anew when needed.",
      );
    const meshing = moved ? latest! : (latest = meshAround(problem, positions, settings));
    const { coarse, topology } = meshing;
    const levels = [{ nodes: moved ?? coarse.nodes, cells: coarse.cells }];
    for (const level of topology.subdivisions)
      levels.push({ nodes: prolong(level, levels.at(-1)!.nodes, 3), cells: level.cells });
    const space = new LinearSpace(topology, levels.at(-1)!.nodes, settings.quadratureDegree);
    const wall = (meshing.wall ??= wallCapacitance(space, coarse.atomNodes[0]));
    const energyOf = (own: Problem, atomNodes: number[]): MeshEnergy =>
      new MeshEnergy(own, space, new MeshCoulomb(own, space, atomNodes, wall));
    const energy = energyOf(problem, coarse.atomNodes);
    const history = solve(
      energy,
      meshing.u?.slice() ?? firstGuess(problem, space, coarse.atomNodes),
      settings,
      progress,
    );
    meshing.u = energy.u;

    const interpolate = interpolator(levels);
    // The charge that the grounded wall acts on.
    const net = ions.reduce(
      (sum, { valence }) => sum - valence,
      problem.functional.hasHartree ? problem.electronCount : 0,
    );
    const shortRangeAt = shortRangeOf(ions, positions, 0);
    return {
      energy: history.at(-1)!.energy,
      parts: energy.parts,
      chemicalPotential: energy.chemicalPotential + net * wall,
      history,
      evaluations: energy.evaluations,
      grid: { discretization: "tetrahedra", shape: [space.size], mirrors: 0 },
      hasVacuum: true,
      isRemade: !moved,
      coulombParts: () => ({ hartree: energy.hartreeEnergy(), ionIon: pointChargeEnergy(ions, positions) }),
      derivatives: () => ({ forces: forcesOf(energy, meshing, positions), strainDerivative: new Float64Array(9) }),
      densityAt: (point) => interpolate(energy.u, point) ** 2,
      potentialAt: (point) => interpolate(energy.phi, point) + net * wall + shortRangeAt(point),
      meshLines: (normal, height) => cutMesh(space.mesh, normal, height),
      testMinimum: () => testMinimum(energy),
      separatedEnergy: () =>
        ions.reduce((sum, ion, atom) => {
          const [alone, nodes] = [
            { ...problem, structure: structure.select([atom]), ions: [ion], electronCount: ion.valence },
            [coarse.atomNodes[atom]],
          ];
          return sum + solve(energyOf(alone, nodes), firstGuess(alone, space, nodes), settings).at(-1)!.energy;
        }, 0),
    };
  };
}
