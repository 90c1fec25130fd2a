import type { Differentiable } from "../../../numerics/expression.ts";
import { cross, dot, SECONDS, TANGENTS, WIDTH, type Density, type SurfacePoint } from "./surface-point.ts";

/** The metric, the curvature and the unloaded curvature, on the material's axes. Derivatives are by the first six. */
export const SHELL_VARIABLES: readonly string[] = ["C11", "C22", "C12", "b11", "b22", "b12", "B11", "B22", "B12"];
export const STRAIN_COUNT = 6;

const restNormal = new Float64Array(3);

/** Writes the values of `SHELL_VARIABLES`. */
export function shellVariables({ jets, rest, normal }: SurfacePoint, out: Float64Array): Float64Array {
  out[0] = dot(jets, 3, jets, 3);
  out[1] = dot(jets, 6, jets, 6);
  out[2] = dot(jets, 3, jets, 6);
  cross(rest, 3, rest, 6, 1, restNormal, 0);
  for (let k = 0; k < 3; k++) {
    out[3 + k] = dot(jets, SECONDS + 3 * k, normal, 0);
    out[6 + k] = dot(rest, SECONDS + 3 * k, restNormal, 0);
  }
  return out;
}

/**
 * The rotation-free shell of an energy W(C, b), with C = aᵅ·aᵝ and b = n·aᵅ,ᵝ (Kiendl, Bletzinger, Linhard and Wüchner,
 * 2009, CMAME 198, 3902). The tangent has the material's part, with the coupling of C and b, and the geometric one.
 * An energy below `floor` is not allowed.
 */
export function kirchhoffLove(energyOf: Differentiable, floor: number): Density {
  const [variables, stress, stiffness] = [9, 6, 36].map((count) => new Float64Array(count));
  /** For each strain, its derivatives by a₁ and a₂; and those times the stiffness. */
  const [slopes, stiffSlopes, moment] = [36, 36, 3].map((count) => new Float64Array(count));

  function addTangent(point: SurfacePoint): void {
    const { hessian, normal, duals, jets } = point;
    for (let strain = 0; strain < STRAIN_COUNT; strain++) {
      for (let k = 0; k < 6; k++) {
        let sum = 0;
        for (let other = 0; other < STRAIN_COUNT; other++) sum += stiffness[6 * strain + other] * slopes[6 * other + k];
        stiffSlopes[6 * strain + k] = sum;
      }
    }
    for (let row = 0; row < 6; row++) {
      for (let column = 0; column < 6; column++) {
        let sum = 0;
        for (let strain = 0; strain < 36; strain += 6) sum += slopes[strain + row] * stiffSlopes[strain + column];
        hessian[(TANGENTS + row) * WIDTH + TANGENTS + column] += sum;
      }
    }
    for (let i = 0; i < 3; i++) {
      const diagonal = (TANGENTS + i) * (WIDTH + 1);
      hessian[diagonal] += 2 * stress[0];
      hessian[diagonal + 3 * (WIDTH + 1)] += 2 * stress[1];
      hessian[diagonal + 3] += stress[2];
      hessian[diagonal + 3 * WIDTH] += stress[2];
      moment[i] = stress[3] * jets[SECONDS + i] + stress[4] * jets[SECONDS + 3 + i] + stress[5] * jets[SECONDS + 6 + i];
    }
    point.addCurvatureOfNormal(moment);
    for (let k = 0; k < 3; k++) {
      for (let i = 0; i < 3; i++) {
        const row = SECONDS + 3 * k + i;
        for (let alpha = 0; alpha < 6; alpha += 3) {
          const turning = stress[3 + k] * duals[alpha + i];
          for (let j = 0; j < 3; j++) {
            const mixed = normal[i] * stiffSlopes[6 * (3 + k) + alpha + j] - turning * normal[j];
            hessian[row * WIDTH + TANGENTS + alpha + j] += mixed;
            hessian[(TANGENTS + alpha + j) * WIDTH + row] += mixed;
          }
        }
        for (let l = 0; l < 3; l++) {
          const bending = normal[i] * stiffness[6 * (3 + k) + 3 + l];
          for (let j = 0; j < 3; j++) hessian[row * WIDTH + SECONDS + 3 * l + j] += bending * normal[j];
        }
      }
    }
  }

  return (point, withTangent) => {
    const { jets, gradient, normal } = point;
    const energy = energyOf(shellVariables(point, variables), stress, withTangent ? stiffness : undefined);
    for (let c = 0; c < 3; c++) {
      slopes[c] = 2 * (slopes[15 + c] = jets[3 + c]);
      slopes[9 + c] = 2 * (slopes[12 + c] = jets[6 + c]);
    }
    for (let k = 0; k < 3; k++) {
      point.slopeOfNormal(jets, SECONDS + 3 * k, slopes, 6 * (3 + k));
      for (let c = 0; c < 3; c++) gradient[SECONDS + 3 * k + c] += stress[3 + k] * normal[c];
    }
    for (let k = 0; k < 6; k++) {
      let sum = 0;
      for (let strain = 0; strain < STRAIN_COUNT; strain++) sum += stress[strain] * slopes[6 * strain + k];
      gradient[TANGENTS + k] += sum;
    }
    if (withTangent) addTangent(point);
    return energy < floor ? Infinity : energy;
  };
}
