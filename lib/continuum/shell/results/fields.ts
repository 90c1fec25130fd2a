// What is known at a point of a deformed shell.
import { N_PER_M_PER_EV_PER_A2 } from "../../../core/constants.ts";
import { shellVariables } from "../element/kirchhoff-love.ts";
import type { Quadrature } from "../element/quadrature.ts";
import { dot, forEachPoint, SECONDS, type SurfacePoint } from "../element/surface-point.ts";
import type { ShellSystem } from "../shell-system.ts";

export const FIELD_UNITS = {
  ...{ restX: "Å", restY: "Å", restZ: "Å", x: "Å", y: "Å", z: "Å", ux: "Å", uy: "Å", uz: "Å", displacement: "Å" },
  ...{ normalX: undefined, normalY: undefined, normalZ: undefined },
  ...{ strain: undefined, strain11: undefined, strain22: undefined, strain12: undefined },
  ...{
    curvature: "1/Å",
    curvature11: "1/Å",
    curvature22: "1/Å",
    curvature12: "1/Å",
    meanCurvature: "1/Å",
    gaussianCurvature: "1/Å^2",
  },
  ...{
    tension: "N/m",
    stressXX: "N/m",
    stressYY: "N/m",
    stressZZ: "N/m",
    stressYZ: "N/m",
    stressXZ: "N/m",
    stressXY: "N/m",
  },
  ...{ energyDensity: "N/m", gap: "Å" },
} as const;

export type FieldName = keyof typeof FIELD_UNITS;

/**
 * `strain` is the largest principal value of E = ½(C − 1) + C_bend κ², and `curvature` the largest size of a principal value
 * of κ = B − b; their components are on the material's axes. `tension` is the trace of Cauchy's stress, and `gap` the
 * distance of the middle surface from the nearest body in contact.
 */
export type Fields = Record<FieldName, number>;

export const FIELD_NAMES = Object.keys(FIELD_UNITS) as FieldName[];

/** One state of a system. */
export interface Deformed {
  readonly system: ShellSystem;
  readonly u: Float64Array;
  readonly load: number;
}

/** N = (τ + b·M)/J in space, as `[i][j]`. The point must hold the gradient of the material alone. */
function cauchyStress(
  { jets, gradient, normal, duals, areaRatio }: SurfacePoint,
  b: ArrayLike<number>,
): (i: number, j: number) => number {
  const [m11, m22, m12] = [1, 1, 0.5].map((share, k) => share * dot(gradient, SECONDS + 3 * k, normal, 0));
  const inPlane = (at: number, i: number): number => gradient[at + i] - dot(gradient, at, normal, 0) * normal[i];
  const entry = (i: number, j: number): number =>
    inPlane(3, i) * jets[3 + j] +
    inPlane(6, i) * jets[6 + j] +
    (b[0] * duals[i] + b[2] * duals[3 + i]) * (m11 * jets[3 + j] + m12 * jets[6 + j]) +
    (b[2] * duals[i] + b[1] * duals[3 + i]) * (m12 * jets[3 + j] + m22 * jets[6 + j]);
  return (i, j) => (N_PER_M_PER_EV_PER_A2 * (entry(i, j) + entry(j, i))) / (2 * areaRatio);
}

export function fieldsAt({ system, u, load }: Deformed, quadrature: Quadrature): Fields[] {
  const { law, bendingStrain = 0 } = system.setting.material;
  const contacts = system.contacts.map((contact) => contact.touch(system.setting, quadrature).densityAt(load));
  const [variables, rows] = [new Float64Array(9), [] as Fields[]];
  forEachPoint(quadrature, u, (point) => {
    const [[restX, restY, restZ], [x, y, z], [normalX, normalY, normalZ]] = [point.rest, point.jets, point.normal];
    const [C11, C22, C12, b11, b22, b12, B11, B22, B12] = shellVariables(point, variables);
    const [k11, k22, k12, det] = [B11 - b11, B22 - b22, B12 - b12, C11 * C22 - C12 * C12];
    const strain11 = (C11 - 1) / 2 + bendingStrain * (k11 * k11 + k12 * k12);
    const strain22 = (C22 - 1) / 2 + bendingStrain * (k22 * k22 + k12 * k12);
    const strain12 = C12 / 2 + bendingStrain * k12 * (k11 + k22);
    const energyDensity = N_PER_M_PER_EV_PER_A2 * law.density(point, false);
    const stress = cauchyStress(point, [b11, b22, b12]);
    const [stressXX, stressYY, stressZZ, stressYZ, stressXZ, stressXY] = [
      stress(0, 0),
      stress(1, 1),
      stress(2, 2),
      stress(1, 2),
      stress(0, 2),
      stress(0, 1),
    ];
    for (const contact of contacts) contact(point, false);
    // prettier-ignore
    rows.push({
      restX, restY, restZ, x, y, z, ux: x - restX, uy: y - restY, uz: z - restZ,
      displacement: Math.hypot(x - restX, y - restY, z - restZ),
      normalX, normalY, normalZ,
      strain: (strain11 + strain22) / 2 + Math.hypot((strain11 - strain22) / 2, strain12), strain11, strain22, strain12,
      curvature: Math.abs(k11 + k22) / 2 + Math.hypot((k11 - k22) / 2, k12), curvature11: k11, curvature22: k22, curvature12: k12,
      meanCurvature: (C22 * b11 + C11 * b22 - 2 * C12 * b12) / (2 * det), gaussianCurvature: (b11 * b22 - b12 * b12) / det,
      tension: stressXX + stressYY + stressZZ, stressXX, stressYY, stressZZ, stressYZ, stressXZ, stressXY,
      energyDensity, gap: contacts.length > 0 ? point.gap : NaN,
    });
  });
  return rows;
}
