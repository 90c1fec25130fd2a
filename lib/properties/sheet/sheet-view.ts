import { layer, plot, type Chart } from "../../present/plot.ts";
import type { Description, Fact } from "../../present/result.ts";
import { createTable, type Table } from "../../present/table.ts";
import type { SheetFit } from "./fit-sheet.ts";
import type { Peak } from "./peaks.ts";
import type { SheetLaw } from "./sheet-law.ts";
import type { UniaxialStress } from "./uniaxial-stress.ts";

const AXES = {
  x: "strain",
  y: "stress",
  color: "curve",
  xTitle: "Lagrangian strain",
  yTitle: "second Piola-Kirchhoff stress",
};

export function lawChart(law: SheetLaw, points: readonly object[] = []): Chart {
  const lines = plot(law.curves(), { ...AXES, mark: "line", title: "Stress under uniaxial and biaxial strain" });
  return points.length === 0
    ? lines
    : layer(lines, plot(createTable(points, { units: { stress: "N/m" } }), { ...AXES, mark: "point" }));
}

export const energyChart = (points: Table): Chart =>
  plot(points, {
    x: "amount",
    y: "strainEnergy",
    color: "path",
    mark: "line",
    xTitle: "Lagrangian strain",
    yTitle: "strain energy",
    title: "Strain energy",
  });

export const uniaxialChart = ({ table, angle }: UniaxialStress): Chart =>
  plot(table.rename({ cauchy: "Cauchy", pk2: "second Piola-Kirchhoff" }), {
    x: "nominalStrain",
    y: ["Cauchy", "nominal", "second Piola-Kirchhoff"],
    mark: "line",
    xTitle: "nominal strain",
    yTitle: "stress",
    title: `Uniaxial stress at ${angle}° from zigzag`,
  });

const peakText = ({ stress, strain }: Peak): string =>
  Number.isNaN(stress) ? "none" : `${stress.toFixed(2)} N/m at the Lagrangian strain ${strain.toFixed(3)}`;

export function describeUniaxial(result: UniaxialStress): Description {
  return {
    title: `Uniaxial stress at ${result.angle}° from zigzag`,
    facts: Object.entries(result.strength).map(([measure, peak]) => ({
      label: `strength, ${measure}`,
      value: peakText(peak),
    })),
    chart: result.plot(),
  };
}

export function describeLaw(
  law: SheetLaw,
  title: string,
  errors: Readonly<Record<string, number>> = {},
  more: Fact[] = [],
): Description {
  const { constants, range, peaks } = law;
  const peakFacts = Object.entries(peaks).map(([path, peak]) => ({
    label: `peak, ${path}`,
    value: `${peakText(peak)}${range && peak.strain > range[1] ? ", extrapolated" : ""}`,
  }));
  return {
    title,
    facts: [
      ...Object.entries(constants).map(([label, value]) => ({ label, value, error: errors[label], unit: "N/m" })),
      { label: "Young's modulus", value: law.youngModulus, unit: "N/m" },
      { label: "Poisson's ratio", value: law.poissonRatio },
      ...peakFacts,
      ...(range
        ? [{ label: "fitted strains", value: range.map((strain) => Number(strain.toPrecision(3))).join(" to ") }]
        : []),
      ...more,
    ],
    chart: law.plot(),
  };
}

export const describeFit = (fit: SheetFit, subject: string): Description =>
  describeLaw(fit, `Elastic law of ${subject}, by the ${fit.fit} fit`, fit.errors, [
    { label: "rms residual", value: Number(fit.rmsResidual.toPrecision(2)), unit: "N/m" },
  ]);
