import { BOHR } from "../../../core/constants.ts";
import type { Vector3 } from "../../../numerics/matrix3.ts";
import { constantsOf, type Constants, type Medium } from "../medium.ts";
import { checkDecay } from "../screening.ts";

/** One medium, or one for each offset in Å from the defect, as from `deformedMedium`. */
export type VaryingMedium = Medium | ((position: Vector3) => Medium);

/** The checked constants at a point in bohr. λ and the kernel are those at the defect. */
export function constantsField(caller: string, medium: VaryingMedium): (x: number, y: number, z: number) => Constants {
  const mediumAt = typeof medium === "function" ? medium : () => medium;
  const [{ lambda, pairs }, known] = [constantsOf(caller, mediumAt([0, 0, 0])), new WeakMap<Medium, Constants>()];
  return (x, y, z) => {
    const own = mediumAt([x * BOHR, y * BOHR, z * BOHR]);
    if (!known.has(own)) {
      const constants = constantsOf(caller, own);
      if (constants.lambda !== lambda) throw new RangeError(`${caller}: lambda must be the same everywhere.`);
      checkDecay(caller, constants);
      known.set(own, { ...constants, pairs });
    }
    return known.get(own)!;
  };
}
