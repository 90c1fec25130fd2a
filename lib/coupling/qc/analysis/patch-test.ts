import { checkOptions } from "../../../core/options.ts";
import { invert3, multiplyRows, transpose3 } from "../../../numerics/matrix3.ts";
import { vec } from "../../../numerics/vectors.ts";
import type { Chart } from "../../../present/chart.ts";
import { plot } from "../../../present/plot.ts";
import { asResult } from "../../../present/result.ts";
import { createTable, type Table } from "../../../present/table.ts";
import { System, termsOf } from "../assembly/system.ts";
import { checkMesh, type Mesh } from "../mesh/mesh.ts";
import { boundaryZone } from "../problem/defects.ts";
import { grainOf } from "../problem/lattice.ts";
import { checkDeformation } from "../problem/read-options.ts";
import { checkRule, Unsuitable, type Rule } from "../rules/rule.ts";

export interface PatchTest {
  /** The largest ghost force on a node, in eV/Å. */
  readonly maxForce: number;
  /** A row for each node that was judged: `x`, `y`, `z`, `fx`, `fy`, `fz` and the length `force`. */
  readonly table: Table;
  readonly warnings: string[];
  plot(): Chart;
}

/** A strain with no symmetry, for a problem that has none of its own. */
const USUAL_STRAIN = [0.01, 0.004, -0.003, 0.002, -0.005, 0.006, 0.001, -0.002, 0.007];

/** 1 for each node near whose elements the crystal ends, so that it may feel real forces. */
function nodesNearSurface(mesh: Mesh): Uint8Array {
  const { body, reach, dimension } = mesh.problem;
  const normals = transpose3(invert3(body.cell));
  const directions = Array.from({ length: 3 ** dimension }, (_, k) =>
    [0, 1, 2].map((axis) => (axis < dimension ? (Math.floor(k / 3 ** axis) % 3) - 1 : 0)),
  ).map((signs) => multiplyRows(signs, normals));
  // Across each face, edge and corner of the box: the step to the site within reach that lies farthest that way.
  const offsets = body.grains.map(({ lattice }) =>
    directions.map((direction) => {
      let [best, most] = [0, 0];
      lattice.forEachSiteNear(lattice.origin, reach, (site) => {
        const ahead = vec.dot(vec.subtract(lattice.positionOf(site), lattice.origin), direction);
        if (ahead > most + 1e-9) [best, most] = [site - lattice.siteAt(0, 0, 0), ahead];
      });
      return best;
    }),
  );
  const gapToBoundary = boundaryZone(body, reach + Math.max(...body.grains.map(({ shift }) => vec.norm(shift))));
  const isAtBoundary = (place: number[]): boolean => gapToBoundary(place, place) === 0;
  const isExposed = Uint8Array.from(mesh.nodes.keys.used, (site) =>
    Number(
      offsets[grainOf(site)].some((offset) => !mesh.covers(site + offset)) ||
        (body.grains.length > 1 && isAtBoundary(mesh.positionOf(site))),
    ),
  );
  const isNear = isExposed.slice();
  mesh.determinants.forEach((determinant, element) => {
    const corners = mesh.cornersOf(element);
    if (determinant > 1 && corners.some((node) => isExposed[node])) for (const node of corners) isNear[node] = 1;
  });
  return isNear;
}

/**
 * The patch test: the forces that a rule leaves in the perfect crystal under a uniform strain, where there should be none.
 * Held nodes are not judged, nor those that feel a surface or a grain boundary.
 *
 * @param options.deformation Default: the problem's, or if that has none, a general strain of about 1%.
 * @example
 * qc.patchTest(mesh, qc.central()).maxForce;
 */
export function patchTest(
  mesh: Mesh,
  rule: Rule,
  options: { deformation?: ArrayLike<ArrayLike<number>> } = {},
): PatchTest {
  const caller = "qc.patchTest";
  checkMesh(caller, mesh);
  checkRule(caller, rule);
  checkOptions(caller, options, ["deformation"]);
  const { problem } = mesh;
  const F = options.deformation ? checkDeformation(caller, options.deformation) : problem.deformationAt(0);
  if (!options.deformation && F.every((x, k) => x === Number(k % 4 === 0)))
    USUAL_STRAIN.forEach((strain, k) => (F[k] += Math.max(k % 3, Math.floor(k / 3)) < problem.components ? strain : 0));
  const u = new Float64Array(3 * mesh.nodeCount);
  const system = new System(mesh, termsOf(mesh, rule, F, u), { F, load: 0, isPerfect: true });
  const [imbalance, isNear] = [system.imbalanceAt(u), nodesNearSurface(mesh)];
  const rows = [...isNear.keys()]
    .filter((node) => !isNear[node] && !system.unknowns.isHeld(node))
    .map((node) => {
      const [[x, y, z], [fx, fy, fz]] = [
        mesh.positionOf(mesh.siteOf(node)),
        imbalance.slice(3 * node, 3 * node + 3).map((own) => 0 - own),
      ];
      return { x, y, z, fx, fy, fz, force: Math.hypot(fx, fy, fz) };
    });
  if (rows.length === 0)
    throw new Unsuitable(
      `${caller}: every node feels a surface. Give a larger box, or a border of ${problem.reach.toPrecision(3)} Å.`,
    );
  const table = createTable(rows, {
    units: { x: "Å", y: "Å", z: "Å", fx: "eV/Å", fy: "eV/Å", fz: "eV/Å", force: "eV/Å" },
  });
  const title = `Ghost forces, ${rule.name}`;
  const test: PatchTest = {
    ...{ maxForce: rows.reduce((most, { force }) => Math.max(most, force), 0), table, warnings: [] },
    plot: () =>
      problem.dimension === 1
        ? plot(table, { x: "x", y: "fx", mark: "point", title })
        : plot(table.orderby("force"), { x: "x", y: "y", color: "force", mark: "point", equalAspect: true, title }),
  };
  return asResult(test, () => ({
    title,
    facts: [{ label: "largest", value: test.maxForce, unit: "eV/Å" }],
    chart: test.plot(),
  }));
}
