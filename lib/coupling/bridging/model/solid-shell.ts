// The eight-node solid shell Q1STs on a flat rectangle, with an energy weight (section 3 of Sadeghirad, Su and Liu, 2015,
// Comput. Methods Appl. Mech. Engrg. 294, 278). Of the two nodes at a corner, the unknowns are the mean displacement and half
// the difference. With equal lumped masses, each of the two has the mass of both nodes.
import { leadingStrain } from "../../../properties/sheet/sheet-law.ts";

/** All for each area, in eV/Å². */
export interface ShellMaterial {
  /** Gives the energy of the strain [E11, E22, 2 E12] in the plane, and writes its stress. */
  inPlane(strain: Float64Array, stress: Float64Array): number;
  /** The energy has the further terms ½ C33 E33² + C13 E33 (E11 + E22) + ½ G (Γ13² + Γ23²). G also resists the hourglass modes. */
  readonly c33: number;
  readonly c13: number;
  readonly shear: number;
}

/** What an element needs of its weight ϑ. */
export interface Moments {
  readonly mean: number;
  /** The centroid of ϑ. */
  readonly xi: number;
  readonly eta: number;
  /** λ1, λ2, λ3 = 2∬ϑ (ξ², η², ξη). */
  readonly lambdas: readonly number[];
}

const SAMPLES = [-1, -1 / 3, 1 / 3, 1];
/** The integrals of the cubic Lagrange polynomials through `SAMPLES`, times 1, ξ and ξ². */
const INTEGRALS = [
  [15, 45, 45, 15],
  [-11, -27, 27, 11],
  [11, 9, 9, 11],
].map((row) => row.map((value) => value / 60));

/** From 16 samples, so exact for a bicubic weight. */
export function momentsOf(weight: (xi: number, eta: number) => number): Moments {
  const samples = SAMPLES.flatMap((xi, i) => SAMPLES.map((eta, j) => ({ i, j, value: weight(xi, eta) })));
  const moment = (p: number, q: number): number =>
    samples.reduce((sum, { i, j, value }) => sum + INTEGRALS[p][i] * INTEGRALS[q][j] * value, 0);
  const whole = moment(0, 0);
  return {
    mean: whole / 4,
    xi: whole && moment(1, 0) / whole,
    eta: whole && moment(0, 1) / whole,
    lambdas: [2 * moment(2, 0), 2 * moment(0, 2), 2 * moment(1, 1)],
  };
}

// The deformed base vectors are g1 = A0 + η A1 + ζ A2 + ηζ A3, g2 = B0 + ξ B1 + ζ B2 + ξζ B3, g3 = D0 + ξ D1 + η D2 + ξη D3.
const [A0, A1, A2, A3, B0, B1, B2, B3, D0, D1, D2, D3] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11];
// The strain is expanded in these monomials, each with the components 11, 22, 12, 33, 13 and 23.
const [ONE, ZETA, ZETA2, XI, ETA, XI_ZETA, ETA_ZETA] = [0, 6, 12, 18, 24, 30, 36];
const [E11, E22, G12, E33, G13, G23] = [0, 1, 2, 3, 4, 5];

/**
 * Each product of two vectors adds to one term of the strain, with the factor ½ if they are the same. The strains are the assumed
 * natural ones: E33 is interpolated from the corners, Γ13 from (0, ±1) and Γ23 from (±1, 0).
 */
// prettier-ignore
const PRODUCTS = Int32Array.of(
  ONE + E11, A0, A0, ZETA + E11, A0, A2, ZETA2 + E11, A2, A2, ETA + E11, A0, A1, ETA_ZETA + E11, A0, A3, ETA_ZETA + E11, A1, A2,
  ONE + E22, B0, B0, ZETA + E22, B0, B2, ZETA2 + E22, B2, B2, XI + E22, B0, B1, XI_ZETA + E22, B0, B3, XI_ZETA + E22, B1, B2,
  ONE + G12, A0, B0, ZETA + G12, A0, B2, ZETA + G12, A2, B0, ZETA2 + G12, A2, B2, XI + G12, A0, B1, ETA + G12, A1, B0,
  XI_ZETA + G12, A0, B3, XI_ZETA + G12, A2, B1, ETA_ZETA + G12, A3, B0, ETA_ZETA + G12, A1, B2,
  ONE + E33, D0, D0, ONE + E33, D1, D1, ONE + E33, D2, D2, ONE + E33, D3, D3,
  XI + E33, D0, D1, XI + E33, D2, D3, ETA + E33, D0, D2, ETA + E33, D1, D3,
  ONE + G13, A0, D0, ONE + G13, A1, D2, ETA + G13, A0, D2, ETA + G13, A1, D0,
  ZETA + G13, A2, D0, ZETA + G13, A3, D2, ETA_ZETA + G13, A2, D2, ETA_ZETA + G13, A3, D0,
  ONE + G23, B0, D0, ONE + G23, B1, D1, XI + G23, B0, D1, XI + G23, B1, D0,
  ZETA + G23, B2, D0, ZETA + G23, B3, D1, XI_ZETA + G23, B2, D1, XI_ZETA + G23, B3, D0,
);

/** The coefficients of 1, ξ, η and ξη in the shape function of each corner. */
const MODES = Float64Array.of(1, 1, 1, 1, -1, 1, -1, 1, -1, -1, 1, 1, 1, -1, -1, 1).map((sign) => sign / 4);
/** For each base vector: whether it comes from the mean (0) or the half difference (1), by which mode, and over which half side. */
const SOURCE = [0, 0, 1, 1, 0, 0, 1, 1, 1, 1, 1, 1];
const MODE = [1, 3, 1, 3, 2, 3, 2, 3, 0, 1, 2, 3];

const [vectors, byVectors] = [new Float64Array(36), new Float64Array(36)];
const [terms, byTerms] = [new Float64Array(42), new Float64Array(42)];
const [strain, stress, monomials] = [new Float64Array(6), new Float64Array(6), new Float64Array(7)];

export class SolidShell {
  /** The principal strain of the largest size on the middle surface, at the latest call. */
  strain = 0;
  readonly #material: ShellMaterial;
  readonly #moments: Moments;
  /** Where the four means and the four half differences start in the vector of unknowns. */
  readonly #places: Int32Array;
  readonly #inverseSides: Float64Array;
  readonly #area: number;

  /** @param halfSides Half the length, the width and the thickness. */
  constructor(material: ShellMaterial, places: readonly number[], halfSides: readonly number[], moments: Moments) {
    [this.#material, this.#moments, this.#places] = [material, moments, Int32Array.from(places)];
    this.#inverseSides = Float64Array.from(halfSides, (side) => 1 / side);
    this.#area = 4 * halfSides[0] * halfSides[1];
  }

  /** Gives the weighted energy, and adds minus its gradient to `forces`. */
  addForces(displacements: Float64Array, forces: Float64Array): number {
    const places = this.#places;
    vectors.fill(0);
    vectors[3 * A0] = vectors[3 * B0 + 1] = vectors[3 * D0 + 2] = 1;
    for (let v = 0; v < 12; v++) {
      for (let corner = 0; corner < 4; corner++) {
        const factor = MODES[4 * MODE[v] + corner] * this.#inverseSides[v >> 2];
        const at = places[4 * SOURCE[v] + corner];
        for (let k = 0; k < 3; k++) vectors[3 * v + k] += factor * displacements[at + k];
      }
    }
    terms.fill(0);
    terms[E11] = terms[E22] = terms[E33] = -0.5;
    for (let p = 0; p < PRODUCTS.length; p += 3) {
      const u = 3 * PRODUCTS[p + 1];
      const v = 3 * PRODUCTS[p + 2];
      const product = vectors[u] * vectors[v] + vectors[u + 1] * vectors[v + 1] + vectors[u + 2] * vectors[v + 2];
      terms[PRODUCTS[p]] += u === v ? product / 2 : product;
    }
    this.strain = leadingStrain([terms[E11], terms[E22], terms[G12]]);

    byTerms.fill(0);
    const energy = this.#physical() + this.#hourglass(XI, ETA, 1) + this.#hourglass(XI_ZETA, ETA_ZETA, 1 / 3);

    byVectors.fill(0);
    for (let p = 0; p < PRODUCTS.length; p += 3) {
      const u = 3 * PRODUCTS[p + 1];
      const v = 3 * PRODUCTS[p + 2];
      const slope = u === v ? byTerms[PRODUCTS[p]] / 2 : byTerms[PRODUCTS[p]];
      for (let k = 0; k < 3; k++) {
        byVectors[u + k] += slope * vectors[v + k];
        byVectors[v + k] += slope * vectors[u + k];
      }
    }
    for (let v = 0; v < 12; v++) {
      for (let corner = 0; corner < 4; corner++) {
        const factor = MODES[4 * MODE[v] + corner] * this.#inverseSides[v >> 2];
        const at = places[4 * SOURCE[v] + corner];
        for (let k = 0; k < 3; k++) forces[at + k] -= factor * byVectors[3 * v + k];
      }
    }
    return energy;
  }

  /**
   * The material at two Gauss points through the thickness. They stand at the centroid of the weight, which makes the
   * forces of a uniform stress exact; where the weight is uniform, that is the center.
   */
  #physical(): number {
    const { c33, c13, shear } = this.#material;
    const { mean, xi, eta } = this.#moments;
    const share = (mean * this.#area) / 2;
    // The enhanced strain ζW makes ∫S33 ζ vanish. As that is a minimum of the energy, W has no part in the forces.
    const enhanced =
      (-c13 / c33) * (terms[ZETA + E11] + eta * terms[ETA_ZETA + E11] + terms[ZETA + E22] + xi * terms[XI_ZETA + E22]);
    let energy = 0;
    for (let side = -1; side <= 1; side += 2) {
      const zeta = side / Math.sqrt(3);
      monomials[0] = 1;
      monomials[1] = zeta;
      monomials[2] = zeta * zeta;
      monomials[3] = xi;
      monomials[4] = eta;
      monomials[5] = xi * zeta;
      monomials[6] = eta * zeta;
      strain.fill(0);
      strain[E33] = zeta * enhanced;
      for (let m = 0; m < 7; m++) for (let k = 0; k < 6; k++) strain[k] += monomials[m] * terms[6 * m + k];
      const dilation = strain[E11] + strain[E22];
      energy +=
        this.#material.inPlane(strain, stress) +
        (0.5 * c33 * strain[E33] + c13 * dilation) * strain[E33] +
        0.5 * shear * (strain[G13] ** 2 + strain[G23] ** 2);
      stress[E11] += c13 * strain[E33];
      stress[E22] += c13 * strain[E33];
      stress[E33] = c33 * strain[E33] + c13 * dilation;
      stress[G13] = shear * strain[G13];
      stress[G23] = shear * strain[G23];
      for (let m = 0; m < 7; m++) for (let k = 0; k < 6; k++) byTerms[6 * m + k] += share * monomials[m] * stress[k];
    }
    return share * energy;
  }

  /** ½ J0 [λ1 P·C·P + λ2 Q·C·Q + 2 λ3 P·C·Q] times `factor`, for the terms P and Q, with C = μ I_dev. */
  #hourglass(p: number, q: number, factor: number): number {
    const { lambdas } = this.#moments;
    const modulus = (factor * this.#material.shear * this.#area) / 8;
    const meanP = (terms[p + E11] + terms[p + E22] + terms[p + E33]) / 3;
    const meanQ = (terms[q + E11] + terms[q + E22] + terms[q + E33]) / 3;
    let energy = 0;
    for (let k = 0; k < 6; k++) {
      const isNormal = k === E11 || k === E22 || k === E33;
      const stressP = modulus * (isNormal ? terms[p + k] - meanP : terms[p + k] / 2);
      const stressQ = modulus * (isNormal ? terms[q + k] - meanQ : terms[q + k] / 2);
      const byP = lambdas[0] * stressP + lambdas[2] * stressQ;
      const byQ = lambdas[1] * stressQ + lambdas[2] * stressP;
      byTerms[p + k] += byP;
      byTerms[q + k] += byQ;
      energy += 0.5 * (byP * terms[p + k] + byQ * terms[q + k]);
    }
    return energy;
  }
}
