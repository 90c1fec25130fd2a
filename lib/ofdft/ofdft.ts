import { availableParallelism } from "node:os";
import { isMainThread } from "node:worker_threads";
import { checkBoolean, checkFinite, checkInteger } from "../core/checks.ts";
import { checkChoice, checkOptions } from "../core/options.ts";
import { defineModel, type Model, type Plan } from "../model/model.ts";
import type { Structure } from "../structure/structure.ts";
import { OfdftCalculator } from "./calculator.ts";
import { gridMethod } from "./grid/grid-method.ts";
import { isBare } from "./ions/ion.ts";
import { functionalOf, ionsOf, type OfdftOptions } from "./options.ts";
import { solveAtom } from "./radial/radial-method.ts";
import { DEFAULT_ACCURACY, DISCRETIZATIONS, type Discretization, type Problem } from "./solution.ts";
import { TETRAHEDRA_OPTIONS, tetrahedraSettings } from "./tetrahedra/options.ts";
import { tetrahedraMethod } from "./tetrahedra/tetrahedra-method.ts";

/** Orbital-free density functional theory, as a model. */
export interface OfdftModel extends Model {
  readonly kind: "ofdft";
  /** The options that it was made with. */
  readonly options: Readonly<OfdftOptions>;
  /** @internal */
  prepare(structure: Structure, plan?: Plan): OfdftCalculator;
}

function checkProblem(
  { structure: { pbc, charge, formula }, ions, electronCount, functional }: Problem,
  discretization: Discretization | undefined,
): void {
  const [isIsolated, isBulk] = [!pbc.includes(true), !pbc.includes(false)];
  const refusals: [boolean, string][] = [
    [charge !== 0 && !isIsolated, `a periodic structure must be neutral, but ${formula} has the charge ${charge}.`],
    [electronCount <= 0, `a charge of ${charge} leaves ${formula} no electrons; it has ${electronCount + charge}.`],
    [
      functional.kernels.some((term) => term.needsMeanDensity) && !isBulk,
      '"wang-teter" needs the mean density of a cell that is periodic in all directions. Use "tf-vw", or give kernelDensity.',
    ],
    [
      functional.kernels.length > 0 && discretization === "tetrahedra",
      'tetrahedra take only local terms, and "wang-teter" is not one. Leave out the discretization option.',
    ],
    [!functional.hasHartree && !isIsolated, "without the Hartree energy, a periodic structure has no finite energy."],
    [
      discretization === "fourier" && !isBulk,
      'the "fourier" discretization needs a cell that is periodic in all three directions.',
    ],
    [
      discretization === "fourier" && ions.some(isBare),
      "plane waves cannot resolve a bare nucleus. Leave out the discretization option.",
    ],
    [
      discretization === "radial" && !(isIsolated && ions.length === 1),
      `the "radial" discretization is for one atom that is not periodic, not for ${formula}.`,
    ],
    [
      discretization === "tetrahedra" && !isIsolated,
      "tetrahedra are for structures that are not periodic. Leave out the discretization option.",
    ],
  ];
  for (const [applies, problem] of refusals) if (applies) throw new RangeError(`ofdft: ${problem}`);
}

/**
 * Orbital-free density functional theory by finite elements, for atoms, clusters, slabs and crystals (after Gavini,
 * Knap, Bhattacharya and Ortiz, 2007, J. Mech. Phys. Solids 55, 669). The energy is minimized over the electron
 * density alone. The model works wherever a potential does; `groundState` also gives the density.
 *
 * @example
 * equationOfState(bulk("Al"), ofdft({ kinetic: "wang-teter" }));
 * const neon = createStructure({ species: ["Ne"], positions: [[0, 0, 0]] });
 * groundState(neon, ofdft({ pseudopotentials: "all-electron", xc: "exchange" }));
 */
export function ofdft(options: OfdftOptions = {}): OfdftModel {
  checkOptions("ofdft", options, [
    "kinetic",
    "lambda",
    "kernelExponent",
    "kernelDensity",
    "xc",
    "hartree",
    "terms",
    "pseudopotentials",
    "accuracy",
    "discretization",
    "symmetry",
    "maxIterations",
    "threads",
    ...TETRAHEDRA_OPTIONS,
  ]);
  const [functional, ionOf] = [functionalOf(options), ionsOf(options)];
  const accuracy = checkFinite("ofdft", "accuracy", options.accuracy ?? DEFAULT_ACCURACY);
  if (accuracy < 1e-6 || accuracy > 0.1)
    throw new RangeError(`ofdft: accuracy must be from 1e-6 to 0.1 eV an atom, but got ${accuracy}.`);
  const discretization =
    options.discretization === undefined
      ? undefined
      : checkChoice("ofdft", "discretization", options.discretization, DISCRETIZATIONS);
  const maxIterations =
    options.maxIterations === undefined ? undefined : checkInteger("ofdft", "maxIterations", options.maxIterations, 1);
  const onGrid = {
    wantsElements: discretization === "spectral-elements",
    usesMirrors: checkBoolean("ofdft", "symmetry", options.symmetry ?? true),
    threads: checkInteger(
      "ofdft",
      "threads",
      options.threads ?? (isMainThread ? Math.min(8, availableParallelism()) : 1),
      1,
      256,
    ),
  };
  const onTetrahedra = tetrahedraSettings(options);

  return defineModel<OfdftModel>({
    kind: "ofdft",
    name: `orbital-free DFT (${functional.name})`,
    options: Object.freeze({ ...options }),
    recipe: { make: "ofdft", args: [{ ...options }] },
    prepare(structure, plan = {}) {
      const ions = structure.species.map(ionOf);
      const electronCount = ions.reduce((sum, { valence }) => sum + valence, 0) - structure.charge;
      const problem = { structure, ions, electronCount, functional, accuracy, maxIterations };
      checkProblem(problem, discretization);
      if (discretization === "radial")
        return new OfdftCalculator(problem, ({ positions }) => solveAtom(problem, positions));
      return new OfdftCalculator(
        problem,
        onTetrahedra ? tetrahedraMethod(problem, onTetrahedra) : gridMethod(problem, onGrid, plan),
        plan,
      );
    },
  });
}
