// The checks of a problem's dislocations and cracks.
import { checkOptions } from "../../../core/options.ts";
import { vec } from "../../../numerics/vectors.ts";
import type { Body } from "./body.ts";
import { cancel, type Line } from "./defects.ts";
import type { ProblemOptions } from "./options.ts";
import { CALLER, checkList, checkPoint } from "./read-options.ts";

export function linesOf(body: Body, { dislocations }: ProblemOptions): Line[] {
  const lines = checkList(CALLER, "dislocations", dislocations).map((line, k) => {
    const place = `dislocations[${k}]`;
    checkOptions(`${CALLER}: ${place}`, line, ["at", "burgers"]);
    const [at, burgers] = (["at", "burgers"] as const).map((name) =>
      checkPoint(CALLER, `${place}.${name}`, line[name]),
    );
    if (burgers[2] !== 0 && body.grains[0].lattice.rank < 3)
      throw new RangeError(
        `${CALLER}: ${place} has a screw part, but a sheet cannot move along z. Give a crystal of three dimensions.`,
      );
    return { at, burgers };
  });
  if (!cancel(lines) && body.periods.some(({ axis }) => axis < 2))
    throw new RangeError(
      `${CALLER}: in a periodic box the Burgers vectors must cancel. Add the opposite dislocation, or give a border.`,
    );
  return lines;
}

/** The two ends of each crack, and of those of its periodic images that come within `margin` Å of the box. */
export function cracksOf(body: Body, { cracks }: ProblemOptions, margin: number): number[][][] {
  const [least, most] = body.boundsOf(body.low, body.high);
  const isWithin = ([a, b]: number[][], by: number): boolean =>
    [0, 1].every((k) => Math.max(a[k], b[k]) > least[k] - by && Math.min(a[k], b[k]) < most[k] + by);
  return checkList(CALLER, "cracks", cracks).flatMap((crack, k) => {
    checkOptions(`${CALLER}: cracks[${k}]`, crack, ["from", "to"]);
    const ends = (["from", "to"] as const).map((name) => checkPoint(CALLER, `cracks[${k}].${name}`, crack[name]));
    if (ends[0][0] === ends[1][0] && ends[0][1] === ends[1][1])
      throw new RangeError(`${CALLER}: the ends of cracks[${k}] must differ in x or y. It runs through all z.`);
    if (!isWithin(ends, 0)) throw new RangeError(`${CALLER}: cracks[${k}] lies outside the box.`);
    return body
      .imageShifts(2)
      .map((shift) => ends.map((end) => vec.add(end, shift)))
      .filter((image) => isWithin(image, margin));
  });
}
