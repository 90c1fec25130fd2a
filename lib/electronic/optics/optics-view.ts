import { maxAbs } from "../../numerics/arrays.ts";
import { panels, plot, type Chart } from "../../present/plot.ts";
import type { Table } from "../../present/table.ts";
import type { DielectricData } from "./dielectric-function.ts";

/** The energy below which nine tenths of the absorption lie, with room to spare. Files go on far beyond it. */
export function usefulLimit({ energies, imaginary }: DielectricData): number {
  let sum = 0;
  const sums = energies.map((_, k) => (sum += Math.abs(imaginary[0][k] + imaginary[1][k] + imaginary[2][k])));
  return sum > 0 ? 3.2 * energies[sums.findIndex((own) => own >= 0.9 * sum)] : Infinity;
}

export function dielectricChart(data: DielectricData, title: string): Chart {
  const [{ energies, imaginary }, limit] = [data, usefulLimit(data)];
  const isIsotropic = [1, 2].every(
    (c) => maxAbs(imaginary[c].map((value, k) => value - imaginary[0][k])) <= 1e-3 * maxAbs(imaginary[0]),
  );
  const charts = (["real", "imaginary"] as const).map((part, k) => {
    const rows = (isIsotropic ? ["xx"] : ["xx", "yy", "zz"]).flatMap((component, c) =>
      energies.flatMap((energy, at) => (energy <= limit ? { energy, component, value: data[part][c][at] } : [])),
    );
    return plot(rows, {
      x: "energy",
      y: "value",
      xTitle: "energy (eV)",
      yTitle: ["ε₁", "ε₂"][k],
      width: 300,
      height: 220,
      ...(!isIsotropic && { color: "component" }),
    });
  });
  return panels(charts, { title });
}

/** A panel for each entry: its columns, and the title of their axis. */
export function spectraChart(
  table: Table,
  limit: number,
  entries: readonly [string[], string][],
  title: string,
): Chart {
  const seen = table.slice(
    0,
    table.array("energy").findLastIndex((energy) => energy <= limit) + 1 || undefined,
  ) as Table;
  return panels(
    entries.map(([y, yTitle]) => plot(seen, { x: "energy", y, yTitle, width: 260, height: 180 })),
    { title },
  );
}
