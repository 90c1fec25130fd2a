import { atomsView } from "../present/atoms-view.ts";
import type { Displayable } from "../present/host.ts";
import { findElement } from "./elements.ts";
import type { Structure } from "./structure.ts";

/** For species that are not elements. */
const SPARE_COLORS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00"];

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

export function structureView(structure: Structure): Displayable {
  const styles = [...new Set(structure.species)].map((symbol, k) => {
    const element = findElement(symbol);
    return [
      symbol,
      { color: element?.color ?? SPARE_COLORS[k % SPARE_COLORS.length], radius: element?.covalentRadius ?? 1 },
    ];
  });
  return atomsView({
    positions: structure.data.positions,
    labels: [...structure.species],
    styles: Object.fromEntries(styles),
    cell: structure.cell?.map((vector) => [...vector]),
    caption: describeStructure(structure),
  });
}
