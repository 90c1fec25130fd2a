import { linspace } from "../../numerics/vectors.ts";
import { layer, plot, type Chart } from "../../present/plot.ts";
import type { Description, Fact } from "../../present/result.ts";
import { createTable } from "../../present/table.ts";
import type { EosFit } from "./fit.ts";
import { FORMS } from "./forms.ts";

export function eosChart(fit: EosFit): Chart {
  const volumes = fit.table.array("volume");
  const volume = linspace(Math.min(volumes[0], fit.v0), Math.max(volumes.at(-1), fit.v0), 100);
  const curve = createTable({ volume, energy: volume.map(fit.energyAt) }, { units: { volume: "Å^3", energy: "eV" } });
  return layer(
    plot(curve, { x: "volume", y: "energy", label: FORMS[fit.form].title, title: "Equation of state" }),
    plot(fit.table, { x: "volume", y: "energy", mark: "point", label: "points" }),
  );
}

export function residualChart(fit: EosFit): Chart {
  return plot(fit.table, {
    x: "volume",
    y: "residual",
    mark: "point",
    title: `Residuals of the ${FORMS[fit.form].title} fit`,
  });
}

export function describeEos(fit: EosFit, subject: string, more: Fact[] = []): Description {
  const { errors, v0PerAtom, e0PerAtom } = fit;
  const perAtom = [
    { label: "V0 an atom", value: v0PerAtom!, unit: "Å^3" },
    { label: "E0 an atom", value: e0PerAtom!, unit: "eV" },
  ];
  return {
    title: `${FORMS[fit.form].title} equation of state of ${subject}`,
    facts: [
      { label: "V0", value: fit.v0, error: errors.v0, unit: "Å^3" },
      { label: "E0", value: fit.e0, error: errors.e0, unit: "eV" },
      { label: "B", value: fit.bulkModulus, error: errors.bulkModulus, unit: "GPa" },
      { label: "B′", value: fit.bulkModulusDerivative, error: errors.bulkModulusDerivative },
      ...(v0PerAtom === undefined || v0PerAtom === fit.v0 ? [] : perAtom),
      ...more,
      { label: "rms residual", value: Number(fit.rmsResidual.toPrecision(2)), unit: "eV" },
    ],
    chart: fit.plot(),
  };
}
