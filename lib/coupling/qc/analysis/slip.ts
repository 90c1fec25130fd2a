import { checkPositive } from "../../../core/checks.ts";
import { checkOptions } from "../../../core/options.ts";
import { linspace, vec } from "../../../numerics/vectors.ts";
import type { Chart } from "../../../present/chart.ts";
import { plot } from "../../../present/plot.ts";
import { asResult } from "../../../present/result.ts";
import { createTable, type Table } from "../../../present/table.ts";
import type { Site } from "../problem/lattice.ts";
import type { Point } from "../problem/options.ts";
import { checkPoint } from "../problem/read-options.ts";
import { fieldOf, type Snapshot } from "../solve/solution.ts";

export interface SlipOptions {
  /** The ends of a line between two atomic planes of the undeformed crystal. */
  from: Point;
  to: Point;
  /** The length of a Burgers vector along the line, in Å. Default: the distance between neighbors. */
  burgers?: number;
}

export interface SlipProfile {
  /** `distance` from the start, and the jump of the displacement from the right side to the left: `slip` along the line, `opening` and `uz`. */
  readonly table: Table;
  /** The distances at which the slip passes an odd multiple of half a Burgers vector, the farthest first. */
  readonly dislocations: number[];
  readonly warnings: string[];
  plot(): Chart;
}

/**
 * The jump of the displacement across a plane, and the dislocations in it. The atoms on each side are interpolated along the line.
 *
 * @example
 * qc.slipProfile(solution, { from: [-10, 0.4], to: [10, 0.4] }).dislocations;
 */
export function slipProfile(solution: Snapshot, options: SlipOptions): SlipProfile {
  const caller = "qc.slipProfile";
  const field = fieldOf(caller, solution);
  checkOptions(caller, options, ["from", "to", "burgers"]);
  const [{ mesh }, [from, to]] = [
    field,
    (["from", "to"] as const).map((name) => checkPoint(caller, name, options[name])),
  ];
  const { body, dimension, vacancies } = mesh.problem;
  const length = Math.hypot(to[0] - from[0], to[1] - from[1]);
  if (dimension === 1 || length === 0)
    throw new RangeError(`${caller}: it needs two different points in the plane of x and y.`);
  if (length > 1e6 * body.spacing)
    throw new RangeError(`${caller}: from and to are ${length} Å apart. The limit is a million spacings.`);
  const [burgers, along] = [
    checkPositive(caller, "burgers", options.burgers ?? body.spacing),
    [(to[0] - from[0]) / length, (to[1] - from[1]) / length, 0],
  ];
  const left = [-along[1], along[0], 0];
  /** Between the nearest atoms before and after a point, in the nearest row on one side. */
  function sideAt(point: number[], side: number): number[] | undefined {
    const near = mesh
      .sitesNear(point, 1.5 * body.spacing)
      .filter((site) => !vacancies.has(site))
      .map((site: Site) => {
        const relative = vec.subtract(mesh.positionOf(site), point);
        return { site, ahead: vec.dot(relative, along), off: side * vec.dot(relative, left) };
      })
      .filter(({ off }) => off > 1e-6);
    const row = near.filter(({ off }) => off < Math.min(...near.map((own) => own.off)) + 0.05 * body.spacing);
    const [before, after] = [row.find(({ ahead }) => ahead <= 0), row.find(({ ahead }) => ahead > 0)];
    if (!before || !after) return (before ?? after) && field.at((before ?? after)!.site);
    const share = before.ahead / (before.ahead - after.ahead);
    return vec.add(vec.scale(field.at(before.site)!, 1 - share), vec.scale(field.at(after.site)!, share));
  }
  const rows = linspace(0, length, Math.min(2000, Math.ceil((2 * length) / body.spacing)) + 1).flatMap((distance) => {
    const [one, other] = [1, -1].map((side) => sideAt(vec.add(from, vec.scale(along, distance)), side));
    const jump = one && other && vec.subtract(one, other);
    return jump ? [{ distance, slip: vec.dot(jump, along), opening: vec.dot(jump, left), uz: jump[2] }] : [];
  });
  if (rows.length === 0) throw new RangeError(`${caller}: the line does not pass between atoms.`);
  const dislocations = rows
    .slice(1)
    .flatMap((after, k) => {
      const [a, b] = [rows[k].slip / burgers, after.slip / burgers];
      const level = Math.max(Math.round(a), Math.round(b)) - 0.5;
      return Math.round(a) === Math.round(b)
        ? []
        : [rows[k].distance + ((level - a) / (b - a)) * (after.distance - rows[k].distance)];
    })
    .reverse();
  const table = createTable(rows, { units: { distance: "Å", slip: "Å", opening: "Å", uz: "Å" } });
  const y = mesh.problem.components > 2 ? ["slip", "uz"] : "slip";
  const profile: SlipProfile = {
    table,
    dislocations,
    warnings: [],
    plot: () =>
      plot(table, { x: "distance", y, mark: "line", yTitle: "jump of the displacement", title: "Slip profile" }),
  };
  return asResult(profile, () => ({
    title: "Slip across a plane",
    facts: [
      {
        label: "dislocations at",
        value: dislocations.map((x) => x.toFixed(1)).join(", ") || "none",
        unit: dislocations.length > 0 ? "Å" : undefined,
      },
    ],
    chart: profile.plot(),
  }));
}
