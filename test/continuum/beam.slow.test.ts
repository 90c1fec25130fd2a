import { expect, test } from "vitest";
import { beam, builtinPotential, nanotube } from "../support/library.ts";

test("the error bars of a calibration match its scatter over seeds", () => {
  const [tube, model] = [nanotube(5, 5, { bond: 1.46 }), builtinPotential("tersoff-1989")];
  const options = { temperature: 300, length: 32, segment: 5.06, modes: ["stretch", "twist"] };
  const loading = { strains: [0.04], curvatures: [0.008], times: { settle: 3000, equilibrate: 1500, sample: 3000 } };
  const runs = Array.from({ length: 10 }, (_, seed) => beam.calibrate(tube, model, { ...options, ...loading, seed }));
  for (const name of ["EA", "GJ"]) {
    const mean = runs.reduce((sum, { stiffnesses }) => sum + stiffnesses[name], 0) / runs.length;
    const scatter = runs.reduce((sum, { stiffnesses }) => sum + (stiffnesses[name] - mean) ** 2, 0) / (runs.length - 1);
    const claimed = runs.reduce((sum, { errors }) => sum + errors[name] ** 2, 0) / runs.length;
    expect(Math.abs(Math.log(scatter / claimed)) / 2, name).toBeLessThan(Math.log(2));
  }
});
