import type { Model } from "../model/model.ts";
import { withSubscripts } from "../present/chart/scripts.ts";
import { panels, plot, type Chart } from "../present/index.ts";
import type { Description, Fact } from "../present/result.ts";
import { createTable } from "../present/table.ts";
import type { Structure } from "../structure/structure.ts";
import type { Relaxation } from "./relax.ts";

const PANEL = { width: 260, height: 200 };

export function relaxationChart({ table, structure, energy }: Relaxation): Chart {
  const step = table.array("step");
  const excess = createTable(
    { step, excess: Array.from(table.array("energy"), (value: number) => value - energy) },
    { units: { excess: "eV" } },
  );
  const charts = [
    plot(excess, {
      x: "step",
      y: "excess",
      mark: "line",
      yTitle: "energy above the last (eV)",
      ...PANEL,
    }),
  ];
  for (const [column, yTitle] of [
    ["maxForce", "largest force (eV/Å)"],
    ["maxStress", "largest stress (GPa)"],
  ]) {
    // What symmetry keeps at zero has no place on a logarithmic axis.
    if (!table.columnNames().includes(column) || !Array.from(table.array(column)).every((value) => value > 1e-12))
      continue;
    charts.push(plot(table, { x: "step", y: column, mark: "line", logY: true, yTitle, ...PANEL }));
  }
  return panels(charts, { columns: 3, title: `Relaxation of ${withSubscripts(structure.formula)}` });
}

export function describeRelaxation(relaxation: Relaxation, initial: Structure, model: Model): Description {
  const { structure, converged, steps, energy, maxForce } = relaxation;
  const facts: Fact[] = [
    { label: "converged", value: converged },
    { label: "steps", value: steps },
    { label: "energy", value: energy, unit: "eV" },
    { label: "largest force", value: maxForce, unit: "eV/Å" },
  ];
  if (Math.abs(structure.volume / initial.volume - 1) > 1e-12)
    facts.push({ label: "volume", value: structure.volume, unit: "Å³" });
  return {
    title: `${structure.formula} relaxed with ${model.name}`,
    facts,
    chart: steps > 0 ? relaxation.plot() : undefined,
  };
}
