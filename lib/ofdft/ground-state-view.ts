import { checkPositive } from "../core/checks.ts";
import { BOHR } from "../core/constants.ts";
import { checkOptions } from "../core/options.ts";
import { AXES, planeOf, type PlaneOptions } from "../fields/plane.ts";
import { evaluationFacts } from "../model/evaluation-view.ts";
import type { Model } from "../model/model.ts";
import { clipSegment } from "../numerics/polyhedron.ts";
import { vec } from "../numerics/vectors.ts";
import { withSubscripts } from "../present/chart/scripts.ts";
import { drawing } from "../present/chart/drawing.ts";
import { PALETTE } from "../present/chart/spec.ts";
import { plot, type Chart } from "../present/plot.ts";
import type { Description } from "../present/result.ts";
import type { Table } from "../present/table.ts";
import type { Structure } from "../structure/structure.ts";
import type { GroundState } from "./ground-state.ts";
import type { Solution } from "./solution.ts";

export const convergenceChart = (table: Table, { formula }: Structure): Chart =>
  plot(table, {
    x: "iteration",
    y: "excess",
    logY: true,
    mark: "line",
    yTitle: "energy above the minimum",
    title: `Convergence for ${withSubscripts(formula)}`,
  });

export function meshChart(structure: Structure, meshLines: Solution["meshLines"], options: PlaneOptions): Chart {
  checkOptions("plotMesh", options, ["normal", "at", "margin"]);
  const { normal, height, axes, bounds, label } = planeOf(
    "plotMesh",
    structure,
    options,
    checkPositive("plotMesh", "margin", options.margin ?? 4),
  );
  const lines = meshLines(normal, height / BOHR);
  const inPlane = (at: number): number[] => axes.map((axis) => lines[at + axis] * BOHR);
  const size = Math.max(...bounds.map(([low, high]) => high - low));
  const strokes = Array.from({ length: lines.length / 6 }, (_, k) =>
    clipSegment(inPlane(6 * k), inPlane(6 * k + 3), bounds),
  )
    .filter((ends) => ends.length === 2 && vec.distance(ends[0], ends[1]) > size / 1000)
    .map(([from, to]) => ({ from, to, color: "#555555", width: 0.5 }));
  if (strokes.length === 0) throw new RangeError(`plotMesh: the plane ${label} misses the mesh.`);
  const atoms = structure.positions.filter((position) => Math.abs(position[normal] - height) < 0.1);
  return drawing(
    strokes,
    atoms.map((position) => ({
      text: "",
      at: [position[axes[0]], position[axes[1]]],
      color: PALETTE[1],
      hasDot: true,
    })),
    `Mesh of ${withSubscripts(structure.formula)} at ${label}`,
    [bounds.map(([low, high], k) => `${AXES[axes[k]]} from ${low.toFixed(1)} to ${high.toFixed(1)} Å`).join(", ")],
  );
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
