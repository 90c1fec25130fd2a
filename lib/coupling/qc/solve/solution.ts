import { describeValue } from "../../../core/checks.ts";
import { checkOptions } from "../../../core/options.ts";
import { multiplyRows, transpose3 } from "../../../numerics/matrix3.ts";
import type { Chart } from "../../../present/chart.ts";
import { asResult } from "../../../present/result.ts";
import { createTable, type Table } from "../../../present/table.ts";
import { createStructure, type Structure } from "../../../structure/structure.ts";
import { checkNodeCount } from "../mesh/build.ts";
import { meshChart, type ViewOptions } from "../mesh/mesh-view.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Site } from "../problem/lattice.ts";
import type { Point } from "../problem/options.ts";
import type { Field } from "./field.ts";
import { describeSolution, fieldChart, type FieldOptions } from "./solution-view.ts";

/** The state of a quasicontinuum. Displacements are measured from the uniform deformation. In 2.5 dimensions, energies are those of one period. */
export interface Snapshot {
  readonly rule: string;
  readonly load: number;
  /** In eV. */
  readonly energy: number;
  /** What it takes to raise the load: for a punch, its force in eV/Å. The punch, the supports and the deformation count. */
  readonly force: number;
  readonly atomCount: number;
  readonly nodeCount: number;
  /** The atoms whose real neighbors the rule looks at. */
  readonly sampledCount: number;
  /** A row for each node: `x`, `y`, `z`, `ux`, `uy`, `uz`, and the `weight` with which it is sampled. */
  readonly table: Table;
  readonly warnings: string[];
  /** It is not saved with the rest. */
  readonly mesh: Mesh;
  /** Of the atom nearest to a point of the undeformed crystal, in Å. */
  displacementAt(position: Point): number[];
  /** The atoms where they are now, with the column `displacement`. @param options.within Only those near a point. */
  structure(options?: { within?: { center: Point; radius: number } }): Structure;
  /** A map of the displacement, the strain or an error. */
  plot(options?: FieldOptions): Chart;
  /** The mesh with the sampled atoms. */
  plotMesh(options?: ViewOptions & { deformed?: boolean }): Chart;
}

export interface Solution extends Snapshot {
  /** The energy less that before relaxing, in eV. Where supports have moved, that state depends on the mesh: compare `energy`. */
  readonly relaxationEnergy: number;
  readonly converged: boolean;
  readonly steps: number;
  /** The largest force left on a node, in eV/Å. */
  readonly maxForce: number;
}

const fields = new WeakMap<object, Field>();

export function fieldOf(caller: string, snapshot: unknown): Field {
  const field = fields.get(snapshot as object);
  if (field) return field;
  throw new TypeError(
    `${caller}: expected what qc.solve gives, not a saved or copied one, but got ${describeValue(snapshot)}.`,
  );
}

/** The sites with a term or a force of their own. */
function sampledSites({ terms, mesh }: Pick<Field, "terms" | "mesh">): Site[] {
  const sites = new Set([
    ...terms.sites.sites.keys.used,
    ...terms.atomForces.sites.keys.used,
    ...terms.bonds.used.filter((_, k) => k % 3 === 0),
  ]);
  return [...sites].filter((site) => !mesh.problem.vacancies.has(site) && mesh.covers(site));
}

function tableOf(field: Field): Table {
  const { mesh, terms } = field;
  const names = ["x", "y", "z", "ux", "uy", "uz", "weight"];
  const columns = names.map(() => new Float64Array(mesh.nodeCount - mesh.problem.vacancies.size));
  let row = 0;
  for (const site of mesh.nodes.keys.used) {
    if (mesh.problem.vacancies.has(site)) continue;
    const [position, displacement] = [mesh.positionOf(site), field.at(site)!];
    for (let a = 0; a < 3; a++) {
      columns[a][row] = position[a];
      columns[3 + a][row] = displacement[a];
    }
    columns[6][row++] = terms.sites.weights.values[terms.sites.sites.find(site)] ?? 0;
  }
  const units = Object.fromEntries(names.slice(0, 6).map((name) => [name, "Å"]));
  return createTable(Object.fromEntries(names.map((name, k) => [name, columns[k]])), { units });
}

function structureOf(field: Field, options: Parameters<Snapshot["structure"]>[0] = {}): Structure {
  checkOptions("structure", options, ["within"]);
  const { within } = options;
  if (within) checkOptions("structure: within", within, ["center", "radius"]);
  const [{ mesh, F }, all] = [field, [] as Site[]];
  const { body, crystal, vacancies, dimension, components } = mesh.problem;
  if (!within) checkNodeCount("structure", mesh.atomCount, "Give within: { center, radius }");
  if (!within) mesh.forEachSite((site) => all.push(site));
  const sites = (within ? mesh.sitesNear(within.center, within.radius) : all).filter((site) => !vacancies.has(site));
  const displacement = sites.map((site) => field.at(site)!);
  const positions = multiplyRows(
    sites.flatMap((site) => body.positionOf(site)),
    transpose3(F),
  ).map((x, k) => x + displacement[Math.floor(k / 3)][k % 3]);
  const pbc = [0, 1, 2].map((axis) => (axis < dimension ? !within && body.periodic[axis] : axis < components));
  const columns = {
    displacement,
    fixed: sites.map((site) =>
      [0, 1, 2].map((a) => a >= components || typeof mesh.problem.supportOf(site)?.(0)[a] === "number"),
    ),
  };
  return createStructure({
    species: crystal.species[0],
    positions,
    cell: pbc.includes(true) ? multiplyRows(body.box, transpose3(F)) : null,
    pbc,
    columns,
  });
}

type Given<T> = Omit<
  T,
  "atomCount" | "nodeCount" | "sampledCount" | "table" | "mesh" | "displacementAt" | "structure" | "plot" | "plotMesh"
>;

export function snapshotOf<T extends Snapshot>(field: Field, given: Given<T>): T {
  const { mesh, terms } = field;
  const isEverySite = terms.sites.sites.size >= mesh.atomCount;
  const snapshot = {
    ...given,
    ...{
      atomCount: mesh.atomCount,
      nodeCount: mesh.nodeCount,
      sampledCount: isEverySite ? mesh.atomCount : sampledSites(field).length,
    },
    table: tableOf(field),
    displacementAt: (position) => field.at(mesh.nearestSite(position))!,
    structure: (options) => structureOf(field, options),
    plot: (options = {}) => fieldChart(field, options),
    plotMesh: ({ deformed, ...options } = {}) =>
      meshChart(mesh, options, { sampled: sampledSites(field), name: terms.name, field: deformed ? field : undefined }),
  } satisfies Partial<Snapshot> as unknown as T;
  fields.set(snapshot, field);
  return asResult(Object.defineProperty(snapshot, "mesh", { value: mesh }), () => describeSolution(snapshot));
}

export const solutionOf = (field: Field, given: Given<Solution>): Solution => snapshotOf<Solution>(field, given);
