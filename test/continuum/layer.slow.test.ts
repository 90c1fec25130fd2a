import { expect, test } from "vitest";
import { drapeAtoms, holeArray, substrate } from "../../dist/lib/continuum/layer/index.js";
import { builtinPotential, monolayer } from "../support/library.ts";
import { expectNear } from "../support/physics.ts";

// The counts are those of Table 5 of Choi et al., and the heights those of an axisymmetric shell, by separate code.
test.each([
  [1, 3072, 1.79],
  [2, 11907, -2.13],
])(
  "holes of the scale %i",
  (scale, atomCount, center) => {
    const holes = substrate(holeArray({ spacing: 100 * scale, depth: 40 * scale, radius: 40 * scale }));
    const draped = drapeAtoms(monolayer("MoS2"), builtinPotential("rebo-mos2"), holes);
    expect(draped).toMatchObject({ converged: true, structure: { atomCount } });
    expectNear(draped.lowest, center, 0.5);
  },
  300_000,
);
