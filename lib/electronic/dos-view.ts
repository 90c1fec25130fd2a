import type { Chart } from "../present/chart.ts";
import { layer, plot } from "../present/plot.ts";
import { ENERGY_TITLE, windowOf, type EnergyWindow } from "./bands-view.ts";

/** A chart with a dashed line at one value of x. */
export const withRule = (chart: Chart, x: number): Chart =>
  layer(chart, {
    data: { values: [{ x }] },
    mark: { type: "rule", color: "#888888", strokeDash: [4, 4], clip: true },
    encoding: { x: { field: "x", type: "quantitative" } },
  });

/** @param curves Each with its name, and its values by spin. */
export function dosChart(
  energies: readonly number[],
  curves: readonly [string, readonly ArrayLike<number>[]][],
  options: EnergyWindow,
  title: string,
): Chart {
  const [low, high] = windowOf(options, energies);
  // The total comes last, so that the parts have the colors of the projected bands.
  const rows = [...curves.slice(1), curves[0]].flatMap(([part, spins]) =>
    spins.flatMap((values, spin) =>
      energies.flatMap((energy, k) =>
        energy >= low && energy <= high
          ? { energy, part, line: `${part} ${spin}`, states: (spin ? -1 : 1) * values[k] }
          : [],
      ),
    ),
  );
  const yTitle = curves[0][1].length > 1 ? "states per eV, spin down negative" : "states per eV";
  const chart = plot(rows, {
    x: "energy",
    y: "states",
    group: "line",
    xTitle: ENERGY_TITLE,
    yTitle,
    title,
    ...(curves.length > 1 && { color: "part", colorTitle: "" }),
  });
  const { spec } = chart;
  // These are few curves, not a cloud of samples.
  Object.assign(spec.mark, { opacity: 1, strokeWidth: 1.5 });
  return withRule(chart, 0);
}
