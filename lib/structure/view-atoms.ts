import { checkText, describeValue } from "../core/checks.ts";
import { checkOptions, suggestion } from "../core/options.ts";
import { DISPLAY, type Displayable } from "../present/host.ts";
import { INSPECT, printed } from "../present/showing.ts";
import { describeStructure, structureView } from "./structure-view.ts";
import { Structure } from "./structure.ts";

export interface ViewAtomsOptions {
  /** The per-atom column that colors the atoms, or `"x"`, `"y"` or `"z"`. A column of vectors colors by their length. */
  color?: string;
}

/** The most positions that a view of a trajectory puts into the notebook. */
const MOST_POSITIONS = 150_000;
const MOST_FRAMES = 200;

/** Evenly spaced frames and the last, without holding more than twice as many as are kept. */
function thinned(frames: Iterable<unknown>): { kept: Structure[]; total: number } {
  let [kept, stride, total] = [[] as Structure[], 1, 0];
  let last: Structure | undefined;
  for (const frame of frames) {
    if (!(frame instanceof Structure))
      throw new TypeError(`viewAtoms: expected structures, but got ${describeValue(frame)}.`);
    last = frame;
    if (total++ % stride === 0) kept.push(frame);
    const most = Math.max(4, Math.min(MOST_FRAMES, MOST_POSITIONS / Math.min(8000, frame.atomCount)));
    if (kept.length > most) [kept, stride] = [kept.filter((_, k) => k % 2 === 0), 2 * stride];
  }
  if (!last) throw new RangeError("viewAtoms: there are no frames.");
  return { kept: kept.at(-1) === last ? kept : [...kept, last], total };
}

/**
 * The 3D view of a structure, colored by any per-atom column, or of a trajectory, which it plays.
 *
 * @example
 * const structure = bulk("Cu", { cubic: true }).repeat(3).remove([0]);
 * viewAtoms(commonNeighborAnalysis(structure), { color: "cna" });
 * viewAtoms(readTrajectory("run.xyz"));
 */
export function viewAtoms(atoms: Structure | Iterable<Structure>, options: ViewAtomsOptions = {}): Displayable {
  checkOptions("viewAtoms", options, ["color"]);
  const { kept, total } = thinned(
    typeof atoms === "object" && atoms !== null && Symbol.iterator in atoms ? atoms : [atoms],
  );
  const { color } = options;
  for (const { columnNames } of color === undefined ? [] : kept) {
    const known = [...columnNames, "species", "x", "y", "z"];
    if (!known.includes(checkText("viewAtoms", "color", color))) {
      throw new RangeError(
        `viewAtoms: there is no column "${color}".${suggestion(color!, known)} The choices are: ${known.join(", ")}.`,
      );
    }
  }
  const frames = total === 1 ? "" : kept.length === total ? `; ${total} frames` : `; ${kept.length} of ${total} frames`;
  const text = describeStructure(kept[0]) + frames;
  const view = { [DISPLAY]: () => structureView(kept, color, frames) };
  return Object.defineProperty(view, INSPECT, {
    value: (depth: number | null) => printed(view, depth, text, () => text),
  });
}
