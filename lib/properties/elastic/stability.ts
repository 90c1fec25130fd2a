// When a stiffness is positive definite, in the closed forms of its class.
import { maxAbs } from "../../numerics/arrays.ts";
import { symmetricEigen } from "../../numerics/dense.ts";
import type { Rows } from "../../numerics/linear-fit.ts";
import { stiffnessOfConstants } from "./named-constants.ts";
import { dimensionOf, entriesOf, pairsOf } from "./voigt.ts";

export interface StabilityCondition {
  /** Such as `C11 > |C12|`. */
  readonly condition: string;
  readonly holds: boolean;
}

/** The eigenvalues of the stiffness as a map between tensors (Mandel's form), rising. No rotation changes them. */
export function mandelEigenvalues(stiffness: Rows): number[] {
  const weights = pairsOf(dimensionOf(stiffness)).map(([a, b]) => (a === b ? 1 : Math.SQRT2));
  return symmetricEigen(stiffness.map((row, i) => row.map((entry, j) => entry * weights[i] * weights[j]))).values;
}

/** The entries by name. */
const namedEntries = (stiffness: Rows): Record<string, number> =>
  Object.fromEntries(entriesOf(dimensionOf(stiffness)).map(({ name, i, j }) => [name, stiffness[i][j]]));

/** Whether these constants, with the ties of their class, give the whole matrix. */
export function hasForm(stiffness: Rows, names: string): boolean {
  const entries = namedEntries(stiffness);
  const tied = stiffnessOfConstants(
    "elasticTensor",
    Object.fromEntries(names.split(" ").map((name) => [name, entries[name]])),
  ).flat();
  return maxAbs(stiffness.flat().map((entry, k) => entry - tied[k])) <= 1e-6 * maxAbs(tied);
}

export const CUBIC = "C11 C12 C44";

function closedForms(stiffness: Rows): Record<string, boolean> | undefined {
  const { C11, C12, C13, C14, C15, C16, C22, C23, C33, C44, C55, C66 } = namedEntries(stiffness);
  const inPlane = { "C11 > |C12|": C11 > Math.abs(C12) };
  const rectangular = { "C11 > 0": C11 > 0, "C11 C22 > C12²": C11 * C22 > C12 ** 2, "C66 > 0": C66 > 0 };
  if (stiffness.length === 3) {
    if (hasForm(stiffness, "C11 C12")) return inPlane;
    if (hasForm(stiffness, "C11 C12 C66")) return { ...inPlane, "C66 > 0": C66 > 0 };
    return hasForm(stiffness, "C11 C12 C22 C66") ? rectangular : undefined;
  }
  const uniaxial = { ...inPlane, "(C11 + C12) C33 > 2 C13²": (C11 + C12) * C33 > 2 * C13 ** 2, "C44 > 0": C44 > 0 };
  const hasUniaxial = (more: string): boolean => hasForm(stiffness, `C11 C12 C13 C33 C44${more}`);
  if (hasForm(stiffness, CUBIC)) return { ...inPlane, "C11 + 2 C12 > 0": C11 + 2 * C12 > 0, "C44 > 0": C44 > 0 };
  if (hasUniaxial("")) return uniaxial;
  if (hasUniaxial(" C14 C15"))
    return { ...uniaxial, "(C11 − C12) C44 > 2 (C14² + C15²)": (C11 - C12) * C44 > 2 * (C14 ** 2 + C15 ** 2) };
  if (hasUniaxial(" C66")) return { ...uniaxial, "C66 > 0": C66 > 0 };
  if (hasUniaxial(" C16 C66")) return { ...uniaxial, "(C11 − C12) C66 > 2 C16²": (C11 - C12) * C66 > 2 * C16 ** 2 };
  if (!hasForm(stiffness, "C11 C12 C13 C22 C23 C33 C44 C55 C66")) return undefined;
  return {
    ...rectangular,
    "C11 C22 C33 + 2 C12 C13 C23 > C11 C23² + C22 C13² + C33 C12²":
      C11 * C22 * C33 + 2 * C12 * C13 * C23 > C11 * C23 ** 2 + C22 * C13 ** 2 + C33 * C12 ** 2,
    "C44 > 0": C44 > 0,
    "C55 > 0": C55 > 0,
  };
}

/** The conditions of the class whose form the matrix has. With little symmetry, they are that each eigenvalue be positive. */
export function stabilityConditions(stiffness: Rows): StabilityCondition[] {
  const forms = closedForms(stiffness);
  return forms
    ? Object.entries(forms).map(([condition, holds]) => ({ condition, holds }))
    : mandelEigenvalues(stiffness).map((value, k) => ({ condition: `eigenvalue ${k + 1} > 0`, holds: value > 0 }));
}
