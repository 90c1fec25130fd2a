// The built-in laws of shells.
import { checkFinite, checkPositive, checkText, describeValue } from "../../../core/checks.ts";
import { GPA_PER_EV_PER_A3, N_PER_M_PER_EV_PER_A2 } from "../../../core/constants.ts";
import { checkChoice, checkOptions, type Choice } from "../../../core/options.ts";
import type { Special } from "../../../numerics/expression.ts";
import { factorial } from "../../../numerics/special.ts";
import type { SheetLaw } from "../../../properties/sheet/sheet-law.ts";
import { CARBON_BOND } from "../surface/patches.ts";
import { defineMaterial, LAYER_OPTIONS, lawOfFormulas, type LayerOptions, type Material } from "./material.ts";

/** In eV/Å². Within their range, the fitted laws are never negative. */
const FLOOR = -1e-6;

/** Canham's J (c/2)(κ₁² + κ₂²). It is least for a flat sheet, whatever the unloaded shape. */
const CANHAM = `
  det = C11 C22 - C12^2
  trace = (C22 b11 + C11 b22 - 2 C12 b12) / det
  c sqrt(det) * (trace^2 / 2 - (b11 b22 - b12^2) / det)`;

/** In invariants that need no eigenvectors, so it is smooth where the two stretches are equal. */
const KUMAR_PARKS = `
  m = (C11 + C22) / 2
  u = (C11 - C22) / (2 m)
  v = C12 / m
  g = atanhRatio(u^2 + v^2)
  ea = log(C11 C22 - C12^2) / 2
  J2 = g^2 * (u^2 + v^2) / 4
  J3 = g^3 * (u^3 - 3 u v^2) / 8
  epsilon * (1 - (1 + alpha ea) * exp(-alpha ea)) + 2 (mu0 - mu1 exp(beta ea)) * J2 + (eta0 - eta1 ea^2) * J3`;

/** Derivative `order` of atanh(√t)/√t = Σ tᵏ/(2k + 1). */
function atanhRatio(order: number): (t: number) => number {
  const series = Array.from({ length: 14 }, (_, k) => [1, k + 1, (k + 1) * (k + 2)][order] / (2 * (k + order) + 1));
  return (t) => {
    let sum = 0;
    for (let k = series.length - 1; t < 0.05 && k >= 0; k--) sum = sum * t + series[k];
    if (t < 0.05) return sum;
    const value = Math.atanh(Math.sqrt(t)) / Math.sqrt(t);
    const slope = (1 / (1 - t) - value) / (2 * t);
    return order === 0 ? value : order === 1 ? slope : (1 / (1 - t) ** 2 - 3 * slope) / (2 * t);
  };
}

const ATANH_RATIO: Special = [atanhRatio(0), atanhRatio(1), atanhRatio(2)];

/** `alpha` and `beta` are pure numbers, and the others in N/m. */
export type GrapheneConstants = Readonly<
  Record<"alpha" | "epsilon" | "mu0" | "mu1" | "beta" | "eta0" | "eta1", number>
>;

/** Table 1 of Ghaffari, Duong and Sauer. */
const GRAPHENE_CONSTANTS: Record<string, GrapheneConstants> = {
  gga: { alpha: 1.53, epsilon: 93.84, mu0: 172.18, mu1: 27.03, beta: 5.16, eta0: 94.65, eta1: 4393.26 },
  lda: { alpha: 1.38, epsilon: 116.43, mu0: 164.17, mu1: 17.31, beta: 6.22, eta0: 86.9, eta1: 3611.5 },
};

/** In nN nm. */
const GRAPHENE_BENDING: Record<string, number> = { qm: 0.238, "brenner-1990": 0.133, "brenner-2002": 0.225 };
const EV_PER_NN_NM = 100 / N_PER_M_PER_EV_PER_A2;

export interface GrapheneOptions extends LayerOptions {
  /** Fitted to `"gga"` (the default) or `"lda"` data, or your own. */
  constants?: Choice<"gga" | "lda"> | GrapheneConstants;
  /** The modulus c in eV, or `"qm"` (the default, 1.49), `"brenner-1990"` (0.83) or `"brenner-2002"` (1.40). 0 gives a membrane. */
  bending?: number | Choice<"qm" | "brenner-1990" | "brenner-2002">;
}

function checkModulus(caller: string, bending: unknown): number {
  return bending === 0 ? 0 : checkPositive(caller, "bending", bending);
}

/**
 * Graphene: the anisotropic log-strain membrane of Kumar and Parks, W = ε[1 − (1 + αεₐ)e^(−αεₐ)] + 2μJ₂ + ηJ₃, with Canham's
 * bending (Ghaffari, Duong and Sauer, 2017, Int. J. Solids Struct., doi 10.1016/j.ijsolstr.2017.11.008). Axis 1 is armchair.
 *
 * @example
 * shell.graphene({ constants: "lda", bending: "brenner-1990" });
 */
export function graphene(options: GrapheneOptions = {}): Material {
  const caller = "shell.graphene";
  checkOptions(caller, options, ["constants", "bending", ...LAYER_OPTIONS]);
  const { constants: given = "gga", bending = "qm" } = options;
  const named = <T>(name: string, key: string, table: Record<string, T>): T =>
    table[checkChoice(caller, name, key, Object.keys(table))];
  const constants = typeof given === "string" ? named("constants", given, GRAPHENE_CONSTANTS) : given;
  const names = Object.keys(GRAPHENE_CONSTANTS.gga) as (keyof GrapheneConstants)[];
  checkOptions(`${caller}: constants`, constants, names);
  for (const name of names) checkFinite(caller, `constants.${name}`, constants[name]);
  const c =
    typeof bending === "string"
      ? EV_PER_NN_NM * named("bending", bending, GRAPHENE_BENDING)
      : checkModulus(caller, bending);
  const formulas = { membrane: KUMAR_PARKS, bending: CANHAM, parameters: { ...constants, c } };
  const sublayers = [{ element: "C", offset: 0, density: 4 / (3 * Math.sqrt(3) * CARBON_BOND ** 2) }];
  const name = `graphene (${typeof given === "string" ? given.toUpperCase() : "your constants"})`;
  const law = lawOfFormulas(caller, formulas, { specials: { atanhRatio: ATANH_RATIO }, floor: FLOOR });
  return defineMaterial(name, { make: caller, args: [options] }, law, { sublayers, ...options });
}

export interface StVenantKirchhoffOptions extends LayerOptions {
  /** In GPa. */
  youngModulus: number;
  poissonRatio: number;
  /** In Å. */
  thickness: number;
  /** D in eV, in place of C h²/12. 0 gives a membrane. */
  bending?: number;
  /** For titles. */
  name?: string;
}

const QUADRATIC = "(e11^2 + e22^2 + 2 nu e11 e22 + 2 (1 - nu) e12^2) / 2";

/**
 * The isotropic shell W = ½C q(ε) + ½D q(κ), with q(e) = e₁₁² + e₂₂² + 2ν e₁₁e₂₂ + 2(1 − ν) e₁₂², C = Eh/(1 − ν²) and
 * D = Ch²/12. The unloaded shape is free of stress. It takes the constants, or the result of `shell.calibrate`.
 *
 * @example
 * shell.stVenantKirchhoff({ youngModulus: 300, poissonRatio: 0.3, thickness: 4.7 });
 */
export function stVenantKirchhoff(given: StVenantKirchhoffOptions): Material {
  const caller = "shell.stVenantKirchhoff";
  const known = ["youngModulus", "poissonRatio", "thickness", "bending", "name", ...LAYER_OPTIONS] as const;
  const isResult = typeof given === "object" && given !== null && "warnings" in given;
  const options = isResult
    ? (Object.fromEntries(known.map((key) => [key, given[key]])) as unknown as typeof given)
    : given;
  checkOptions(caller, options, known);
  const [young, h] = (["youngModulus", "thickness"] as const).map((name) => checkPositive(caller, name, options[name]));
  const nu = checkFinite(caller, "poissonRatio", options.poissonRatio);
  if (Math.abs(nu) >= 1) throw new RangeError(`${caller}: poissonRatio must lie between −1 and 1, but got ${nu}.`);
  const stretching = (young * h) / (1 - nu * nu) / GPA_PER_EV_PER_A3;
  const law = lawOfFormulas(caller, {
    membrane: `e11 = (C11 - 1) / 2; e22 = (C22 - 1) / 2; e12 = C12 / 2; C * ${QUADRATIC}`,
    bending: `e11 = B11 - b11; e22 = B22 - b22; e12 = B12 - b12; D * ${QUADRATIC}`,
    parameters: {
      nu,
      C: stretching * N_PER_M_PER_EV_PER_A2,
      D: checkModulus(caller, options.bending ?? (stretching * h * h) / 12),
    },
  });
  return defineMaterial(
    checkText(caller, "name", options.name ?? "an isotropic sheet"),
    { make: caller, args: [options] },
    law,
    options,
  );
}

/**
 * The law of `sheetLaw`, `fitSheet` or `sheetElasticity` as a membrane, with Canham's bending of the modulus `bending`, in
 * eV. The shell's axis 1 is armchair, which is that law's axis 2.
 *
 * @example
 * shell.fifthOrder(sheetLaw({ C11: 358.1, C12: 60.4, C111: -2817, C112: -337.1, C222: -2693.3 }), { bending: 1.49 });
 */
export function fifthOrder(sheet: SheetLaw, options: LayerOptions & { bending: number }): Material {
  const caller = "shell.fifthOrder";
  if (typeof sheet?.constant !== "function")
    throw new TypeError(
      `${caller}: expected the law of sheetLaw, fitSheet or sheetElasticity, but got ${describeValue(sheet)}.`,
    );
  checkOptions(caller, options, ["bending", ...LAYER_OPTIONS]);
  const terms = sheet.table.objects().map((row) => {
    const { name, value } = row as { name: string; value: number };
    const [ones, twos, sixes] = [..."126"].map((index) => name.split(index).length - 1);
    return `(${value / factorial(ones) / factorial(twos) / factorial(sixes)}) * x^${ones} * y^${twos} * C12^${sixes}`;
  });
  const membrane = `x = (C22 - 1) / 2; y = (C11 - 1) / 2; ${terms.join(" + ")}`;
  const law = lawOfFormulas(
    caller,
    { membrane, bending: CANHAM, parameters: { c: checkModulus(caller, options.bending) } },
    { floor: FLOOR },
  );
  return defineMaterial(
    `sheet of order ${sheet.order}`,
    { make: caller, args: [sheet, options] },
    { ...law, range: sheet.range },
    options,
  );
}
