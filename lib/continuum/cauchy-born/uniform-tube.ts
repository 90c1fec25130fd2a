// A tube that is the same everywhere. Its three unknowns take the point of the flat sheet that lies h around and z along the tube to the
// height `axial` · z, the angle (h + `shear` · z)/R₀ and the radius `hoop` · R₀.
import { checkInteger } from "../../core/checks.ts";
import { maxAbs } from "../../numerics/arrays.ts";
import { cholesky } from "../../numerics/dense.ts";
import type { Differentiable } from "../../numerics/expression.ts";
import { gcd } from "../../numerics/integer-lattice.ts";
import { compose } from "./compose.ts";
import { sheetOf, type CauchyBornMaterial, type Sheet } from "./material.ts";

export const [AXIAL, HOOP, SHEAR] = [0, 1, 2];

/** factor · x[stretch] · Π (h + shear · z), over up to two directions [h, z]. */
function jet(factor: number, stretch: number, ...directions: (readonly number[])[]): Differentiable {
  const [[h, z], [otherH, otherZ]] = [directions[0] ?? [1, 0], directions[1] ?? [1, 0]];
  return (x, gradient, hessian) => {
    const [first, second] = [h + x[SHEAR] * z, otherH + x[SHEAR] * otherZ];
    const [value, slope] = [factor * first * second, factor * (z * second + otherZ * first)];
    if (gradient) [gradient[stretch], gradient[SHEAR]] = [value, x[stretch] * slope];
    if (hessian) {
      hessian[3 * stretch + SHEAR] = hessian[3 * SHEAR + stretch] = slope;
      hessian[4 * SHEAR] = 2 * x[stretch] * factor * z * otherZ;
    }
    return x[stretch] * value;
  };
}

const [MOST_STEPS, LONGEST, LAST] = [40, 0.03, 1e-10];

export class UniformTube {
  readonly name: string;
  readonly sheet: Sheet;
  /** Of the flat sheet rolled without stretching, in Å. */
  readonly flatRadius: number;
  readonly flatPeriod: number;
  /** The material's two axes, each as [around, along]. */
  readonly axes: readonly (readonly number[])[];
  /** In eV for each flat Å². */
  readonly energy: Differentiable;

  constructor(caller: string, n: number, m: number, material: CauchyBornMaterial) {
    checkInteger(caller, "n", n, 0, 1e6);
    checkInteger(caller, "m", m, 0, 1e6);
    const { bond } = (this.sheet = sheetOf(caller, material));
    const square = n * n + n * m + m * m;
    if (square < 7)
      throw new RangeError(
        `${caller}: the indices (${n}, ${m}) are impossible: an atom would meet its own neighbors around so narrow a tube. The narrowest are (2, 1) and (3, 0).`,
      );
    this.name = `(${n}, ${m}) tube`;
    const radius = (this.flatRadius = (bond * Math.sqrt(3 * square)) / (2 * Math.PI));
    this.flatPeriod = (3 * bond * Math.sqrt(square)) / gcd(2 * m + n, 2 * n + m);
    const angle = Math.PI / 6 - Math.atan2(Math.sqrt(3) * m, 2 * n + m);
    const [a, b] = (this.axes = [
      [Math.cos(angle), Math.sin(angle)],
      [-Math.sin(angle), Math.cos(angle)],
    ]);
    // In the frame of the hoop, the axis and the outward normal.
    const none = jet(0, HOOP);
    const tangents = [a, b].flatMap((own) => [jet(1, HOOP, own), jet(own[1], AXIAL), none]);
    const seconds = [
      [a, a],
      [b, b],
      [a, b],
    ].flatMap((pair) => [none, none, jet(-1 / radius, HOOP, ...pair)]);
    this.energy = compose(this.sheet.ofJets, [...tangents, ...seconds], 3);
  }

  /** The state of least energy near `start`, if only the `free` unknowns change; or `undefined` if there is none. */
  relax(start: ArrayLike<number>, free: readonly number[]): Float64Array | undefined {
    const [x, slopes, curvatures] = [Float64Array.from(start), new Float64Array(3), new Float64Array(9)];
    for (let step = 0; step < MOST_STEPS && Number.isFinite(this.energy(x, slopes, curvatures)); step++) {
      const solve = cholesky(
        Float64Array.from(free.flatMap((i) => free.map((j) => curvatures[3 * i + j]))),
        free.length,
      );
      if (!solve) return undefined;
      const change = solve(Float64Array.from(free, (i) => slopes[i]));
      if (maxAbs(change) < LAST) return x;
      free.forEach((i, k) => (x[i] -= change[k] * Math.min(1, LONGEST / maxAbs(change))));
    }
    return undefined;
  }

  /** The unloaded tube, which may be kept from twisting. */
  atRest(caller: string, mayTwist = true): Float64Array {
    const x = this.relax([1, 1, 0], mayTwist ? [AXIAL, HOOP, SHEAR] : [AXIAL, HOOP]);
    if (x) return x;
    throw new RangeError(
      `${caller}: the ${this.name} is unstable with this potential and rule: its energy has no minimum near the rolled sheet.`,
    );
  }
}

/** λ₁, λ₂ and θ in degrees: the stretches of the flat sheet's lines along and around the tube, and the shear between them. */
export function stretchesOf([axial, hoop, shear]: Float64Array): {
  axialStretch: number;
  hoopStretch: number;
  shearAngle: number;
} {
  return {
    axialStretch: Math.hypot(axial, hoop * shear),
    hoopStretch: hoop,
    shearAngle: (180 / Math.PI) * Math.atan2(hoop * shear, axial),
  };
}
