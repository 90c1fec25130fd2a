import type { Model } from "../model/model.ts";
import { CubicSpline } from "../numerics/cubic-spline.ts";
import { linspace } from "../numerics/vectors.ts";
import { layer, plot, type Chart } from "../present/plot.ts";
import type { Description } from "../present/result.ts";
import { createTable, unitsOf } from "../present/table.ts";
import type { ElasticBand } from "./elastic-band.ts";

/** The images, and the cubics that have their energies and slopes. */
export function bandChart({ table }: ElasticBand): Chart {
  const images = table.objects();
  const rows = images.slice(1).flatMap((to, k) => {
    const from = images[k];
    const cubic = new CubicSpline(
      from.distance,
      to.distance - from.distance,
      [from.energy, to.energy],
      [from.slope, to.slope],
    );
    return linspace(from.distance, to.distance, 25).map((distance) => ({ distance, energy: cubic.value(distance) }));
  });
  const { distance, energy } = unitsOf(table);
  const axes = { x: "distance", y: "energy" };
  return layer(
    plot(createTable(rows, { units: { distance, energy } }), {
      ...axes,
      mark: "line",
      label: "spline",
      title: "Path of least energy",
    }),
    plot(table, { ...axes, mark: "point", label: "images" }),
  );
}

export function describeBand(band: ElasticBand, model: Model): Description {
  return {
    title: `Nudged elastic band of ${band.saddle.formula} with ${model.name}`,
    facts: [
      { label: "barrier", value: band.barrier, unit: "eV" },
      { label: "reverse barrier", value: band.reverseBarrier, unit: "eV" },
      { label: "converged", value: band.converged },
      { label: "steps", value: band.steps },
    ],
    chart: band.plot(),
  };
}
