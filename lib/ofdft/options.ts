// The options of `ofdft`, and what they mean.
import { checkBoolean, checkPositive, describeValue } from "../core/checks.ts";
import { BOHR } from "../core/constants.ts";
import { checkChoice, type Choice } from "../core/options.ts";
import { findElement } from "../structure/elements.ts";
import { goodwinNeedsHeine } from "./ions/goodwin-needs-heine.ts";
import { bareNucleus, type Ion } from "./ions/ion.ts";
import type { Pseudopotential } from "./ions/pseudopotential.ts";
import type { Discretization } from "./solution.ts";
import { correlation, GAVINI_2007, PZ81 } from "./terms/correlation.ts";
import { exchange } from "./terms/exchange.ts";
import type { Functional, LocalTerm, Term } from "./terms/term.ts";
import { thomasFermi } from "./terms/thomas-fermi.ts";
import { userTerm, type DensityTerm } from "./terms/user-term.ts";
import { WANG_TETER_EXPONENT, wangTeter } from "./terms/wang-teter.ts";
import type { TetrahedraOptions } from "./tetrahedra/options.ts";

export interface OfdftOptions extends TetrahedraOptions {
  /** `"tf-vw"` (default): Thomas-Fermi plus `lambda` times von Weizsäcker. `"wang-teter"`: for bulk simple metals. `"vw"`: von Weizsäcker alone. */
  kinetic?: Choice<"tf-vw" | "wang-teter" | "vw">;
  /** The weight of the von Weizsäcker term. Default 1/5 in `"tf-vw"`, and else 1. */
  lambda?: number;
  /** For `"wang-teter"`: the power α in ∫∫ ρ^α K ρ^α, above 1/2 and up to 3/2. Default 5/6; Perrot's functional has 1. */
  kernelExponent?: number;
  /** For `"wang-teter"`: the density of the gas whose response it has, in 1/Å³. Default: the mean, so a cluster or a slab needs it. */
  kernelDensity?: number;
  /** Exchange and correlation in the local density approximation. Default `"pz81"`. */
  xc?: Choice<"pz81" | "gavini-2007" | "exchange" | "none">;
  /** False leaves out the repulsion of the electrons, as for hydrogen. Only for isolated systems. */
  hartree?: boolean;
  /** Further local terms, of your own. */
  terms?: readonly DensityTerm[];
  /**
   * For each element: `"all-electron"`, or what `readPseudopotential` or `customPseudopotential` gives. Aluminum has `"gnh"`,
   * that of Goodwin, Needs and Heine, by default. `"all-electron"` alone serves all elements.
   */
  pseudopotentials?:
    Readonly<Record<string, Choice<"gnh" | "all-electron"> | Pseudopotential>> | Choice<"all-electron">;
  /** The error that the grid may cause, in eV an atom, from 1e-6 to 0.1. Default 1e-3. A bare nucleus gets 80 times this: 3 mHa by default. */
  accuracy?: number;
  /**
   * By default spectral elements, with plane waves along the periods if there are no bare nuclei. `"spectral-elements"` has
   * elements there too. `"tetrahedra"` are the linear ones of the papers, and `"radial"` is for one atom.
   */
  discretization?: Choice<Discretization>;
  /** Whether to compute only one side of each mirror plane that is found. Default true. */
  symmetry?: boolean;
  /** The most iterations for one ground state. Default 500. */
  maxIterations?: number;
  /** The most threads for a large grid. Default: all cores, or one within `sweep`. The results do not depend on it. */
  threads?: number;
}

const XC_TERMS: Record<string, LocalTerm[]> = {
  pz81: [exchange, correlation(PZ81)],
  "gavini-2007": [exchange, correlation(GAVINI_2007)],
  exchange: [exchange],
  none: [],
};

function kernelsOf(kinetic: string, { kernelExponent, kernelDensity }: OfdftOptions): Term[] {
  if (kinetic !== "wang-teter") {
    if (kernelExponent === undefined && kernelDensity === undefined) return [];
    throw new TypeError('ofdft: kernelExponent and kernelDensity apply only with kinetic: "wang-teter".');
  }
  const exponent = checkPositive("ofdft", "kernelExponent", kernelExponent ?? WANG_TETER_EXPONENT);
  if (exponent <= 0.5 || exponent > 1.5)
    throw new RangeError(`ofdft: kernelExponent must be above 1/2 and at most 3/2, but got ${exponent}.`);
  const density = kernelDensity === undefined ? undefined : checkPositive("ofdft", "kernelDensity", kernelDensity);
  return [wangTeter(exponent, density && density * BOHR ** 3)];
}

export function functionalOf(options: OfdftOptions): Functional & { name: string } {
  const kinetic = checkChoice("ofdft", "kinetic", options.kinetic ?? "tf-vw", ["tf-vw", "wang-teter", "vw"]);
  const lambda = checkPositive("ofdft", "lambda", options.lambda ?? (kinetic === "tf-vw" ? 1 / 5 : 1));
  if (kinetic === "wang-teter" && lambda !== 1)
    throw new RangeError('ofdft: "wang-teter" has lambda = 1. Leave lambda out.');
  const xc = checkChoice("ofdft", "xc", options.xc ?? "pz81", Object.keys(XC_TERMS));
  const { terms = [] } = options;
  if (!Array.isArray(terms))
    throw new TypeError(
      `ofdft: terms must be a list such as [{ name, energyDensity }], but got ${describeValue(terms)}.`,
    );
  const localTerms = [...(kinetic === "vw" ? [] : [thomasFermi]), ...XC_TERMS[xc], ...terms.map(userTerm)];
  const names = [...localTerms.map(({ name }) => name), "von Weizsäcker", "Wang-Teter", "electrostatic"];
  const twice = names.find((name, k) => names.indexOf(name) < k);
  if (twice) throw new RangeError(`ofdft: two terms are named "${twice}". Give yours another name.`);
  const hasHartree = checkBoolean("ofdft", "hartree", options.hartree ?? true);
  const gradient = `${Number(lambda.toPrecision(4))} vW`;
  const parts = [
    { "tf-vw": `TF + ${gradient}`, "wang-teter": "Wang-Teter", vw: gradient }[kinetic],
    ...(options.kernelExponent ? [`α = ${Number(Number(options.kernelExponent).toPrecision(4))}`] : []),
    xc,
    ...terms.map(({ name }) => name),
    ...(hasHartree ? [] : ["no Hartree"]),
  ];
  return {
    name: parts.join(", "),
    localTerms,
    kernels: kernelsOf(kinetic, options),
    lambda,
    hasHartree,
  };
}

function ionOfChoice(element: string, choice: unknown): Ion {
  const { ion, element: named, name } = (choice ?? {}) as Partial<Pseudopotential>;
  if (ion && named !== undefined && findElement(element) && named !== element)
    throw new RangeError(`ofdft: ${name} is a pseudopotential for ${named}, not for ${element}.`);
  if (ion) return ion;
  if (typeof choice === "string" && /[./]/.test(choice))
    throw new TypeError(
      `ofdft: pseudopotentials.${element} is a path. Give readPseudopotential(${describeValue(choice)}).`,
    );
  if (checkChoice("ofdft", `pseudopotentials.${element}`, choice, ["gnh", "all-electron"]) === "gnh") {
    if (element === "Al") return goodwinNeedsHeine;
    throw new RangeError(`ofdft: "gnh" is a pseudopotential for Al, not for ${element}.`);
  }
  const number = findElement(element)?.atomicNumber;
  if (number) return bareNucleus(number);
  throw new RangeError(`ofdft: ${describeValue(element)} is no element, so it has no nucleus.`);
}

/** A function that gives the ion of an element, or throws. */
export function ionsOf({ pseudopotentials: given = {} }: OfdftOptions): (element: string) => Ion {
  if (given === "all-electron") return (element) => ionOfChoice(element, given);
  if (typeof given !== "object" || given === null || "ion" in given)
    throw new TypeError(
      `ofdft: pseudopotentials must be "all-electron" or an object such as { Al: "gnh" }, but got ${describeValue(given)}.`,
    );
  // A misspelled aluminum would quietly get the default.
  const misspelled = Object.keys(given).find((key) => /^\s*al(umini?um)?\s*$/i.test(key));
  if (misspelled && !Object.hasOwn(given, "Al"))
    throw new RangeError(`ofdft: pseudopotentials has the key ${describeValue(misspelled)}. Write the symbol, Al.`);
  const ions = new Map(
    Object.entries({ Al: "gnh", ...given }).map(([element, choice]) => [element, ionOfChoice(element, choice)]),
  );
  return (element) => {
    if (ions.has(element)) return ions.get(element)!;
    throw new RangeError(
      `ofdft: there is no pseudopotential for ${element}. Give a local one, as in pseudopotentials: { ${element}: readPseudopotential("${element}.recpot") }, or { ${element}: "all-electron" }.`,
    );
  };
}
