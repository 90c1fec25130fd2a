// The atomistic tests of a layer's bending. Stiffnesses are in eV, and lengths in Å.
import { uniformField } from "../../model/external-fields.ts";
import type { Model } from "../../model/model.ts";
import { meanOf } from "../../numerics/arrays.ts";
import { linearSolver, powersOf } from "../../numerics/linear-fit.ts";
import type { Structure } from "../../structure/structure.ts";
import { deformationTable } from "./deformation.ts";
import { settle, type Settled, type Task } from "./settle.ts";
import { areaOf, middleAtoms, strip, type Sheet } from "./sheet.ts";

const TUBE_RADIUS = 150;
/** So small a deflection stretches no layer noticeably. */
const DEFLECTION = 0.01;
/** In eV/Å. */
const FORCE_ROUNDING = 2e-11;
/** The part of a span, about its middle, that is clear of the clamps. */
const FITTED_SHARE = 0.75;

function settled(test: string, task: Task): Settled {
  const result = settle(task);
  if (!result.converged) throw new Error(`The ${test} of ${task.sheet.unit.formula} failed. ${result.warnings.at(-1)}`);
  return result;
}

/** The strip on an arc about the y axis, with z = 0 unstretched. A positive radius makes a bowl. */
const rolled = ({ positions }: Structure, radius: number, middle: number): number[][] =>
  positions.map(([x, y, z]) => {
    const angle = (x - middle) / radius;
    return [(radius - z) * Math.sin(angle), y, radius - (radius - z) * Math.cos(angle)];
  });

/** The x at which a strip starts, and its length. */
function reachOf({ positions, cell }: Structure): { start: number; length: number } {
  const length = cell![0][0];
  return { start: (positions[0][0] + positions.at(-1)![0] - length) / 2, length };
}

/** D from the energy ½ D/R² of a wide tube. A layer without a mirror plane is rolled both ways, which cancels its own curl. */
export function uniformBending(sheet: Sheet, model: Model): number {
  const flat = strip(sheet, 2 * Math.PI * TUBE_RADIUS, true);
  const [[length], [, width]] = flat.cell!;
  const radius = length / (2 * Math.PI);
  const { sublayers, unit } = sheet;
  const isMirrored = sublayers.every(({ element, offset }) =>
    sublayers.some((other) => other.element === element && Math.abs(other.offset + offset) < 1e-4),
  );
  const unbent = model.prepare(unit).compute(unit.data, "energy").energy / areaOf(sheet.lattice);
  const energies = (isMirrored ? [radius] : [radius, -radius]).map((signed) => {
    const start = flat.with({ positions: rolled(flat, signed, 0), pbc: [false, true, false] });
    // The truss of a periodic strip would join its ends through the cell, so it is taken from the tube.
    return settled("tube", { sheet, model, flat: start, start }).energy / (length * width);
  });
  const stiffness = 2 * radius ** 2 * (meanOf(energies) - unbent);
  if (!(stiffness > 0))
    throw new RangeError(
      `Under ${model.name}, a flat layer of ${unit.formula} does not resist bending, so it is no shell.`,
    );
  return stiffness;
}

/**
 * D of a plate under a small even load q, whose atoms within `clamp` of each end are held along x and z. `midspan` is
 * qL⁴/(384 w), with the span L between the innermost held atoms. Atoms give way at a clamp, and shear, so that is too low
 * by a share that falls with L. Neither changes the quartic term of the deflection, so `stiffness` is taken from D w⁗ = q.
 * @param estimate Of D, to choose the load by.
 */
export function clampedPlate(
  sheet: Sheet,
  model: Model,
  size: number,
  clamp: number,
  estimate: number,
): { stiffness: number; midspan: number; span: number } {
  const flat = strip(sheet, size, true);
  const { start, length } = reachOf(flat);
  const xs = flat.positions.map(([x]) => x - start);
  const isHeld = xs.map((x) => x < clamp || x > length - clamp);
  const [left, right] = [xs.findLast((x) => x < clamp)!, xs.find((x) => x > length - clamp)!];
  const span = right - left;
  const load = (384 * estimate * DEFLECTION) / span ** 4;
  const force = (load * areaOf(sheet.lattice)) / sheet.unit.atomCount;
  const { structure } = settled("plate test", {
    sheet,
    model,
    flat,
    start: flat.with({ columns: { fixed: isHeld.map((held) => [held, false, held]) } }),
    field: uniformField({ force: [0, 0, -force] }),
    forceTolerance: Math.max(1e-4 * force, FORCE_ROUNDING),
  });
  const offCenter = (atom: number): number => (xs[atom] - (left + right) / 2) / span;
  const inner = middleAtoms(flat).filter((atom) => Math.abs(offCenter(atom)) < FITTED_SHARE / 2);
  const deflections = inner.map((atom) => flat.positions[atom][2] - structure.positions[atom][2]);
  const quartic = linearSolver(powersOf(inner.map(offCenter), 4))?.fit(deflections).coefficients;
  if (!quartic) throw new RangeError("The plate has too few rows of atoms between its clamps. Raise plateLength.");
  return { stiffness: (load * span ** 4) / (24 * quartic[4]), midspan: (load * span ** 4) / (384 * quartic[0]), span };
}

/** The strain of the middle plane at the center of a strip whose ends are held on an arc. */
export function strainOnArc(sheet: Sheet, model: Model, size: number, clamp: number, radius: number): number {
  const flat = strip(sheet, size, false);
  const { start, length } = reachOf(flat);
  const middle = start + length / 2;
  const offCenter = (atom: number): number => Math.abs(flat.positions[atom][0] - middle);
  const fixed = flat.positions.map((_, atom) => offCenter(atom) > length / 2 - clamp);
  const bent = flat.with({ positions: rolled(flat, radius, middle), columns: { fixed } });
  const { structure } = settled("arc test", { sheet, model, flat, start: bent });
  const atoms = middleAtoms(flat);
  const central = atoms.reduce((best, atom, row) => (offCenter(atom) < offCenter(atoms[best]) ? row : best), 0);
  return deformationTable(flat, structure, atoms).get("strainXX", central);
}
