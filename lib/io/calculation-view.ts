import type { Chart } from "../present/chart.ts";
import { panels, plot } from "../present/plot.ts";
import type { Description, Fact } from "../present/result.ts";
import type { Calculation } from "./calculation.ts";

export function stepsChart({ table, forces }: Calculation): Chart {
  return panels(
    (forces ? ["energy", "maxForce"] : ["energy"]).map((y) =>
      plot(table, { x: "step", y, mark: "line", width: 300, height: 220 }),
    ),
    { title: "Ionic steps" },
  );
}

export function describeCalculation(run: Calculation): Description {
  const { maxForce, pressure } = run.table.object(run.steps.length - 1);
  const facts: (Omit<Fact, "value"> & { value: Fact["value"] | undefined })[] = [
    { label: "Ionic steps", value: run.steps.length },
    { label: "Energy", value: run.energy.toFixed(6), unit: "eV" },
    { label: "Largest force", value: maxForce, unit: "eV/Å" },
    { label: "Pressure", value: pressure, unit: "GPa" },
    { label: "Fermi energy", value: run.fermiEnergy, unit: "eV" },
    {
      label: "Elastic tensor",
      value: run.stiffness ? "in .stiffness" : run.clampedStiffness && "in .clampedStiffness",
    },
  ];
  return {
    title: `${run.program} run of ${run.structure.formula}`,
    facts: facts.filter((fact): fact is Fact => fact.value !== undefined),
    chart: run.steps.length > 1 ? run.plot() : undefined,
  };
}
