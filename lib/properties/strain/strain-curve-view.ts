import { layer, panels, plot, type Chart } from "../../present/plot.ts";
import type { Description } from "../../present/result.ts";
import { createTable, unitsOf } from "../../present/table.ts";
import type { StrainCurve } from "./strain-curve.ts";

export function plateauChart({ table, window, derivative, error }: StrainCurve, name: string): Chart {
  const units = unitsOf(table);
  const rows = (table.objects() as { order: number; cvError: number }[]).map((row) => ({
    ...row,
    order: String(row.order),
  }));
  const common = { x: "window", color: "order", mark: "line", xTitle: "largest strain", width: 300, height: 220 };
  const chosen = createTable([{ window, derivative, error: error || 0 }], {
    units: units.derivative ? { derivative: units.derivative } : {},
  });
  const judged = rows.filter(({ cvError }) => cvError > 0);
  return panels(
    [
      layer(
        plot(createTable(rows, { units }), { ...common, y: "derivative" }),
        plot(chosen, { x: "window", y: "derivative", yError: "error", mark: "point" }),
      ),
      ...(judged.length > 0
        ? [plot(createTable(judged, { units }), { ...common, y: "cvError", logY: true, yTitle: "leave-one-out error" })]
        : []),
    ],
    { title: `Fits of ${name}; the black point is the choice` },
  );
}

export function describeCurve(curve: StrainCurve, name: string, unit: string | undefined): Description {
  return {
    title: `Plateau of ${name}`,
    facts: [
      { label: "derivative", value: curve.derivative, error: curve.error, unit },
      { label: "order", value: curve.order },
      { label: "largest strain", value: curve.window },
    ],
    chart: curve.plot(),
  };
}
