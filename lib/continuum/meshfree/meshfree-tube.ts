import { checkBoolean, checkInteger, checkNumbers, checkPositive, describeValue, isList } from "../../core/checks.ts";
import { checkOptions } from "../../core/options.ts";
import type { CauchyBornMaterial } from "../cauchy-born/material.ts";
import { UniformTube } from "../cauchy-born/uniform-tube.ts";
import { quadratureOf } from "../shell/element/quadrature.ts";
import { defineSurface } from "../shell/surface/surface-view.ts";
import type { Surface } from "../shell/surface/surface.ts";
import { APPROXIMATION_OPTIONS, approximationOf, type ApproximationOptions } from "./approximation.ts";
import { polynomials } from "./bases.ts";
import { MOST_NODES, NodeCloud } from "./node-cloud.ts";
import { checkNodes } from "./shape-functions.ts";
import { TubeMesh, type Cylinder } from "./tube-mesh.ts";

export interface MeshfreeTubeOptions extends ApproximationOptions {
  /** Of the relaxed tube, in Å. */
  length?: number;
  /** In place of `length`: a number of the tube's unit cells. */
  cells?: number;
  /** Whether it repeats along its axis, and so has no ends. */
  periodic?: boolean;
  /**
   * How many lie around and along the tube; or your own, each as `[angle in degrees, z in Å]`. Default: 24 around, and about as
   * dense along.
   */
  nodes?: readonly number[] | readonly (readonly number[])[];
  /** Along each side of a cell between the nodes. Default 3. */
  gaussPoints?: number;
}

const CALLER = "cauchyBorn.meshfreeTube";

/** On the unrolled wall. */
function nodesOf({ radius, length, isPeriodic }: Cylinder, given: MeshfreeTubeOptions["nodes"]): number[][] {
  const circumference = 2 * Math.PI * radius;
  if (isList(given) && isList(given[0]))
    return checkNodes(CALLER, given, 2).map((node, k) => {
      if (node[1] < 0 || node[1] > length * (isPeriodic ? 1 - 1e-9 : 1 + 1e-9))
        throw new RangeError(
          `${CALLER}: nodes[${k}] is ${describeValue(node)}, but z must lie from 0 to ${isPeriodic ? "below " : ""}the length, ${length} Å.`,
        );
      return [circumference * (node[0] / 360 - Math.floor(node[0] / 360)), node[1]];
    });
  const counts = checkNumbers(
    CALLER,
    "nodes",
    given ?? [24, Math.max(5, Math.round((24 * length) / circumference))],
    2,
  );
  const [around, along] = [
    checkInteger(CALLER, "the nodes around", counts[0], 8),
    checkInteger(CALLER, "the nodes along", counts[1], isPeriodic ? 1 : 5),
  ];
  if (around * along > MOST_NODES)
    throw new RangeError(`${CALLER}: ${around} × ${along} nodes are more than the ${MOST_NODES} that it takes.`);
  return Array.from({ length: around * along }, (_, k) => [
    (circumference * Math.floor(k / along)) / around,
    (length * (k % along)) / (isPeriodic ? along : along - 1),
  ]);
}

/**
 * The relaxed (n, m) tube as a surface for `shell.stretch`, `twist`, `bend`, `squeeze` and `solve`, to be used with the same material.
 * It is an exact cylinder plus a displacement by moving least squares or moving Kriging, with the quadratic basis (Sun and Liew, 2008,
 * Comput. Methods Appl. Mech. Eng.).
 *
 * @example
 * const carbon = cauchyBorn.material(builtinPotential("brenner-1990-2"), { rule: "higher-order" });
 * const ring = cauchyBorn.meshfreeTube(10, 10, carbon, { cells: 2, periodic: true, nodes: [24, 1] });
 * shell.squeeze(ring, carbon, { pressure: 1.3, steps: 13 });
 */
export function meshfreeTube(
  n: number,
  m: number,
  material: CauchyBornMaterial,
  options: MeshfreeTubeOptions,
): Surface {
  const uniform = new UniformTube(CALLER, n, m, material);
  checkOptions(CALLER, options, ["length", "cells", "periodic", "nodes", "gaussPoints", ...APPROXIMATION_OPTIONS]);
  if ((options.length === undefined) === (options.cells === undefined))
    throw new TypeError(`${CALLER}: give either length or cells.`);
  if (options.weight === "quadratic" || options.weight === "exponential")
    throw new RangeError(
      `${CALLER}: the ${options.weight} weight has no continuous second derivative, which bending needs. Use "cubic" or "quartic".`,
    );
  const [[axial, hoop, shear], { flatRadius, flatPeriod, axes }] = [uniform.atRest(CALLER), uniform];
  const length =
    options.cells === undefined
      ? checkPositive(CALLER, "length", options.length)
      : checkPositive(CALLER, "cells", options.cells) * axial * flatPeriod;
  const [radius, isPeriodic] = [hoop * flatRadius, checkBoolean(CALLER, "periodic", options.periodic ?? false)];
  const turn = axes.flatMap(([around, along]) => [
    (around + shear * along) / (2 * Math.PI * flatRadius),
    (axial * along) / length,
  ]);
  const cylinder = { radius, length, isPeriodic, turn };
  const cloud = new NodeCloud(CALLER, nodesOf(cylinder, options.nodes), [
    2 * Math.PI * radius,
    isPeriodic ? length : 0,
  ]);
  const approximation = approximationOf(CALLER, cloud, polynomials(2, 2), options);
  const mesh = new TubeMesh(
    cylinder,
    cloud,
    approximation,
    checkInteger(CALLER, "gaussPoints", options.gaussPoints ?? 3, 2, 8),
  );
  // A singular moment matrix shows now, and not in the first run.
  quadratureOf(mesh);
  return defineSurface(`mesh-free ${uniform.name}`, { make: CALLER, args: [n, m, material, options] }, mesh, {
    radius,
    length,
  });
}
