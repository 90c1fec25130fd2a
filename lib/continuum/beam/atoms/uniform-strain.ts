import { checkVector } from "../../../core/checks.ts";
import { checkOptions } from "../../../core/options.ts";
import type { Structure } from "../../../structure/structure.ts";
import { cross, dot, frameOf, plus, scaled, turnOf, type Vector } from "../rotations.ts";
import { asReference, type BeamReference } from "./reference.ts";

/** Each point Q goes to r(Q3) + Q1 d1 + Q2 d2, with Λ(S) = exp(SΩ) and r(S) = ∫ Λ ds (Γ + E3). */
export function uniformlyStrained(positions: Float64Array, strains: Vector): Float64Array {
  const [tangent, omega] = [[strains[0], strains[1], 1 + strains[2]], strains.slice(3)];
  const [rate, once] = [Math.sqrt(dot(omega, omega)), cross(omega, tangent)];
  const [twice, placed] = [cross(omega, once), positions.slice()];
  for (let at = 0; at < positions.length; at += 3) {
    const arc = positions[at + 2];
    const angle = rate * arc;
    const isSmall = Math.abs(angle) < 1e-3;
    const swing = isSmall ? 1 / 2 - angle ** 2 / 24 : (2 * Math.sin(angle / 2) ** 2) / angle ** 2;
    const lag = isSmall ? 1 / 6 - angle ** 2 / 120 : (angle - Math.sin(angle)) / angle ** 3;
    const center = scaled(plus(plus(tangent, once, arc * swing), twice, arc * arc * lag), arc);
    const [d1, d2] = frameOf(turnOf(scaled(omega, arc)));
    placed.set(plus(plus(center, d1, positions[at]), d2, positions[at + 1]), at);
  }
  return placed;
}

/**
 * The atoms of a reference on a uniformly strained beam, which is a helix with rigid sections. `gamma` is the two shears and
 * the stretch, and `omega` the two curvatures and the twist in 1/Å. The result is not periodic.
 *
 * @example
 * beam.deform(beam.reference(nanotube(10, 10, { length: 100 })), { omega: [0, 0.005, 0.002] });
 */
export function deform(reference: BeamReference | Structure, strains: { gamma?: Vector; omega?: Vector }): Structure {
  const caller = "beam.deform";
  const { structure } = asReference(caller, reference);
  checkOptions(caller, strains, ["gamma", "omega"]);
  const six = (["gamma", "omega"] as const).flatMap((name) => checkVector(caller, name, strains[name] ?? [0, 0, 0]));
  if (six[2] <= -1) throw new RangeError(`${caller}: the stretch gamma[2] must be above -1.`);
  return structure.with({ positions: uniformlyStrained(structure.data.positions, six), cell: null, pbc: false });
}
