import { checkBoolean, checkFinite, checkInteger, checkPositive, describeValue } from "../core/checks.ts";
import { checkChoice, checkOptions, type Choice } from "../core/options.ts";
import { defineModel, type Model, type Plan } from "../model/model.ts";
import type { Structure } from "../structure/structure.ts";
import { DEFAULT_ACCURACY, OfdftCalculator, type Settings } from "./calculator.ts";
import { DISCRETIZATIONS } from "./grid/layout.ts";
import { goodwinNeedsHeine } from "./ions/goodwin-needs-heine.ts";
import type { LocalPseudopotential } from "./ions/pseudopotential.ts";
import { smearedIon } from "./ions/smeared-ion.ts";
import { correlation, GAVINI_2007, PZ81 } from "./terms/correlation.ts";
import { exchange } from "./terms/exchange.ts";
import type { Term } from "./terms/term.ts";
import { thomasFermi } from "./terms/thomas-fermi.ts";
import { vonWeizsacker } from "./terms/von-weizsacker.ts";
import { wangTeter } from "./terms/wang-teter.ts";

export interface OfdftOptions {
  /** `"tf-vw"` (default): Thomas-Fermi plus `lambda` times von Weizsäcker. `"wang-teter"`: for bulk simple metals. */
  kinetic?: Choice<"tf-vw" | "wang-teter">;
  /** The weight of the von Weizsäcker term in `"tf-vw"`. Default 1/5. */
  lambda?: number;
  /** Exchange and correlation in the local density approximation. Default `"pz81"`. */
  xc?: Choice<"pz81" | "gavini-2007" | "exchange" | "none">;
  /** The pseudopotential of each element. Aluminum has `"gnh"`, that of Goodwin, Needs and Heine, by default. */
  pseudopotentials?: Readonly<Record<string, Choice<"gnh">>>;
  /** The error that the grid may cause, in eV an atom, from 1e-6 to 0.1. Default 1e-3. */
  accuracy?: number;
  /** By default spectral elements, and plane waves (`"fourier"`) for a periodic cell that is skewed or will be sheared. */
  discretization?: Choice<"spectral-elements" | "fourier">;
  /** Whether to compute only one side of each mirror plane that is found. Default true. */
  symmetry?: boolean;
  /** The most iterations for one ground state. Default 500. */
  maxIterations?: number;
}

/** Orbital-free density functional theory, as a model. */
export interface OfdftModel extends Model {
  readonly kind: "ofdft";
  /** @internal */
  prepare(structure: Structure, plan?: Plan): OfdftCalculator;
}

const XC_TERMS: Record<string, Term[]> = {
  pz81: [exchange, correlation(PZ81)],
  "gavini-2007": [exchange, correlation(GAVINI_2007)],
  exchange: [exchange],
  none: [],
};

function pseudopotentialsOf(given: OfdftOptions["pseudopotentials"] = {}): Map<string, LocalPseudopotential> {
  if (typeof given !== "object" || given === null) {
    throw new TypeError(
      `ofdft: pseudopotentials must be an object such as { Al: "gnh" }, but got ${describeValue(given)}.`,
    );
  }
  const chosen = new Map([["Al", goodwinNeedsHeine]]);
  for (const [element, choice] of Object.entries(given)) {
    checkChoice("ofdft", `pseudopotentials.${element}`, choice, ["gnh"]);
    if (element !== "Al") throw new RangeError(`ofdft: "gnh" is a pseudopotential for Al, not for ${element}.`);
  }
  return chosen;
}

function checkElectrons({ pbc, charge, formula }: Structure, valence: number, kinetic: string): void {
  if (charge !== 0 && pbc.includes(true)) {
    throw new RangeError(`ofdft: a periodic structure must be neutral, but ${formula} has the charge ${charge}.`);
  }
  if (charge >= valence)
    throw new RangeError(`ofdft: a charge of ${charge} leaves ${formula} no electrons; it has ${valence}.`);
  if (kinetic === "wang-teter" && pbc.includes(false)) {
    throw new RangeError(
      'ofdft: "wang-teter" needs the mean density of a cell that is periodic in all directions. Use "tf-vw".',
    );
  }
}

/**
 * Orbital-free density functional theory by spectral finite elements, for clusters, slabs and crystals (after Gavini,
 * Knap, Bhattacharya and Ortiz, 2007, J. Mech. Phys. Solids 55, 669). The energy is minimized over the electron
 * density alone. The model works wherever a potential does; `groundState` also gives the density.
 *
 * @example
 * equationOfState(bulk("Al"), ofdft({ kinetic: "wang-teter" }));
 */
export function ofdft(options: OfdftOptions = {}): OfdftModel {
  checkOptions("ofdft", options, [
    "kinetic",
    "lambda",
    "xc",
    "pseudopotentials",
    "accuracy",
    "discretization",
    "symmetry",
    "maxIterations",
  ]);
  const kinetic = checkChoice("ofdft", "kinetic", options.kinetic ?? "tf-vw", ["tf-vw", "wang-teter"]);
  const lambda = checkPositive("ofdft", "lambda", options.lambda ?? (kinetic === "tf-vw" ? 1 / 5 : 1));
  if (kinetic === "wang-teter" && lambda !== 1)
    throw new RangeError('ofdft: "wang-teter" has lambda = 1. Leave lambda out.');
  const xc = checkChoice("ofdft", "xc", options.xc ?? "pz81", Object.keys(XC_TERMS));
  const accuracy = checkFinite("ofdft", "accuracy", options.accuracy ?? DEFAULT_ACCURACY);
  if (accuracy < 1e-6 || accuracy > 0.1)
    throw new RangeError(`ofdft: accuracy must be from 1e-6 to 0.1 eV an atom, but got ${accuracy}.`);
  const pseudopotentials = pseudopotentialsOf(options.pseudopotentials);
  const terms = [thomasFermi, vonWeizsacker(lambda), ...(kinetic === "wang-teter" ? [wangTeter] : []), ...XC_TERMS[xc]];
  const settings: Settings = {
    functional: { terms, lambda },
    accuracy,
    discretization:
      options.discretization === undefined
        ? undefined
        : checkChoice("ofdft", "discretization", options.discretization, DISCRETIZATIONS),
    usesMirrors: checkBoolean("ofdft", "symmetry", options.symmetry ?? true),
    maxIterations: checkInteger("ofdft", "maxIterations", options.maxIterations ?? 500, 1),
  };

  return defineModel<OfdftModel>({
    kind: "ofdft",
    name: `orbital-free DFT (${kinetic === "tf-vw" ? `TF + ${Number(lambda.toPrecision(4))} vW` : "Wang-Teter"}, ${xc})`,
    recipe: { make: "ofdft", args: [{ ...options }] },
    prepare(structure, plan = {}) {
      const kinds = structure.species.map((element) => {
        const pseudopotential = pseudopotentials.get(element);
        if (!pseudopotential)
          throw new RangeError(`ofdft: there is no pseudopotential for ${element}. There is one for Al.`);
        return smearedIon(pseudopotential);
      });
      checkElectrons(
        structure,
        kinds.reduce((sum, kind) => sum + kind.valence, 0),
        kinetic,
      );
      return new OfdftCalculator(structure, kinds, settings, plan);
    },
  });
}
