import { withSubscripts } from "../present/chart/scripts.ts";
import type { Chart } from "../present/index.ts";
import { plot } from "../present/plot.ts";
import type { Fact } from "../present/result.ts";
import { createTable } from "../present/table.ts";
import type { Structure } from "../structure/structure.ts";
import type { Evaluation } from "./evaluate.ts";

export function evaluationFacts(structure: Structure, evaluation: Evaluation): Fact[] {
  const facts: Fact[] = [
    { label: "energy", value: evaluation.energy, unit: "eV" },
    { label: "energy an atom", value: evaluation.energyPerAtom, unit: "eV" },
    { label: "largest force", value: evaluation.maxForce, unit: "eV/Å" },
  ];
  if (structure.pbc.includes(true)) facts.push({ label: "pressure", value: evaluation.pressure, unit: "GPa" });
  return facts;
}

export function forceChart(structure: Structure, { forces }: Evaluation): Chart {
  const columns = {
    atom: [...forces.keys()],
    force: forces.map((force) => Math.hypot(...force)),
    species: [...structure.species],
  };
  const table = createTable(columns, { units: { force: "eV/Å" } });
  return plot(table, {
    x: "atom",
    y: "force",
    color: "species",
    mark: "point",
    title: `Forces in ${withSubscripts(structure.formula)}`,
  });
}
