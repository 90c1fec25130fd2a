import { linspace } from "../../../numerics/vectors.ts";
import { layer, panels, plot, type Chart } from "../../../present/plot.ts";
import type { Description, Fact } from "../../../present/result.ts";
import { createTable, type Table } from "../../../present/table.ts";
import { MEASURES, measureUnits, MODES, RESULTANTS, STIFFNESSES, stiffnessUnit, STRAINS } from "../strains.ts";
import type { BeamFit, Curve } from "./fit.ts";

const STRAIN_SYMBOLS = ["γ₁", "γ₂", "γ₃", "ω₁", "ω₂", "ω₃"];
const SMALL = { width: 190, height: 150 };

export function profileChart(table: Table): Chart {
  const kinds = ["shear and stretch", "curvature and twist", "force", "moment"].flatMap((yTitle, k) => {
    const y = MEASURES.slice(3 * k, 3 * k + 3);
    return table.columnNames().includes(y[0]) ? plot(table, { x: "arc", y, yTitle, width: 260, height: 160 }) : [];
  });
  return panels(kinds, { title: "Along the beam" });
}

export function fitChart(curves: readonly Curve[], lawAt: (mode: number, strain: number) => number): Chart {
  const charts = curves.map(({ mode, strains, resultants, strainErrors, resultantErrors }) => {
    const [x, y] = [STRAINS[mode], RESULTANTS[mode]];
    const units = { [x]: measureUnits()[x], [y]: measureUnits()[y] };
    const along = linspace(Math.min(0, ...strains), Math.max(0, ...strains), 100);
    const line = createTable({ [x]: along, [y]: along.map((strain) => lawAt(mode, strain)) }, { units });
    const errors = {
      ...(strainErrors && { xError: strainErrors }),
      ...(resultantErrors && { yError: resultantErrors }),
    };
    const bars = Object.fromEntries(Object.keys(errors).map((name) => [name, name]));
    const points = createTable({ [x]: strains, [y]: resultants, ...errors }, { units });
    const [frame, label] = curves.length > 1 ? [SMALL] : [{ label: "fit" }, "atoms"];
    return layer(
      plot(line, { x, y, xTitle: STRAIN_SYMBOLS[mode], title: MODES[mode], ...frame }),
      plot(points, { x, y, mark: "point", label, ...bars }),
    );
  });
  return charts.length > 1
    ? panels(charts, { columns: 3, title: "The fitted law (lines) and the atoms (points)" })
    : charts[0];
}

export function describeFit(fit: BeamFit, title: string, more: readonly Fact[] = []): Description {
  const stiffnesses = STIFFNESSES.flatMap((label, mode) => {
    const value = fit.stiffnesses[label];
    return value === undefined ? [] : { label, value, error: fit.errors[label], unit: stiffnessUnit(mode) };
  });
  const parameters = Object.entries(fit.parameters ?? {}).map(([name, value]) => ({
    label: `parameter ${name}`,
    value,
    error: fit.parameterErrors![name],
  }));
  return { title, facts: [...stiffnesses, ...parameters, ...more], chart: fit.plot() };
}

export const forceChart = (table: Table): Chart =>
  plot(table, { x: "displacement", y: "force", mark: "line", title: "A wall against atoms" });

export const comparisonChart = (beam: Table, atoms: Table): Chart =>
  panels(
    ["force", "eccentricity"].map((y) =>
      layer(
        plot(beam, { x: "displacement", y, mark: "line", label: "beam, shifted", width: 300, height: 240 }),
        plot(atoms, { x: "displacement", y, mark: "point", label: "atoms" }),
      ),
    ),
    { title: "A wall against the beam and against atoms" },
  );
