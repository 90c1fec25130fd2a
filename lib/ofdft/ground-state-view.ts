import { evaluationFacts } from "../model/evaluation-view.ts";
import type { Model } from "../model/model.ts";
import { plot, type Chart } from "../present/plot.ts";
import type { Description } from "../present/result.ts";
import type { Table } from "../present/table.ts";
import type { Structure } from "../structure/structure.ts";
import type { GroundState } from "./ground-state.ts";

export function sliceChart(slice: Table, title: string): Chart {
  const [x, y] = slice.columnNames();
  return plot(slice, { x, y, color: "density", mark: "heatmap", equalAspect: true, title });
}

export function describeGroundState(state: GroundState, structure: Structure, model: Model): Description {
  const { discretization, shape, mirrors } = state.grid;
  const symmetry = mirrors > 0 ? `, ${mirrors} mirror plane${mirrors > 1 ? "s" : ""}` : "";
  return {
    title: `Ground state of ${structure.formula} with ${model.name}`,
    facts: [
      ...evaluationFacts(structure, state),
      ...Object.entries(state.parts).map(([name, value]) => ({ label: `${name} energy`, value, unit: "eV" })),
      { label: "chemical potential", value: state.chemicalPotential, unit: "eV" },
      { label: "grid", value: `${discretization}, ${shape.join(" × ")} nodes${symmetry}` },
      { label: "iterations", value: state.iterations },
    ],
    chart: state.plot(),
  };
}
