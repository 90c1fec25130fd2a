// The ground state of one atom, which is spherical.
import { dot, scaleInPlace } from "../../numerics/arrays.ts";
import { assemble, type SparseMatrix } from "../../numerics/sparse/sparse-matrix.ts";
import { SparseSolver } from "../../numerics/sparse/sparse-solver.ts";
import { vec } from "../../numerics/vectors.ts";
import { ElectronicEnergy } from "../electronic-energy.ts";
import { localStiffness } from "../grid/preconditioners.ts";
import { cuspLength, isBare } from "../ions/ion.ts";
import { gaussianDensity, gaussianPotential, SMEARING, smearedIon } from "../ions/smeared-ion.ts";
import { alongSphere, minimizeDensity, notConverged } from "../minimize.ts";
import type { Problem, Solution } from "../solution.ts";
import { RadialBasis } from "./radial-basis.ts";

/** The excess energy at which the solver stops, in hartree. */
const TOLERANCE = 1e-13;
const MOST_EVALUATIONS = 5000;
/** An element spans this many radians of the shortest wave of a pseudopotential. */
const ELEMENT_PHASE = 6;

function hasNode({ weights }: RadialBasis, roots: Float64Array): boolean {
  const charges = [1, -1].map((sign) =>
    roots.reduce((sum, root, i) => sum + (sign * root > 0 ? weights[i] * root * root : 0), 0),
  );
  return Math.min(...charges) > 1e-9 * Math.max(...charges);
}

/** The inverse of the Hessian at the latest density, with linear elements between the nodes and a local stand-in for Coulomb's part. */
function preconditionerOf(
  basis: RadialBasis,
  { fields: { density } }: ElectronicEnergy,
  lambda: number,
): (vector: Float64Array, x: Float64Array) => void {
  const { coordinates: r, weights, edges } = basis.axis;
  const hessian = (): SparseMatrix =>
    assemble(basis.size, (add) =>
      r.forEach((_, i) => {
        const [below, above] = [r[i] - (r[i - 1] ?? 0), (r[i + 1] ?? edges!.at(-1)!) - r[i]].map((gap) => lambda / gap);
        add(i, i, (below + above) / weights[i] + localStiffness(density[i]) + 4 * Math.PI * density[i] * r[i] ** 2);
        if (i > 0)
          for (const [row, column] of [
            [i, i - 1],
            [i - 1, i],
          ])
            add(row, column, -below / Math.sqrt(weights[i] * weights[i - 1]));
      }),
    );
  const solver = new SparseSolver(hessian());
  return (vector, x) => {
    const { solve } = solver.factorize(hessian(), true);
    alongSphere((own) => (basis.toNodes(own, own), basis.toModes(solve(own), own)), x)(vector, x);
  };
}

export function solveAtom(problem: Problem, center: ArrayLike<number>): Solution {
  const {
    ions: [ion],
    functional,
    electronCount,
  } = problem;
  const { valence } = ion;
  const {
    functions: [shortRange],
    range,
    wavenumber,
  } = smearedIon(ion, functional.lambda, problem.accuracy / 100);
  const element = Math.min(0.4, ELEMENT_PHASE / wavenumber);
  const basis = isBare(ion)
    ? new RadialBasis(2 * cuspLength(ion, functional.lambda), 1)
    : new RadialBasis(element, element);
  const radii = basis.axis.coordinates;
  const screened = (r: number): number =>
    isBare(ion) ? valence * (gaussianPotential(r, SMEARING) - 1 / r) : r < range ? shortRange.value(r) : 0;
  const fields = {
    valence,
    smearedCharge: radii.map((r) => -valence * gaussianDensity(r, SMEARING)),
    shortRangePotential: radii.map(screened),
    pairEnergy: -(valence ** 2) / (2 * Math.sqrt(Math.PI) * SMEARING),
  };
  const energy = new ElectronicEnergy(basis, fields, functional, electronCount);
  // Near the shape of the Thomas-Fermi atom, whose size goes as Z^(−1/3).
  const size = isBare(ion) ? 0.5 / Math.cbrt(valence) : 2.5;
  const core = isBare(ion) ? 2 * cuspLength(ion, functional.lambda) : size;
  const x = radii.map((r, i) => (basis.rootWeights[i] * Math.exp(-r / 2)) / ((r + core) ** 0.75 * (r + size) ** 1.25));
  scaleInPlace(x, Math.sqrt(electronCount / dot(x, x)));
  basis.toModes(x, x);
  const objective = {
    evaluate: energy.evaluate.bind(energy),
    precondition: preconditionerOf(basis, energy, functional.lambda),
  };
  let { history, evaluations } = minimizeDensity(problem, objective, x, TOLERANCE * valence ** 2);
  // A √ρ with a node can be a local minimum. Its size alone then has less energy.
  for (let roots; hasNode(basis, (roots = energy.rootDensity()));) {
    if (evaluations > MOST_EVALUATIONS) throw notConverged(problem, history, false);
    basis.toModes(
      roots.map((root, i) => Math.abs(root) * basis.rootWeights[i]),
      x,
    );
    const again = minimizeDensity(problem, objective, x, TOLERANCE * valence ** 2);
    [history, evaluations] = [[...history, ...again.history], evaluations + again.evaluations];
  }

  const [rootDensity, { coulomb }, net] = [energy.rootDensity(), energy.electrostatics, electronCount - valence];
  // The potential of a net charge does not vanish at the wall, as all that is interpolated must.
  const neutral = coulomb.map((value, i) => value - net * gaussianPotential(radii[i], SMEARING));
  const distanceTo = (point: ArrayLike<number>): number => vec.distance(point, center);
  return {
    energy: history.at(-1)!.energy,
    parts: energy.parts,
    chemicalPotential: energy.chemicalPotential,
    history,
    evaluations,
    grid: { discretization: "radial", shape: [basis.size], mirrors: 0 },
    hasVacuum: true,
    coulombParts: () => ({ ionIon: 0, hartree: energy.electrostatics.hartreeEnergy(-fields.pairEnergy) }),
    derivatives: () => ({ forces: new Float64Array(3), strainDerivative: new Float64Array(9) }),
    densityAt: (point) => basis.interpolate(rootDensity, distanceTo(point)) ** 2,
    potentialAt(point) {
      const r = Math.max(distanceTo(point), 1e-9);
      return basis.interpolate(neutral, r) + net * gaussianPotential(r, SMEARING) + screened(r);
    },
    meshLines: (normal, height) =>
      basis.axis.edges!.flatMap((edge) => {
        const radius = Math.sqrt(edge ** 2 - (height - center[normal]) ** 2);
        const at = (k: number): number[] =>
          [0, 1, 2].map((axis) =>
            axis === normal
              ? height
              : center[axis] + radius * Math.cos((Math.PI * k) / 24 - (axis === (normal + 1) % 3 ? 0 : Math.PI / 2)),
          );
        return radius > 0 ? Array.from({ length: 48 }, (_, k) => [...at(k), ...at(k + 1)]).flat() : [];
      }),
  };
}
