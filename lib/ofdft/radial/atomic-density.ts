import { localSpline } from "../../numerics/cubic-spline.ts";
import { createStructure } from "../../structure/structure.ts";
import { isBare, type Ion } from "../ions/ion.ts";
import { taper } from "../ions/smeared-ion.ts";
import { DEFAULT_ACCURACY } from "../solution.ts";
import type { Functional } from "../terms/term.ts";
import { solveAtom } from "./radial-method.ts";

export interface AtomicDensity {
  /** In bohr. */
  range: number;
  at: { value(distance: number): number };
}

const RANGE = 9;
const POINTS = 600;
const known = new WeakMap<Functional, Map<Ion, AtomicDensity>>();

/** The density of the neutral atom, cut off smoothly. The sum of these is the first guess for many atoms. */
export function atomicDensity(ion: Ion, functional: Functional): AtomicDensity {
  const made = known.get(functional) ?? known.set(functional, new Map()).get(functional)!;
  if (made.has(ion)) return made.get(ion)!;
  const structure = createStructure({ species: "atom", positions: [[0, 0, 0]] });
  const problem = {
    structure,
    ions: [ion],
    electronCount: ion.valence,
    functional: { ...functional, kernels: [] },
    accuracy: DEFAULT_ACCURACY,
    maxIterations: undefined,
  };
  const { densityAt } = solveAtom(problem, [0, 0, 0]);
  // A cusp is resolved by a table in √r.
  const power = isBare(ion) ? 2 : 1;
  const spacing = RANGE ** (1 / power) / POINTS;
  const radii = Array.from({ length: POINTS + 1 }, (_, k) => (k * spacing) ** power);
  const table = localSpline(
    0,
    spacing,
    radii.map((r) => taper(r, RANGE) * densityAt([r, 0, 0])),
  );
  return made
    .set(ion, { range: RANGE, at: isBare(ion) ? { value: (r) => table.value(Math.sqrt(r)) } : table })
    .get(ion)!;
}
