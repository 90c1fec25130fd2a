import { checkChoice, checkOptions, type Choice } from "../../../core/options.ts";
import { linspace, vec } from "../../../numerics/vectors.ts";
import { plot, type Chart } from "../../../present/plot.ts";
import type { Description, Fact } from "../../../present/result.ts";
import { createTable } from "../../../present/table.ts";
import { stretchesOf } from "../assembly/stretches.ts";
import { windowOf, type ViewOptions } from "../mesh/mesh-view.ts";
import type { Site } from "../problem/lattice.ts";
import type { Field } from "./field.ts";
import { fieldOf, type Snapshot, type Solution } from "./solution.ts";

const QUANTITIES = ["displacement", "ux", "uy", "uz", "shear", "error"] as const;
/** Along the longer side of a map, and along a chain. */
const [MAP_POINTS, CHAIN_POINTS] = [100, 2000];

export interface FieldOptions extends ViewOptions {
  /**
   * The length of the `"displacement"` (the default), a component such as `"ux"`, the `"shear"`, which is the greatest less the
   * least principal stretch and so shows slip, or the length of the `"error"`.
   */
  field?: Choice<(typeof QUANTITIES)[number]>;
  /** The solution that the error is measured from. With it, the error is the default. */
  reference?: Snapshot;
}

/** The greatest change of a bond to a nearest neighbor, over its length. It needs no elements. */
function bondShear(field: Field, site: Site): number {
  const { body } = field.mesh.problem;
  const own = field.at(site)!;
  const steps = body.latticeOf(site).stepsWithin(1.01 * body.spacing);
  return Math.max(
    ...steps.flatMap(({ offset }) =>
      [offset, -offset].map((by) => vec.distance(field.at(site + by) ?? own, own) / body.spacing),
    ),
  );
}

function valueOf(field: Field, quantity: string, reference: Field | undefined, site: Site): number {
  const own = field.at(site)!;
  if (quantity === "error") return vec.distance(own, reference!.at(site) ?? own);
  if (quantity !== "shear") return quantity === "displacement" ? vec.norm(own) : own["xyz".indexOf(quantity[1])];
  const element =
    field.mesh.nodeAt(site) >= 0 && field.mesh.isResolved(field.mesh.nodeAt(site))
      ? -1
      : field.mesh.locator().elementOf(site);
  if (element < 0) return bondShear(field, site);
  const stretches = stretchesOf(field.mesh, element, field.F, field.u);
  return stretches[2] - stretches[0];
}

const HEADINGS: Record<string, string> = { error: "Error", shear: "Shear" };

export function fieldChart(field: Field, options: FieldOptions): Chart {
  checkOptions("plot", options, ["window", "z", "field", "reference"]);
  const [{ mesh }, reference] = [field, options.reference && fieldOf("plot", options.reference)];
  const { body, dimension, vacancies } = mesh.problem;
  const usual = reference ? "error" : dimension === 1 ? "ux" : "displacement";
  const quantity = checkChoice("plot", "field", options.field ?? usual, QUANTITIES);
  if (quantity === "error" && !reference) throw new TypeError("plot: the error needs a reference solution.");
  const { ranges, z } = windowOf("plot", mesh, options);
  const longest = Math.max(...ranges.map(([from, to]) => to - from));
  const pixel = dimension === 1 ? Math.max(body.spacing, longest / CHAIN_POINTS) : longest / MAP_POINTS;
  const [xs, ys = [0]] = ranges.map(([from, to]) =>
    linspace(from, to, Math.max(2, Math.round((to - from) / pixel) + 1)),
  );
  const values = new Map<Site, number>();
  const rows = xs.flatMap((x) =>
    ys.flatMap((y) => {
      const site = body.nearestSite([x, y, z]);
      if (site === undefined || vacancies.has(site) || !mesh.covers(site)) return [];
      if (!values.has(site)) values.set(site, valueOf(field, quantity, reference, site));
      return [{ x: dimension === 1 ? body.positionOf(site)[0] : x, y, [quantity]: values.get(site) }];
    }),
  );
  if (rows.length === 0) throw new RangeError("plot: no atom lies in this window.");
  const table = createTable(rows, { units: { x: "Å", y: "Å", ...(quantity !== "shear" && { [quantity]: "Å" }) } });
  const title = `${HEADINGS[quantity] ?? "Displacement"}, ${field.terms.name}${dimension === 3 ? `, at z = ${z} Å` : ""}`;
  return dimension === 1
    ? plot(table, { x: "x", y: quantity, mark: "line", title })
    : plot(table, { x: "x", y: "y", color: quantity, mark: "heatmap", equalAspect: true, title, width: 360 });
}

export function describeSolution(solution: Snapshot & Partial<Solution>): Description {
  const { relaxationEnergy, converged, load, force } = solution;
  const facts: Fact[] = [
    ...(relaxationEnergy === undefined ? [] : [{ label: "relaxation energy", value: relaxationEnergy, unit: "eV" }]),
    { label: "energy", value: solution.energy, unit: "eV" },
    ...(load === 0
      ? []
      : [
          { label: "load", value: load },
          { label: "force", value: force },
        ]),
    { label: "atoms", value: solution.atomCount },
    { label: "nodes", value: solution.nodeCount },
    { label: "sampled atoms", value: solution.sampledCount },
    ...(converged === undefined ? [] : [{ label: "converged", value: converged }]),
  ];
  return { title: `Quasicontinuum, ${solution.rule}`, facts, chart: solution.plot() };
}
