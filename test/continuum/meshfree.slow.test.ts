import { expect, test } from "vitest";
import { builtinPotential, cauchyBorn, shell } from "../support/library.ts";
import { expectNear } from "../support/physics.ts";

const carbon = cauchyBorn.material(builtinPotential("brenner-1990-2"), { rule: "higher-order" });

// The reference is a wave analysis of the uniform state.
test.each(["mls", "kriging"])("the periodic (10, 10) tube buckles at 4.35% by %s", { timeout: 600_000 }, (method) => {
  const surface = cauchyBorn.meshfreeTube(10, 10, carbon, { cells: 20, periodic: true, nodes: [24, 16], method });
  const run = shell.stretch(surface, carbon, { steps: [-0.04, -0.045], buckling: "watch" });
  expect(run.converged).toBe(true);
  expectNear(run.bucklingLoad / -0.0435, 1, 0.04);
});
