// The constants of a homogenized crystal, and their atomic units.
import { checkFinite, checkNumbers, checkPositive, describeValue, isList } from "../../core/checks.ts";
import { BOHR, GPA_PER_EV_PER_A3, HARTREE } from "../../core/constants.ts";
import { checkOptions } from "../../core/options.ts";
import { product } from "../../numerics/complex.ts";
import { VOIGT_PAIRS } from "../../numerics/matrix3.ts";
import type { Rows } from "../../numerics/linear-fit.ts";
import type { KernelPair } from "./kernel-fit.ts";

/** What the corrector equations need of a crystal. A `unitCell` is one. */
export interface Medium {
  /** α = ⟨√ρ⟩, in Å^(−3/2). */
  readonly alpha: number;
  /** γ = ⟨f″(√ρ)⟩/2 + β, in eV. */
  readonly gamma: number;
  /** The weight of the von Weizsäcker term. */
  readonly lambda: number;
  /** A kernel adds strength · Σ P η²/(η² + Q) to 2γ, with η = k/wavenumber. In eV and 1/Å. */
  readonly kernel?: { readonly strength: number; readonly wavenumber: number; readonly pairs: readonly KernelPair[] };
  /** 6 × 6, in GPa. With `eigenstress`, it gives the correctors their elastic part. */
  readonly stiffness?: Rows;
  /** B, the stress that a density of defect charge adds: six numbers in Voigt order, in eV. */
  readonly eigenstress?: readonly number[];
}

/** One hartree/bohr³, in GPa. */
export const STRESS_UNIT: number = (HARTREE / BOHR ** 3) * GPA_PER_EV_PER_A3;
/** One bohr^(−3/2), in Å^(−3/2). */
export const ROOT_UNIT: number = BOHR ** -1.5;

/** A medium in hartree and bohr. */
export interface Constants {
  readonly alpha: number;
  readonly gamma: number;
  readonly lambda: number;
  /** With the strength and the wavenumber taken in. */
  readonly pairs: readonly KernelPair[];
  readonly elastic: { readonly stiffness: Rows; readonly eigenstress: readonly number[] } | undefined;
}

export function constantsOf(caller: string, given: Medium): Constants {
  if (typeof given !== "object" || given === null || !("alpha" in given))
    throw new TypeError(
      `${caller}: expected a medium from homogenization.unitCell or homogenization.medium, but got ${describeValue(given)}.`,
    );
  const { kernel, stiffness, eigenstress } = given;
  if (Boolean(stiffness) !== Boolean(eigenstress))
    throw new TypeError(`${caller}: a medium needs both stiffness and eigenstress, or neither.`);
  if (stiffness && !(isList(stiffness) && stiffness.length === 6))
    throw new TypeError(`${caller}: stiffness must be 6 rows of 6 numbers.`);
  return {
    alpha: checkPositive(caller, "alpha", given.alpha) / ROOT_UNIT,
    gamma: checkFinite(caller, "gamma", given.gamma) / HARTREE,
    lambda: checkPositive(caller, "lambda", given.lambda),
    pairs:
      kernel?.pairs.map(({ P, Q }) => ({
        P: product(P, kernel.strength / HARTREE),
        Q: product(Q, (kernel.wavenumber * BOHR) ** 2),
      })) ?? [],
    elastic: stiffness && {
      stiffness: stiffness.map((row, i) =>
        Array.from(checkNumbers(caller, `stiffness[${i}]`, row, 6), (entry) => entry / STRESS_UNIT),
      ),
      eigenstress: Array.from(checkNumbers(caller, "eigenstress", eigenstress, 6), (entry) => entry / HARTREE),
    },
  };
}

/** For the spherical correctors: Voigt's averages κ and G, and the mean σ₀ of the eigenstress. */
export function isotropicPart({ stiffness: c, eigenstress }: NonNullable<Constants["elastic"]>): {
  bulk: number;
  shear: number;
  sigma: number;
} {
  const [normal, cross, shear] = [
    c[0][0] + c[1][1] + c[2][2],
    c[0][1] + c[0][2] + c[1][2],
    c[3][3] + c[4][4] + c[5][5],
  ];
  const moduli = { bulk: (normal + 2 * cross) / 9, shear: (normal - cross + 3 * shear) / 15 };
  if (!(moduli.bulk > 0 && moduli.shear > 0))
    throw new RangeError("homogenization: the crystal is elastically unstable, so a defect has no elastic field.");
  return { ...moduli, sigma: (eigenstress[0] + eigenstress[1] + eigenstress[2]) / 3 };
}

/**
 * A medium from constants in hartree and bohr, as papers print them. `bulkModulus` and `shearModulus`, with the `eigenstress` σ₀
 * of B = σ₀ I, make it elastic and isotropic.
 *
 * @example
 * homogenization.screening(homogenization.medium({ alpha: 0.1629, gamma: 0.9449, lambda: 1 / 6 }));
 */
export function medium(atomic: {
  alpha: number;
  gamma: number;
  lambda: number;
  bulkModulus?: number;
  shearModulus?: number;
  eigenstress?: number;
}): Medium {
  const caller = "homogenization.medium";
  checkOptions(caller, atomic, ["alpha", "gamma", "lambda", "bulkModulus", "shearModulus", "eigenstress"]);
  const electronic = {
    alpha: checkPositive(caller, "alpha", atomic.alpha) * ROOT_UNIT,
    gamma: checkFinite(caller, "gamma", atomic.gamma) * HARTREE,
    lambda: checkPositive(caller, "lambda", atomic.lambda),
  };
  if ((atomic.bulkModulus ?? atomic.shearModulus ?? atomic.eigenstress) === undefined) return electronic;
  const [bulk, shear] = (["bulkModulus", "shearModulus"] as const).map(
    (name) => checkPositive(caller, name, atomic[name]) * STRESS_UNIT,
  );
  const sigma = checkFinite(caller, "eigenstress", atomic.eigenstress) * HARTREE;
  const entry = (i: number, j: number): number =>
    (i < 3 && j < 3 ? bulk - (2 * shear) / 3 : 0) + (i !== j ? 0 : i < 3 ? 2 * shear : shear);
  return {
    ...electronic,
    stiffness: VOIGT_PAIRS.map((_, i) => VOIGT_PAIRS.map((_, j) => entry(i, j))),
    eigenstress: [sigma, sigma, sigma, 0, 0, 0],
  };
}

/** The index in Voigt order of each entry of a 3 × 3 matrix. */
export const VOIGT_INDEX: readonly number[] = [0, 5, 4, 5, 1, 3, 4, 3, 2];
