import { meanOf } from "../../numerics/arrays.ts";
import { layer, panels, plot, type Chart, type PlotOptions } from "../../present/plot.ts";
import type { Description, Fact } from "../../present/result.ts";
import { createTable, type Table } from "../../present/table.ts";
import type { MeanSquareDisplacement } from "./mean-square-displacement.ts";
import type { RadialDistribution } from "./radial-distribution.ts";
import type { VelocityAutocorrelation, VibrationalDos } from "./velocity-correlation.ts";

/** The columns of the elements or their pairs, which follow `last`. */
const partsAfter = (table: Table, last: string): string[] =>
  table.columnNames().slice(table.columnNames().indexOf(last) + 1);

/** The curve of all atoms, and those that follow the column `last`. */
function withParts(table: Table, total: string, last: string, options: PlotOptions): Chart {
  const parts = partsAfter(table, last);
  if (parts.length === 0) return plot(table, { ...options, y: total });
  return plot(table.rename({ [total]: "all" }), { ...options, y: ["all", ...parts] });
}

/** In the unit that papers quote, of which one Å²/fs is 10⁴. */
const diffusionFact = (label: string, value: number, error?: number): Fact => ({
  label,
  value: 1e4 * value,
  error: error === undefined ? undefined : 1e4 * error,
  unit: "10^-5 cm^2/s",
});

export function displacementChart({ table, fit, diffusion }: MeanSquareDisplacement): Chart {
  const [times, msd] = [table.array("time"), table.array("msd")];
  const middle = meanOf(msd.filter((_, lag) => times[lag] >= fit[0] && times[lag] <= fit[1]));
  const line = createTable(
    { time: fit, msd: fit.map((time) => middle + 6 * diffusion * (time - meanOf(fit))) },
    { units: { time: "fs", msd: "Å^2" } },
  );
  const common = { x: "time", mark: "line", yTitle: "mean square displacement", title: "Diffusion" };
  return layer([
    plot(table, { ...common, y: "msd", label: "all" }),
    ...partsAfter(table, "z").map((element) => plot(table, { ...common, y: element, label: element })),
    plot(line, { ...common, y: "msd", label: "fit" }),
  ]);
}

export function describeDisplacement(result: MeanSquareDisplacement): Description {
  const parts = result.byElement.objects();
  return {
    title: `Diffusion of ${parts.map(({ element, count }) => `${count} ${element}`).join(" and ")}`,
    facts: [
      diffusionFact("D", result.diffusion, result.diffusionError),
      ...(parts.length > 1 ? parts : []).map((part) =>
        diffusionFact(`D of ${part.element}`, part.diffusion, part.diffusionError),
      ),
      { label: "fitted", value: result.fit.map((time) => Number(time.toPrecision(6))).join(" to "), unit: "fs" },
    ],
    chart: result.plot(),
  };
}

export function correlationChart({ table }: VelocityAutocorrelation): Chart {
  const common = { x: "time", width: 320, height: 230 };
  return panels(
    [
      withParts(table, "vacf", "diffusion", { ...common, yTitle: "velocity autocorrelation" }),
      plot(table, { ...common, y: "diffusion", yTitle: "integral, D" }),
    ],
    { title: "Velocity autocorrelation" },
  );
}

export const describeCorrelation = (result: VelocityAutocorrelation): Description => ({
  title: "Velocity autocorrelation",
  facts: [diffusionFact("D", result.diffusion)],
  chart: result.plot(),
});

/** Up to where the spectrum has died away. */
export function spectrumChart({ table }: VibrationalDos): Chart {
  const dos = table.array("dos");
  const peak = dos.reduce((most, value) => Math.max(most, value));
  const end = Math.ceil(1.15 * dos.findLastIndex((value) => value > 0.003 * peak)) + 2;
  return withParts(table.slice(0, end), "dos", "dos", {
    x: "frequency",
    yTitle: "vibrational DOS",
    title: "Vibrational density of states",
  });
}

export const describeSpectrum = (result: VibrationalDos): Description => ({
  title: "Vibrational density of states",
  facts: [
    { label: "temperature", value: result.temperature, unit: "K" },
    { label: "resolution", value: result.resolution, unit: "THz" },
  ],
  chart: result.plot(),
});

export const distributionChart = ({ table }: RadialDistribution): Chart =>
  withParts(table, "g", "g", { x: "r", yTitle: "g(r)", title: "Radial distribution" });

export const describeDistribution = (result: RadialDistribution): Description => ({
  title: "Radial distribution",
  facts: [{ label: "frames", value: result.frameCount }],
  chart: result.plot(),
});
