import type { Chart } from "../../../present/chart.ts";
import { plot } from "../../../present/plot.ts";
import { asResult } from "../../../present/result.ts";
import { createTable, type Table } from "../../../present/table.ts";
import { CellProblem } from "../assembly/cell-problem.ts";
import { displacementGradient } from "../assembly/element-part.ts";
import { nodalLoads } from "../assembly/load-part.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { everySite } from "../rules/all-atoms.ts";
import { quadratureSamples } from "../rules/quadrature.ts";
import type { Field } from "../solve/field.ts";
import { fieldOf, type Snapshot } from "../solve/solution.ts";

/** The error of strain is at most C × `jump` + `loadTerm` + `summationTerm`, where C is of order one. */
export interface ErrorIndicator {
  /** The largest jump of the strain at a node. */
  readonly jump: number;
  /** max |(h − 1) f| / c₀, for elements of h spacings, with c₀ half the margin times the spacing. */
  readonly loadTerm: number;
  /** The largest error of the stress that the summed load causes, over c₀. */
  readonly summationTerm: number;
  /** ½ min φ″ of the shortest bonds, less Σ r² max |φ″| of those of r spacings, in the relaxed chain, in eV/Å². The estimate assumes that it is positive. */
  readonly stabilityMargin: number;
  /** A row for each element, in the mesh's order: `x`, `length`, `jump` and `loadTerm`. */
  readonly table: Table;
  readonly warnings: string[];
  plot(): Chart;
}

function marginOf({ mesh: { problem }, F }: Field): number {
  const [cell, out, byRange] = [new CellProblem(problem, F), new Float64Array(3), new Map<number, number[]>()];
  cell.respond(new Float64Array(9), 0, new Float64Array(9));
  cell.crystal.lengths.forEach((length, k) => {
    const { law, coordinates } = problem.interactions.bonds[0][k];
    law(length, out, 2);
    byRange.set(Math.abs(coordinates[0]), [...(byRange.get(Math.abs(coordinates[0])) ?? []), out[2]]);
  });
  return [...byRange].reduce(
    (sum, [r, own]) => sum + (r === 1 ? Math.min(...own) / 2 : -r * r * Math.max(...own.map(Math.abs))),
    0,
  );
}

/** Half the spread of the running sum of the nodal loads' errors. */
function summationError(mesh: Mesh, { terms }: Field, load: number): number {
  const [exact, summed] = [everySite(mesh), terms.loads ?? quadratureSamples(mesh)].map((sampler) =>
    nodalLoads(mesh, sampler, load, [0]),
  );
  let [sum, low, high] = [0, 0, 0];
  for (const site of mesh.nodes.keys.used.toSorted()) {
    sum += summed[3 * mesh.nodeAt(site)] - exact[3 * mesh.nodeAt(site)];
    [low, high] = [Math.min(low, sum), Math.max(high, sum)];
  }
  return (high - low) / 2;
}

/**
 * The a posteriori estimate of a homogenized chain, term by term and for each element (Abdulle, Lin and Shapeev, 2012, MATHICSE
 * report 38.2012, Eq. 2.17). `qc.refine` can divide the elements that it singles out.
 *
 * @example
 * const chain = qc.problem(qc.chain(), lennardJones({ epsilon: 1, sigma: 0.89, cutoff: 2.5 }), { cells: [1000], border: 5, deformation: [[1.01]] });
 * const solution = qc.solve(qc.gradedMesh(chain), qc.homogenized());
 * const { table, jump } = qc.errorIndicator(solution);
 * qc.refine(solution, (element) => table.get("jump", element) > jump / 2);
 */
export function errorIndicator(solution: Snapshot): ErrorIndicator {
  const caller = "qc.errorIndicator";
  const field = fieldOf(caller, solution);
  const { mesh, u } = field;
  const { dimension, body, options, interactions } = mesh.problem;
  if (dimension > 1 || mesh.elementCount === 0 || interactions.density)
    throw new RangeError(
      `${caller}: it needs a chain of pair bonds with elements. For others, see the option refine of qc.solve.`,
    );
  const strains = mesh.determinants.map((_, element) => displacementGradient(mesh, element, u, new Float64Array(9))[0]);
  const atNodes = Array.from({ length: mesh.nodeCount }, (): number[] => []);
  mesh.corners.forEach((node, corner) => atNodes[node].push(strains[corner >> 1]));
  const stabilityMargin = marginOf(field);
  const stiffness = stabilityMargin > 0 ? (stabilityMargin * body.spacing) / 2 : NaN;
  const rows = Array.from(mesh.determinants, (steps, element) => {
    const first = Math.min(...mesh.cornerSites.subarray(2 * element, 2 * element + 2));
    let force = 0;
    for (let k = 0; options.bodyForce && k < steps; k++)
      force = Math.max(force, Math.abs(options.bodyForce(body.positionOf(first + k), solution.load)[0]));
    const jump = Math.max(...mesh.cornersOf(element).map((node) => Math.abs(atNodes[node][0] - atNodes[node].at(-1)!)));
    return {
      x: mesh.centerOf(element)[0],
      length: steps * body.spacing,
      jump,
      loadTerm: ((steps - 1) * force) / stiffness,
    };
  });
  const [jump, loadTerm] = (["jump", "loadTerm"] as const).map((name) =>
    rows.reduce((most, row) => Math.max(most, row[name]), 0),
  );
  const table = createTable(rows, { units: { x: "Å", length: "Å" } });
  const indicator: ErrorIndicator = {
    ...{
      jump,
      loadTerm,
      summationTerm: options.bodyForce ? summationError(mesh, field, solution.load) / stiffness : 0,
      stabilityMargin,
      table,
    },
    warnings:
      stabilityMargin > 0
        ? []
        : ["The nearest bonds do not dominate, so the estimate does not hold, and its load terms are NaN."],
    plot: () =>
      plot(table.orderby("x"), {
        x: "x",
        y: stabilityMargin > 0 ? ["jump", "loadTerm"] : "jump",
        mark: "line",
        yTitle: "error of strain",
        title: "Error indicator",
      }),
  };
  return asResult(indicator, () => ({
    title: "Error indicator",
    facts: (["jump", "loadTerm", "summationTerm", "stabilityMargin"] as const).map((label) => ({
      label,
      value: indicator[label],
    })),
    chart: indicator.plot(),
  }));
}
