import { checkPositive } from "../../core/checks.ts";
import { N_PER_M_PER_EV_PER_A2 } from "../../core/constants.ts";
import { checkOptions } from "../../core/options.ts";
import type { Model } from "../../model/model.ts";
import { meanOf } from "../../numerics/arrays.ts";
import { bisect } from "../../numerics/bisect.ts";
import { asResult } from "../../present/result.ts";
import type { Structure } from "../../structure/structure.ts";
import { substrateField } from "../substrate/substrate-field.ts";
import { checkSubstrate, restingState, type Substrate } from "../substrate/substrate.ts";
import { uniformBending } from "./bending-tests.ts";
import {
  checkedLimits,
  STATICS_OPTIONS,
  staticsFacts,
  staticsOf,
  type LayerStatics,
  type LayerStaticsOptions,
} from "./layer-statics.ts";
import { settle } from "./settle.ts";
import { middleAtoms, relaxedSheet, strip } from "./sheet.ts";

export interface PeelAtomsOptions extends LayerStaticsOptions {
  /** How far the end is raised from where it rests, in Å. */
  lift: number;
  /** The length of the strip, in Å. It is rounded to whole cells. Default 340. */
  length?: number;
}

export interface PeeledAtoms extends LayerStatics {
  /** The force that holds the end up, for each width, in N/m. */
  readonly force: number;
  /** How far the lifted end has slid toward the other, in Å. */
  readonly slide: number;
  /** The angle between the lifted end and the substrate, in degrees. */
  readonly endAngle: number;
}

const CALLER = "shell.peelAtoms";
/** The length that must stay in contact, in Å. */
const LEAST_CONTACT = 20;
/** The angle is measured between the atoms that are this far from the end, in Å. Nearer, the edge relaxes. */
const [CHORD_START, CHORD_END] = [2, 8];
const ELASTICA_STEP = 0.05;

interface CurvePoint {
  /** How far it has moved toward the held end, and up. */
  slide: number;
  rise: number;
  angle: number;
}

/**
 * The elastica of a peeled strip, from where it leaves the substrate to the lifted end, at even steps of its length:
 * θ′² = κ₀² (1 − sin θ / sin θ_end), where ½ D κ₀² is the adhesion. Its arm is straight once it has turned by 90°.
 */
function elastica(frontCurvature: number, rise: number): CurvePoint[] {
  const curveFor = (endAngle: number): CurvePoint[] => {
    const points = [{ slide: 0, rise: 0, angle: 0 }];
    for (let last = points[0]; last.rise < rise && last.angle < endAngle; points.push(last)) {
      const turn = frontCurvature * Math.sqrt(Math.max(0, 1 - Math.sin(last.angle) / Math.sin(endAngle)));
      last = {
        slide: last.slide + ELASTICA_STEP * (1 - Math.cos(last.angle)),
        rise: last.rise + ELASTICA_STEP * Math.sin(last.angle),
        angle: last.angle + ELASTICA_STEP * turn,
      };
    }
    return points;
  };
  const least = bisect((angle) => (curveFor(angle).at(-1)!.rise < rise ? -1 : 1), 1e-6, Math.PI / 2);
  return curveFor(Math.min(least + 1e-9, Math.PI / 2));
}

/**
 * Molecular statics of a strip that is peeled from a flat substrate. The middle atoms of its end at the least x are raised by
 * `lift`, free to slide, and those of the other end are held along x. It is one cell wide and periodic along y, and by
 * default `"armchair"` along x.
 *
 * @example
 * shell.peelAtoms(monolayer("MoS2"), builtinPotential("sw-mos2"), shell.substrate(shell.flatSurface()), { lift: 100 });
 */
export function peelAtoms(
  monolayer: Structure,
  model: Model,
  solid: Substrate,
  options: PeelAtomsOptions,
): PeeledAtoms {
  const began = performance.now();
  checkSubstrate(CALLER, solid);
  checkOptions(CALLER, options, ["lift", "length", ...STATICS_OPTIONS]);
  const limits = checkedLimits(CALLER, options);
  const [lift, length] = [
    checkPositive(CALLER, "lift", options.lift),
    checkPositive(CALLER, "length", options.length ?? 340),
  ];
  if (solid.surface.symmetry !== "flat")
    throw new RangeError(`${CALLER}: the substrate must be flat, but is ${solid.name}.`);
  const sheet = relaxedSheet(CALLER, monolayer, model, options.xAxis ?? "armchair");
  const resting = restingState(solid, sheet.sublayers);
  const height = resting.height + lift;
  const tooShort = new RangeError(
    `${CALLER}: a strip of ${length} Å would come off before its end is raised by ${lift} Å. Raise length.`,
  );
  if (height > length) throw tooShort;
  const curve = elastica(Math.sqrt((2 * resting.adhesion) / uniformBending(sheet, model)), lift);
  const peeledLength = ELASTICA_STEP * (curve.length - 1);
  if (peeledLength > length - LEAST_CONTACT) throw tooShort;

  const piece = strip(sheet, length, false);
  const middle = middleAtoms(piece);
  const reference = piece.translate([-piece.positions[middle[0]][0], 0, resting.height]);
  const xOf = (atom: number): number => reference.positions[atom][0];
  const rowAt = (x: number): number[] => middle.filter((atom) => Math.abs(xOf(atom) - x) < 0.01);
  const [lifted, held] = [rowAt(0), rowAt(xOf(middle.at(-1)!))];
  const positions = reference.positions.map(([x, y, z], atom) => {
    const index = Math.max(0, Math.min(curve.length - 1, Math.round((peeledLength - x) / ELASTICA_STEP)));
    const { slide, rise, angle } = curve[index];
    const [onward, up] = [x - (peeledLength - index * ELASTICA_STEP), z - resting.height];
    const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
    const level = lifted.includes(atom) ? height : resting.height + rise - onward * sine;
    return [x + slide + onward * (cosine - 1) + up * sine, y, level + up * cosine];
  });
  const fixed = positions.map((_, atom) => [held.includes(atom), false, lifted.includes(atom)]);
  const start = reference.with({ positions, columns: { fixed } });
  const settled = settle({ sheet, model, flat: piece, start, field: substrateField(solid), ...limits });

  const centerOf = (row: number[]): number[] =>
    [0, 1, 2].map((k) => meanOf(row.map((atom) => settled.structure.positions[atom][k])));
  const [near, far] = [CHORD_START, CHORD_END].map((from) =>
    centerOf(rowAt(xOf(middle.find((atom) => xOf(atom) > from)!))),
  );
  const pull = lifted.reduce((sum, atom) => sum - settled.forces[3 * atom + 2], 0);
  const peeled: PeeledAtoms = {
    ...staticsOf(CALLER, reference, settled, began),
    force: (N_PER_M_PER_EV_PER_A2 * pull) / sheet.rectangle[1][1],
    slide: centerOf(lifted)[0],
    endAngle: (180 / Math.PI) * Math.atan2(near[2] - far[2], far[0] - near[0]),
  };
  return asResult(peeled, () => ({
    title: `${sheet.unit.formula} (${model.name}) with an end raised by ${lift} Å`,
    facts: [
      { label: "force", value: peeled.force, unit: "N/m" },
      { label: "slide", value: peeled.slide, unit: "Å" },
      { label: "end angle", value: peeled.endAngle, unit: "°" },
      ...staticsFacts(peeled),
    ],
    chart: peeled.plot(),
  }));
}
