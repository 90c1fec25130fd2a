import type { Chart } from "../../present/chart.ts";
import { formatNumber } from "../../present/format.ts";
import { layer, panels, plot } from "../../present/plot.ts";
import type { Description, Fact } from "../../present/result.ts";
import type { Table } from "../../present/table.ts";
import type { CellSize, Supercell } from "./cell-size.ts";
import type { Screening } from "./screening.ts";
import type { UnitCell } from "./unit-cell.ts";

export const FIELD_UNITS = { distance: "Å", root: "Å^-1.5", potential: "eV" };
const FIELD_TITLES: Record<string, string> = {
  root: "change of √ρ",
  potential: "change of the potential",
  displacement: "displacement",
};
/** Errors below this share of the tolerance are not drawn. */
const LEAST_SHOWN = 1e-6;

export const fieldsChart = (table: Table, title: string): Chart =>
  panels(
    table
      .columnNames()
      .slice(1)
      .map((y) => plot(table, { x: "distance", y, yTitle: FIELD_TITLES[y], width: 240, height: 200 })),
    { title, columns: 3 },
  );

export const kernelChart = (table: Table): Chart =>
  plot(table, {
    x: "eta",
    y: ["exact", "local"],
    xTitle: "η",
    yTitle: "kernel",
    title: "The kernel and its local form",
  });

export function sizeChart(table: Table, tolerance: number): Chart {
  const rows = table.objects() as Record<string, number>[];
  const axes = {
    x: "sites",
    y: "error",
    logX: true,
    logY: true,
    mark: "line",
    yTitle: "error of the energy (eV)",
    title: "Error of a supercell",
  };
  const curves = ["electronic", "elastic"].map((label) => ({
    label,
    points: rows
      .map((row) => ({ sites: row.sites, error: row[label] }))
      .filter(({ error }) => error > LEAST_SHOWN * tolerance),
  }));
  curves.push({ label: "tolerance", points: rows.map(({ sites }) => ({ sites, error: tolerance })) });
  return layer(
    curves
      .filter(({ points }) => points.length > 0)
      .map(({ label, points }) => plot(points, { ...axes, label, mark: points.length > 1 ? "line" : "point" })),
  );
}

const listed = (values: readonly number[]): string => {
  const least = 1e-5 * Math.max(...values.map(Math.abs));
  return values.map((value) => formatNumber(Math.abs(value) < least ? 0 : value, 4)).join(", ");
};

export const describeUnitCell = (
  { energyDensity, alpha, beta, gamma, atomic, stress, stiffness, eigenstress, kernelCheck }: UnitCell,
  subject: string,
): Description => ({
  title: `Homogenized ${subject}`,
  facts: [
    { label: "W", value: energyDensity, unit: "eV/Å^3" },
    { label: "α", value: alpha, unit: "Å^-1.5" },
    { label: "β", value: beta, unit: "eV" },
    { label: "γ", value: gamma, unit: "eV" },
    {
      label: "α, β, γ in atomic units",
      value: [atomic.alpha, atomic.beta, atomic.gamma].map((value) => value.toFixed(5)).join(", "),
    },
    { label: "stress", value: listed(stress), unit: "GPa" },
    ...(stiffness
      ? [{ label: "C11, C12, C44", value: listed([stiffness[0][0], stiffness[0][1], stiffness[3][3]]), unit: "GPa" }]
      : []),
    ...(eigenstress ? [{ label: "eigenstress", value: listed(eigenstress), unit: "eV" }] : []),
    ...(kernelCheck
      ? [{ label: "kernel energy, exact and local", value: listed([kernelCheck.exact, kernelCheck.local]), unit: "eV" }]
      : []),
  ],
});

export const describeScreening = (screening: Screening): Description => ({
  title: "Screening of a charge",
  facts: [
    { label: "regime", value: screening.regime },
    ...screening.decayConstants.slice(0, 2).map(([real, imaginary], k) => ({
      label: k === 0 ? "k₊" : "k₋",
      value:
        formatNumber(real, 5) +
        (imaginary ? ` ${imaginary < 0 ? "−" : "+"} ${formatNumber(Math.abs(imaginary), 5)}i` : ""),
      unit: "1/Å",
    })),
    { label: "decay length", value: screening.decayLength, unit: "Å" },
  ],
  chart: screening.table && screening.plot(),
});

export const describeEnergies = (
  title: string,
  result: { electronicEnergy: number; elasticEnergy?: number; plot(): Chart },
  more: Fact[],
): Description => ({
  title,
  facts: [
    { label: "electronic energy", value: result.electronicEnergy, unit: "eV" },
    ...(result.elasticEnergy === undefined
      ? []
      : [{ label: "elastic energy", value: result.elasticEnergy, unit: "eV" }]),
    ...more,
  ],
  chart: result.plot(),
});

const supercellText = ({ repeat, sites, error }: Supercell): string =>
  `${repeat.join(" × ")}: ${sites} sites, off by about ${formatNumber(error, 2)} eV`;

export const describeCellSize = (size: CellSize, formula: string, tolerance: number): Description => ({
  title: `Supercell of ${formula} for an error of ${tolerance} eV`,
  facts: [
    { label: "needed", value: supercellText(size) },
    { label: "for the electrons alone", value: supercellText(size.electronic) },
    { label: "for the elastic field alone", value: supercellText(size.elastic) },
    { label: "decay length", value: size.screening.decayLength, unit: "Å" },
    { label: "force dipole", value: listed(size.dipole), unit: "eV" },
  ],
  chart: size.plot(),
});
