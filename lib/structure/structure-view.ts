import { invert3, multiplyRows } from "../numerics/matrix3.ts";
import { atomsView, type AtomsViewData } from "../present/atoms-view.ts";
import { formatCount } from "../present/format.ts";
import type { MimeBundle } from "../present/host.ts";
import { coloringOf } from "./atom-colors.ts";
import { findElement } from "./elements.ts";
import { forEachPair } from "./find-pairs.ts";
import { originOf } from "./structure-data.ts";
import type { Structure } from "./structure.ts";

const MOST_ATOMS = 8000;
/** Larger structures are drawn as touching balls, with no bonds and no images. */
const MOST_ATOMS_WITH_BONDS = 300;
/** Atoms are bonded up to this multiple of the sum of their covalent radii. */
const BOND_REACH = 1.2;

/** One line, such as "Cu4: 4 atoms, periodic, cell 3.61 × 3.61 × 3.61 Å". */
export function describeStructure({ formula, atomCount, pbc, cell, charge }: Structure): string {
  const periods = ["a", "b", "c"].filter((_, axis) => pbc[axis]);
  const facts = [
    `${atomCount} atom${atomCount === 1 ? "" : "s"}`,
    periods.length === 3
      ? "periodic"
      : periods.length === 0
        ? "not periodic"
        : `periodic along ${periods.join(" and ")}`,
  ];
  if (cell) facts.push(`cell ${cell.map((vector) => Number(Math.hypot(...vector).toPrecision(5))).join(" × ")} Å`);
  if (charge !== 0) facts.push(`charge ${charge > 0 ? "+" : ""}${charge}`);
  return `${formula || "Empty structure"}: ${facts.join(", ")}`;
}

/** The atoms nearest to one corner of the structure. */
function cornerOf({ data: { positions }, atomCount }: Structure): number[] {
  const corner = [0, 1, 2].map((axis) =>
    positions.reduce((least, value, k) => (k % 3 === axis ? Math.min(least, value) : least), Infinity),
  );
  const distances = new Float64Array(atomCount).map((_, atom) =>
    Math.max(...corner.map((least, k) => positions[3 * atom + k] - least)),
  );
  const limit = distances.toSorted()[MOST_ATOMS];
  const inside = [...distances.keys()].filter((atom) => distances[atom] < limit);
  return inside.length > 0 ? inside : [...Array(MOST_ATOMS).keys()];
}

/** The copies of the atoms on the faces of the cell, on the opposite faces. */
function faceImages({ data: { positions, cell, pbc }, atomCount }: Structure): { atom: number; position: number[] }[] {
  if (!cell) return [];
  const fractional = multiplyRows(positions, invert3(cell));
  return Array.from({ length: atomCount }, (_, atom) => {
    let copies = [[...fractional.subarray(3 * atom, 3 * atom + 3)]];
    copies[0].forEach((value, axis) => {
      const shift = Math.abs(value) < 0.01 ? 1 : Math.abs(value - 1) < 0.01 ? -1 : 0;
      if (pbc[axis] && shift !== 0) copies = [...copies, ...copies.map((copy) => copy.with(axis, value + shift))];
    });
    return copies.slice(1).map((copy) => ({ atom, position: [...multiplyRows(copy, cell)] }));
  }).flat();
}

function bondsOf(positions: number[], radii: number[]): number[] {
  const longest = 2 * BOND_REACH * Math.max(0.1, ...radii);
  const geometry = { positions: Float64Array.from(positions), cell: undefined };
  const bonds: number[] = [];
  forEachPair(geometry, [false, false, false], longest, (atom, other, x, y, z) => {
    if (Math.hypot(x, y, z) < BOND_REACH * (radii[atom] + radii[other])) bonds.push(atom, other);
  });
  // In a close-packed metal, the bonds would hide the cell.
  return bonds.length > 4.5 * radii.length ? [] : bonds;
}

/** An atom's position; in a trajectory, wrapped into the cell. */
function placesOf({ data: { positions, cell, pbc } }: Structure, wraps: boolean): Float64Array {
  if (!wraps || !cell) return positions;
  return multiplyRows(
    multiplyRows(positions, invert3(cell)).map((value, k) => (pbc[k % 3] ? value - Math.floor(value + 0.03) : value)),
    cell,
  );
}

/** A LAMMPS box may start anywhere. */
function fromCellCorner(structure: Structure): Structure {
  const origin = originOf(structure.data);
  return origin.some(Boolean)
    ? structure.translate(origin.map((value) => -value)).with({ info: structure.info })
    : structure;
}

/** @param color The column that colors the atoms. */
export function structureView(
  given: readonly Structure[],
  color?: string,
  remark = "",
  surface?: AtomsViewData["surface"],
): MimeBundle {
  const frames = surface ? given : given.map(fromCellCorner);
  const [first] = frames;
  const isWhole = frames.every(({ atomCount }) => atomCount <= MOST_ATOMS);
  const isSmall = first.atomCount <= MOST_ATOMS_WITH_BONDS;
  const corner = first.atomCount > MOST_ATOMS ? cornerOf(first) : [...Array(MOST_ATOMS).keys()];
  const shown = frames.map(({ species }) =>
    isWhole ? [...species.keys()] : corner.filter((atom) => atom < species.length),
  );
  const coloring = coloringOf(frames, shown, color);
  const styles = new Map<string, { color: string; radius: number; kind: number }>();
  const scenes = frames.map((frame, k) => {
    const places = placesOf(frame, frames.length > 1 && isWhole && (!isSmall || "step" in frame.info));
    const own = shown[k].map((atom) => ({ atom, position: [...places.subarray(3 * atom, 3 * atom + 3)] }));
    const atoms = isSmall && frames.length === 1 ? [...own, ...faceImages(frame)] : own;
    const radii = atoms.map(({ atom }) => findElement(frame.species[atom])?.covalentRadius ?? 1);
    const kinds = atoms.map(({ atom }, index) => {
      const style = {
        color: coloring.of(frame, atom).color,
        radius: isSmall ? 0.12 + 0.3 * radii[index] : 0.9 * radii[index],
      };
      const key = `${style.color} ${style.radius}`;
      return (styles.get(key) ?? styles.set(key, { ...style, kind: styles.size }).get(key)!).kind;
    });
    const positions = atoms.flatMap(({ position }) => position);
    const bonds = isSmall && frame.atomCount <= MOST_ATOMS_WITH_BONDS ? bondsOf(positions, radii) : [];
    return { positions, kinds, imagesFrom: own.length, bonds, cell: isWhole ? frame.cell : undefined };
  });
  const part = isWhole ? "" : `; ${formatCount(shown[0].length)} atoms at one corner are shown`;
  const caption = describeStructure(first) + remark + part + (color ? `; colored by ${color}` : "");
  return atomsView({ frames: scenes, styles: [...styles.values()], legend: coloring.legend, caption, surface });
}
