import type { Chart } from "../../present/chart.ts";
import { drawing } from "../../present/chart/drawing.ts";
import { PALETTE } from "../../present/chart/spec.ts";
import type { Description } from "../../present/result.ts";
import type { ChainRun } from "./solve-chain.ts";

const MOST_CURVES = 8;

/** The last shape, over some of those before it. */
export function shapesChart(curves: readonly (readonly { x: number; y: number }[])[], title: string): Chart {
  const [last, stride] = [curves.length - 1, Math.ceil(curves.length / MOST_CURVES)];
  const strokes = curves.flatMap((curve, k) => {
    const style = k === last ? { color: PALETTE[0], width: 2.5 } : { color: "#aaa", width: 1 };
    const points = k % stride === 0 || k === last ? curve.map(({ x, y }) => [x, y] as const) : [];
    return points.slice(1).map((to, i) => ({ from: points[i], to, ...style }));
  });
  return drawing(strokes, [], title, last > 0 ? ["Earlier loads are gray."] : []);
}

export const describeChainRun = (run: ChainRun, title: string): Description => ({
  title,
  facts: [
    { label: "strain energy", value: run.table.get("strainEnergy", run.table.numRows() - 1) },
    ...(run.bucklingLoad === undefined ? [] : [{ label: "buckling load", value: run.bucklingLoad }]),
    { label: "converged", value: run.converged },
  ],
  chart: run.plot(),
});
