// What `unitcell info` says about a file.
import { formatNumber } from "../present/format.ts";
import { describeStructure } from "../structure/structure-view.ts";
import type { Structure } from "../structure/structure.ts";
import { pointGroup } from "../structure/symmetry/point-group.ts";
import { sheetLattice } from "../structure/symmetry/sheet-lattice.ts";
import { describeParameters, spaceGroup } from "../structure/symmetry/space-group.ts";
import { withoutVacuumPeriods } from "../structure/vacuum.ts";
import { framesOf, openFile, type ReadStructureOptions } from "./read-structure.ts";

type Line = [label: string, text: string];

function symmetryLines(structure: Structure, tolerance: number | undefined): Line[] {
  const periods = withoutVacuumPeriods(structure.data).pbc.filter(Boolean).length;
  const lines: Line[] = [];
  const within = (found: { tolerance: number }): string => `within ${formatNumber(found.tolerance)} Å`;
  if (!structure.pbc.includes(false)) {
    const group = spaceGroup(structure, { tolerance });
    lines.push(["Space group", `${group.symbol} (${group.number}), ${group.crystalSystem}, ${within(group)}`]);
  }
  if (periods === 2) lines.push(["Sheet", sheetLattice(structure, { tolerance }).lattice]);
  if (periods === 0) {
    const group = pointGroup(structure, { tolerance });
    lines.push(["Point group", `${group.symbol}, symmetry number ${group.symmetryNumber}, ${within(group)}`]);
  }
  return lines;
}

/** The format and the number of frames, and facts about the last frame. */
export function describeFile(path: string, options: ReadStructureOptions, tolerance?: number): Line[] {
  const file = openFile("readStructure", path, options);
  let [last, frames]: [Structure | undefined, number] = [undefined, 0];
  for (last of framesOf(file, options)) frames++;
  const { cellParameters, volume, columnNames, info } = last!;
  const lines: Line[] = [
    ["Format", file.format],
    ["Frames", frames > 1 ? `${frames}; the last is described` : "1"],
    ["Structure", describeStructure(last!)],
  ];
  if (cellParameters)
    lines.push(["Cell", describeParameters(cellParameters)], ["Volume", `${formatNumber(volume)} Å³`]);
  try {
    lines.push(...symmetryLines(last!, tolerance));
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    lines.push(["Symmetry", `not found: ${error.message.replace(/^\w+: /, "")}`]);
  }
  if (columnNames.length > 0) lines.push(["Columns", columnNames.join(", ")]);
  if (typeof info.energy === "number") lines.push(["Energy", `${info.energy.toFixed(6)} eV`]);
  if (Array.isArray(info.stress))
    lines.push([
      "Stress",
      `${info.stress.map((value) => Number(Number(value).toFixed(4))).join(" ")} GPa (xx yy zz yz xz xy)`,
    ]);
  return lines;
}
