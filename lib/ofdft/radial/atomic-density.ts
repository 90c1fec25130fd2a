import { localSpline } from "../../numerics/cubic-spline.ts";
import { linspace } from "../../numerics/vectors.ts";
import { createStructure } from "../../structure/structure.ts";
import type { Sphere } from "../grid/spheres.ts";
import { cuspLength, isBare, type Ion } from "../ions/ion.ts";
import { taper } from "../ions/smeared-ion.ts";
import { NotConverged } from "../minimize.ts";
import { DEFAULT_ACCURACY, type Solution } from "../solution.ts";
import type { Functional } from "../terms/term.ts";
import { solveAtom } from "./radial-method.ts";

const RANGE = 9;
const SPACING = 0.015;

export interface AtomicDensity extends Sphere {
  /** Far from the atom, √ρ falls as exp(−κr) with κ = √(−2μ/λ). In 1/bohr. */
  readonly decayRate: number;
}

const known = new WeakMap<Functional, Map<Ion, AtomicDensity>>();

function freeAtom(ion: Ion, functional: Functional): Solution {
  const structure = createStructure({ species: "atom", positions: [[0, 0, 0]] });
  const problem = {
    structure,
    ions: [ion],
    electronCount: ion.valence,
    functional: { ...functional, kernels: [] },
    accuracy: DEFAULT_ACCURACY,
    maxIterations: undefined,
  };
  try {
    return solveAtom(problem, [0, 0, 0]);
  } catch (cause) {
    if (!(cause instanceof NotConverged)) throw cause;
    throw new Error(
      `ofdft: the first guess needs the free atom (${ion.name}), whose density did not converge. The functional may have no minimum: check lambda, your terms and the pseudopotential.`,
      { cause },
    );
  }
}

/** The density of the neutral atom, cut off smoothly. The sum of these is the first guess for many atoms. */
export function atomicDensity(ion: Ion, functional: Functional): AtomicDensity {
  const made = known.get(functional) ?? known.set(functional, new Map()).get(functional)!;
  if (made.has(ion)) return made.get(ion)!;
  const { densityAt, chemicalPotential } = freeAtom(ion, functional);
  const count = Math.ceil(RANGE / Math.min(SPACING, isBare(ion) ? cuspLength(ion, functional.lambda) : Infinity));
  const values = linspace(0, RANGE, count + 1).map((r) => taper(r, RANGE) * densityAt([r, 0, 0]));
  const decayRate = Math.sqrt(Math.max(0, (-2 * chemicalPotential) / functional.lambda));
  const functions = [localSpline(0, RANGE / count, values)];
  return made.set(ion, { range: RANGE, functions, pointCharge: 0, decayRate }).get(ion)!;
}
