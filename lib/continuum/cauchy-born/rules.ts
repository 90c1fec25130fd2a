// The three rules. Each gives the scalar product of two deformed bonds from the flat ones, s = I + η and t = J + η, where η is the
// inner shift. That is all that a site's energy needs, and no rotation changes it. The higher-order rule is in taylor-bonds.ts.
import { ExpressionGraph, type Differentiable } from "../../numerics/expression.ts";
import { addFormula } from "../../numerics/formula.ts";
import { stumpff } from "./stumpff.ts";

export const RULES = ["exponential", "higher-order", "standard"] as const;
export type Rule = (typeof RULES)[number];

const METRIC = ["C11", "C22", "C12"];
const BONDS = "s1 = I1 + eta1; s2 = I2 + eta2; t1 = J1 + eta1; t2 = J2 + eta2";
/** p · M q for a symmetric M. */
const form = (p: string, M: string, q: string): string =>
  `(${M}11 ${p}1 ${q}1 + ${M}22 ${p}2 ${q}2 + ${M}12 * (${p}1 ${q}2 + ${p}2 ${q}1))`;

/**
 * The chord of the geodesic along w = F s is w + h c₂(z) n − h c₃(z) K w, with the shape operator K, h = w·Kw, z = |Kw|² and
 * Stumpff's functions. Like the rule of Arroyo and Belytschko (2002, J. Mech. Phys. Solids 50, 1941) it is exact on a cylinder. It is
 * also exact on a sphere, and it needs no principal directions, so it is smooth where the sheet is flat. N is b C⁻¹ b.
 */
const EXPONENTIAL = `
  det = C11 C22 - C12^2
  N11 = (C22 b11^2 + C11 b12^2 - 2 C12 b11 b12) / det
  N22 = (C22 b12^2 + C11 b22^2 - 2 C12 b12 b22) / det
  N12 = (C22 b11 b12 + C11 b12 b22 - C12 * (b11 b22 + b12^2)) / det
  hs = ${form("s", "b", "s")}; zs = ${form("s", "N", "s")}; backs = hs * c3(zs)
  ht = ${form("t", "b", "t")}; zt = ${form("t", "N", "t")}; backt = ht * c3(zt)
  ${form("s", "C", "t")} + hs * c2(zs) * ht * c2(zt) - (backs + backt) * ${form("s", "b", "t")} + backs backt * ${form("s", "N", "t")}`;

type FormulaRule = Exclude<Rule, "higher-order">;

const FORMULAS: Record<FormulaRule, { strains: readonly string[]; product: string }> = {
  standard: { strains: METRIC, product: form("s", "C", "t") },
  exponential: { strains: [...METRIC, "b11", "b22", "b12"], product: EXPONENTIAL },
};

/** The product as a function of η, the strains, and I and J. */
export interface BondProduct {
  /** The number of strains: those of C, or of C and b. */
  readonly strainCount: number;
  /** With its derivatives by η alone, and by η and the strains. */
  readonly byShift: Differentiable;
  readonly byAll: Differentiable;
}

const compiled = new Map<Rule, BondProduct>();

export function bondProductOf(rule: FormulaRule): BondProduct {
  if (!compiled.has(rule)) {
    const [{ strains, product }, graph] = [FORMULAS[rule], new ExpressionGraph()];
    const term = addFormula("cauchyBorn", graph, `${BONDS}; ${product}`, {
      inputs: ["eta1", "eta2", ...strains, "I1", "I2", "J1", "J2"],
      specials: { c2: stumpff(2), c3: stumpff(3) },
    });
    const strainCount = strains.length;
    compiled.set(rule, { strainCount, byShift: graph.compile(term, 2), byAll: graph.compile(term, 2 + strainCount) });
  }
  return compiled.get(rule)!;
}
