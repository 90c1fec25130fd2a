import { linspace } from "../../numerics/vectors.ts";
import { layer, plot, type Chart } from "../../present/plot.ts";
import type { Description, Fact } from "../../present/result.ts";
import { createTable } from "../../present/table.ts";
import type { EosFit } from "./fit.ts";
import { FORMS } from "./forms.ts";
import type { PhaseTransition } from "./transition-pressure.ts";

export function eosChart(fit: EosFit): Chart {
  const volumes = fit.table.array("volume");
  const volume = linspace(Math.min(volumes[0], fit.v0), Math.max(volumes.at(-1), fit.v0), 100);
  const [y, unit, valueAt] =
    fit.quantity === "energy" ? ["energy", "eV", fit.energyAt] : ["pressure", "GPa", fit.pressureAt];
  const curve = createTable({ volume, [y]: volume.map(valueAt) }, { units: { volume: "Å^3", [y]: unit } });
  return layer(
    plot(curve, { x: "volume", y, label: FORMS[fit.form].title, title: "Equation of state" }),
    plot(fit.table, { x: "volume", y, mark: "point", label: "points" }),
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
      {
        label: "rms residual",
        value: Number(fit.rmsResidual.toPrecision(2)),
        unit: fit.quantity === "energy" ? "eV" : "GPa",
      },
    ].filter(({ value }) => !Number.isNaN(value)),
    chart: fit.plot(),
  };
}

export function transitionChart({ table, pressure }: PhaseTransition): Chart {
  const axes = { x: "pressure", y: "enthalpyDifference" };
  return layer(
    plot(table, {
      ...axes,
      mark: "line",
      yTitle: "enthalpy, second less first",
      label: "fits",
      title: "Transition pressure",
    }),
    plot([{ pressure, enthalpyDifference: 0 }], { ...axes, mark: "point", label: "transition" }),
  );
}

export function describeTransition(transition: PhaseTransition): Description {
  const { pressure, volumes, volumeChange, stableAbove } = transition;
  return {
    title: "Transition between two phases",
    facts: [
      { label: "pressure", value: pressure, unit: "GPa" },
      { label: "stable above it", value: ["the first", "the second"][stableAbove] },
      { label: "volumes an atom", value: volumes.map((volume) => volume.toPrecision(5)).join(" and "), unit: "Å^3" },
      { label: "change of volume", value: Number((100 * volumeChange).toPrecision(3)), unit: "%" },
    ],
    chart: transition.plot(),
  };
}
