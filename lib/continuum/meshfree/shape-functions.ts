import { checkFinite, checkInteger, checkNumbers, checkPositive, describeValue, isList } from "../../core/checks.ts";
import { checkChoice, checkOptions, type Choice } from "../../core/options.ts";
import { linspace } from "../../numerics/vectors.ts";
import { plot, type Chart } from "../../present/plot.ts";
import { asResult } from "../../present/result.ts";
import { createTable, type Table } from "../../present/table.ts";
import { APPROXIMATION_OPTIONS, approximationOf, type ApproximationOptions } from "./approximation.ts";
import { BASES, crackBasis, polynomials } from "./bases.ts";
import { MOST_NODES, NodeCloud } from "./node-cloud.ts";

const JET_NAMES = ["value", "dx", "dy", "dxx", "dyy", "dxy"] as const;
type JetName = (typeof JET_NAMES)[number];
type Place = number | readonly number[];

export interface ShapeFunctionOptions extends ApproximationOptions {
  /** What is reproduced exactly: `"quadratic"` (the default), `"linear"`, or that with the √r field of a `"crack"`. */
  basis?: Choice<(typeof BASES)[number]>;
  /** `[x, y]`, for the crack's basis. The crack lies along −x from it. Default: the origin. */
  crackTip?: readonly number[];
  /** One for all nodes, or one along each axis. Default: each node's own, from its neighbors. */
  spacing?: Place;
}

export interface ShapeFunctions {
  /** The `nodes` that reach a point, by index, with their functions' values and derivatives there. */
  at(point: Place): { nodes: number[] } & Record<JetName, number[]>;
  /** The approximation Σ φᵢ uᵢ of a number for each node, and its derivatives. */
  interpolate(values: ArrayLike<number>, point: Place): Record<JetName, number>;
  /** The nodes with their spacings. */
  readonly table: Table;
  readonly warnings: string[];
  /** The function of one `node` (default: the middle one), or its `derivative`, such as `"dx"` or `"dxy"`. */
  plot(options?: { node?: number; derivative?: Choice<JetName> }): Chart;
}

export function checkNodes(caller: string, nodes: unknown, dimension?: number): ArrayLike<number>[] {
  if (!isList(nodes) || nodes.length < 2 || nodes.length > MOST_NODES)
    throw new RangeError(`${caller}: nodes must list from 2 to ${MOST_NODES} points, but got ${describeValue(nodes)}.`);
  const size = dimension ?? (isList(nodes[0]) && nodes[0].length > 1 ? 2 : 1);
  return Array.from(nodes, (node, k) => checkNumbers(caller, `nodes[${k}]`, isList(node) ? node : [node], size));
}

/**
 * Moving least squares or moving Kriging on your nodes, which are numbers or pairs `[x, y]` in any unit, with first and second
 * derivatives. Where too few nodes reach a point, the moment matrix is singular, and it throws.
 *
 * @example
 * cauchyBorn.shapeFunctions([0, 1, 2.2, 3, 4.1, 5]).interpolate([0, 1, 4.84, 9, 16.81, 25], 2.5).dxx; // 2
 */
export function shapeFunctions(nodes: readonly Place[], options: ShapeFunctionOptions = {}): ShapeFunctions {
  const caller = "cauchyBorn.shapeFunctions";
  const points = checkNodes(caller, nodes);
  const dimension = points[0].length;
  checkOptions(caller, options, ["basis", "crackTip", "spacing", ...APPROXIMATION_OPTIONS]);
  const name = checkChoice(caller, "basis", options.basis ?? "quadratic", BASES);
  if (name === "crack" ? dimension === 1 : options.crackTip !== undefined)
    throw new TypeError(`${caller}: a crack needs the basis "crack", and nodes in a plane.`);
  const basis =
    name === "crack"
      ? crackBasis(Array.from(checkNumbers(caller, "crackTip", options.crackTip ?? [0, 0], 2)))
      : polynomials(name === "linear" ? 1 : 2, dimension);
  const { spacing: given } = options;
  const spacing =
    given === undefined
      ? given
      : [0, dimension - 1].map((c) => checkPositive(caller, "spacing", isList(given) ? given[c] : given));
  const cloud = new NodeCloud(caller, points, [0, 0], spacing);
  const [approximation, { coordinates, spacings }] = [approximationOf(caller, cloud, basis, options), cloud];
  const byJet = <T>(make: (jet: number) => T): Record<JetName, T> =>
    Object.fromEntries(JET_NAMES.map((key, jet) => [key, make(jet)])) as Record<JetName, T>;

  const at: ShapeFunctions["at"] = (point) => {
    const place = checkNumbers(
      "at",
      "the point",
      isList(point) ? point : [checkFinite("at", "the point", point)],
      dimension,
    );
    const { nodes: near, values } = approximation.at(place[0], place[1] ?? 0);
    const isFlat = (jet: number): boolean => dimension === 1 && JET_NAMES[jet].includes("y");
    return {
      nodes: Array.from(near),
      ...byJet((jet) => Array.from(near, (_, k) => (isFlat(jet) ? 0 : values[jet * near.length + k]))),
    };
  };
  const [low, high] = [Math.min, Math.max].map((pick) => coordinates.map((own) => pick(...own)));
  const offCenter = (node: number): number =>
    Math.hypot(...coordinates.map((own, c) => 2 * own[node] - low[c] - high[c]));
  const functions: ShapeFunctions = {
    at,
    interpolate(values, point) {
      const [nodal, shape] = [checkNumbers("interpolate", "values", values, points.length), at(point)];
      return byJet((jet) => shape.nodes.reduce((sum, node, k) => sum + shape[JET_NAMES[jet]][k] * nodal[node], 0));
    },
    table: createTable({
      x: coordinates[0],
      spacingX: spacings[0],
      ...(dimension > 1 && { y: coordinates[1], spacingY: spacings[1] }),
    }),
    warnings: [],
    plot(view = {}) {
      checkOptions("plot", view, ["node", "derivative"]);
      const middle = points.reduce((best: number, _, node) => (offCenter(node) < offCenter(best) ? node : best), 0);
      const node = checkInteger("plot", "node", view.node ?? middle, 0, points.length - 1);
      const jet = checkChoice("plot", "derivative", view.derivative ?? "value", JET_NAMES);
      const [xs, ys] = coordinates.map((own, c) => {
        const width = 1.1 * approximation.supportSize * spacings[c][node];
        return linspace(
          Math.max(low[c], own[node] - width),
          Math.min(high[c], own[node] + width),
          dimension > 1 ? 50 : c === 0 ? 300 : 1,
        );
      });
      const rows = xs.flatMap((x) =>
        ys.map((y) => {
          const shape = at([x, y].slice(0, dimension));
          return { x, y, [jet]: shape[jet][shape.nodes.indexOf(node)] ?? 0 };
        }),
      );
      const title = `The function of node ${node}`;
      return plot(
        rows,
        dimension > 1
          ? { x: "x", y: "y", color: jet, mark: "heatmap", equalAspect: true, width: 220, title }
          : { x: "x", y: jet, title },
      );
    },
  };
  return asResult(functions, () => ({
    title: options.method === "kriging" ? "Moving Kriging" : "Moving least squares",
    facts: [
      { label: "nodes", value: points.length },
      { label: "basis", value: name },
    ],
    chart: functions.plot(),
  }));
}
