import { checkInteger, checkPositive } from "../../core/checks.ts";
import { checkOptions } from "../../core/options.ts";
import { maxAbs } from "../../numerics/arrays.ts";
import { basisOfPlane, wholeVectorAlong } from "../../numerics/integer-lattice.ts";
import { multiplyRows, rowsOf3, transpose3 } from "../../numerics/matrix3.ts";
import { vec } from "../../numerics/vectors.ts";
import { frameOfCell } from "../cell.ts";
import { inSupercell, picked, repeated, rotated, translated, wrapped } from "../edits.ts";
import { forEachPair } from "../find-pairs.ts";
import { nearestNeighbors } from "../nearest-neighbors.ts";
import { reducingMatrix } from "../reduce-cell.ts";
import type { StructureData } from "../structure-data.ts";
import { Structure } from "../structure.ts";
import { leastBy } from "../symmetry/standard-setting.ts";
import { gapsBetween } from "../vacuum.ts";
import { INDEX_OPTIONS, indexedCrystal, type IndexOptions } from "./indices.ts";
import { tidied } from "./orient.ts";

export interface SlabOptions extends IndexOptions {
  /** How often the crystal's stacking unit is repeated, so the slab is stoichiometric. In fcc and bcc it is one plane of atoms. */
  layers?: number;
  /** In place of `layers`: the number of planes of atoms. */
  planes?: number;
  /** In place of `layers`: the least thickness in Å, made of whole layers. Default 10. */
  thickness?: number;
  /** The gap between the slab and its image, in Å. Default 15. */
  vacuum?: number;
  /** Between which planes the crystal is cut: 0, the default, breaks the fewest bonds, 1 the next fewest, and so on. */
  termination?: number;
}

/** The room around sheets, wires and clusters, in Å. */
export const USUAL_VACUUM = 15;
/** Atoms whose heights differ by less, in Å, are in one plane. */
const PLANE_THICKNESS = 0.02;

/** One stacking unit, with its shortest a and b in the xy plane at 90° to 120°, and `normal` along z. */
function stackingUnit(caller: string, primitive: StructureData, normal: number[]): StructureData {
  const cell = primitive.cell!;
  const indices = wholeVectorAlong(multiplyRows(normal, transpose3(cell)));
  if (!indices) throw new RangeError(`${caller}: these indices are too high.`);
  const rough = basisOfPlane(indices);
  const [u, v, w] = rowsOf3(multiplyRows(reducingMatrix(multiplyRows(rough, cell), [true, true, false]), rough));
  const short = [u, v].flatMap((row) => [[...row], vec.scale(row, -1)]);
  const bases = short.flatMap((a) => short.map((b) => [...a, ...b, ...w]));
  const [basis] = leastBy(bases, (rows) => {
    const [a, b] = rowsOf3(multiplyRows(rows, cell));
    const area = vec.dot(vec.cross(a, b), normal);
    return [area > 1e-9 ? 0 : 1, vec.angle(a, b) > 90 - 1e-6 ? 0 : 1, vec.norm(a)];
  });
  const unit = inSupercell(caller, primitive, Float64Array.from(basis));
  return rotated(unit, frameOfCell(unit.cell!));
}

/** The number of bonds in a cell that cross the plane at the height z. A bond is at most 15% longer than the shortest of one of its atoms. */
function bondsAcross(unit: StructureData, z: number): number {
  const nearest = nearestNeighbors(unit, unit.pbc, 1)
    .filter((_, k) => k % 4 === 3)
    .map((squared) => (squared < Infinity ? 1.15 * Math.sqrt(squared) : 0));
  const layerOf = (height: number): number => Math.floor((height - z) / unit.cell![8]);
  let count = 0;
  forEachPair(unit, unit.pbc, maxAbs(nearest) || 1, (first, second, dx, dy, dz) => {
    const height = unit.positions[3 * first + 2];
    if (Math.hypot(dx, dy, dz) < Math.max(nearest[first], nearest[second]))
      count += Math.abs(layerOf(height + dz) - layerOf(height));
  });
  return count;
}

/**
 * A slab of a crystal with the surface (h k l), in its smallest cell. The surface's normal is z, and the atoms are ordered
 * from the bottom up.
 *
 * @example
 * millerSlab(bulk("Pt"), [1, 1, 1], { layers: 4 }).repeat([3, 3, 1]);
 * millerSlab(bulk("Mg"), [1, 0, -1, 0], { thickness: 15 });
 */
export function millerSlab(structure: Structure, miller: ArrayLike<number>, options: SlabOptions = {}): Structure {
  const caller = "millerSlab";
  checkOptions(caller, options, ["layers", "planes", "thickness", "vacuum", "termination", ...INDEX_OPTIONS]);
  if ([options.layers, options.planes, options.thickness].filter((size) => size !== undefined).length > 1)
    throw new TypeError(`${caller}: give only one of layers, planes and thickness.`);
  const crystal = indexedCrystal(caller, structure, options);
  const unit = stackingUnit(caller, crystal.primitive.data, crystal.normal("miller", miller));
  const spacing = unit.cell![8];
  const heightsOf = ({ positions }: StructureData): Float64Array => positions.filter((_, k) => k % 3 === 2);
  const gaps = gapsBetween(heightsOf(unit).map((z) => z / spacing)).filter(
    ({ width }, k) => k === 0 || width * spacing > PLANE_THICKNESS,
  );
  const broken = new Map(gaps.map((gap) => [gap, bondsAcross(unit, (gap.top - gap.width / 2) * spacing)]));
  gaps.sort((a, b) => broken.get(a)! - broken.get(b)!);
  const { top, width } = gaps[checkInteger(caller, "termination", options.termination ?? 0, 0, gaps.length - 1)];
  const cut = wrapped(translated(unit, [0, 0, (width / 2 - top) * spacing]));

  const planes = options.planes === undefined ? Infinity : checkInteger(caller, "planes", options.planes, 1);
  const thickness = checkPositive(caller, "thickness", options.thickness ?? 10);
  const usual = planes < Infinity ? Math.ceil(planes / gaps.length) : Math.ceil(thickness / spacing - 1e-9);
  const stack = repeated(caller, cut, [1, 1, checkInteger(caller, "layers", options.layers ?? usual, 1)]);
  const heights = heightsOf(stack);
  let plane = 0;
  const atoms = [...heights.keys()]
    .sort((a, b) => heights[a] - heights[b])
    .filter(
      (atom, k, order) =>
        (plane += Number(k === 0 || heights[atom] - heights[order[k - 1]] > PLANE_THICKNESS)) <= planes,
    );
  const cell = tidied(stack.cell!.fill(0, 6, 8));
  const slab = wrapped({ ...picked(stack, atoms), cell, pbc: Object.freeze([true, true, false] as const) });
  return new Structure(slab).withVacuum(checkPositive(caller, "vacuum", options.vacuum ?? USUAL_VACUUM));
}
