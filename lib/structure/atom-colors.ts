import { PALETTE } from "../present/chart/spec.ts";
import { formatNumber } from "../present/format.ts";
import { findElement } from "./elements.ts";
import type { Structure } from "./structure.ts";

export interface Coloring {
  /** The label and the color of an atom. */
  of(structure: Structure, atom: number): { label: string; color: string };
  legend: { label: string; color: string }[];
}

/** Viridis, by van der Walt and Smith. */
const RAMP = [
  "#440154",
  "#482878",
  "#3e4989",
  "#31688e",
  "#26828e",
  "#1f9e89",
  "#35b779",
  "#6ece58",
  "#b5de2b",
  "#fde725",
];
const CRYSTAL_COLORS = new Map([
  ["fcc", "#009e73"],
  ["hcp", "#d55e00"],
  ["bcc", "#3f66e0"],
  ["ico", "#f0e442"],
  ["other", "#e8e8e8"],
]);

function valueOf({ species, data }: Structure, name: string, atom: number): string | number {
  const column = data.columns.get(name);
  if (!column) return name === "species" ? species[atom] : data.positions[3 * atom + "xyz".indexOf(name)];
  const row = column.values.slice(column.width * atom, column.width * (atom + 1));
  return row instanceof Float64Array ? (column.width === 1 ? row[0] : Math.hypot(...row)) : row.join(" ");
}

/** Colors for the atoms `shown` in each frame: by category, or along a scale for numbers. */
export function coloringOf(frames: readonly Structure[], shown: readonly number[][], name = "species"): Coloring {
  const values = [...new Set(frames.flatMap((frame, k) => shown[k].map((atom) => valueOf(frame, name, atom))))];
  if (
    values.every((value) => typeof value === "string") ||
    (values.length <= RAMP.length && values.every(Number.isInteger))
  ) {
    const entries = values.map(String).map((label, k) => {
      const usual =
        name === "species" ? findElement(label)?.color : name === "cna" ? CRYSTAL_COLORS.get(label) : undefined;
      return [label, { label, color: usual ?? PALETTE[k % PALETTE.length] }] as const;
    });
    const byLabel = new Map(entries);
    return { of: (frame, atom) => byLabel.get(String(valueOf(frame, name, atom)))!, legend: [...byLabel.values()] };
  }
  const finite = Float64Array.from(values as number[])
    .filter(Number.isFinite)
    .sort();
  const [low, span] = [finite[0] ?? 0, (finite.at(-1) ?? 0) - (finite[0] ?? 0)];
  const legend = RAMP.map((color, k) => ({
    color,
    label: k % 3 === 0 ? formatNumber(low + (span * k) / (RAMP.length - 1), 3) : "",
  }));
  const stepOf = (value: number): number => Math.round(((RAMP.length - 1) * (value - low)) / (span || 1));
  return {
    of: (frame, atom) => legend[stepOf(valueOf(frame, name, atom) as number)] ?? { label: "", color: "#bbbbbb" },
    legend,
  };
}
