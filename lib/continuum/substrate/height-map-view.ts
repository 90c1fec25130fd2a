import { linspace } from "../../numerics/vectors.ts";
import type { Chart } from "../../present/chart.ts";
import { plot } from "../../present/plot.ts";
import type { Description } from "../../present/result.ts";
import { createTable } from "../../present/table.ts";
import type { HeightMap } from "./height-map.ts";

const PIXELS = 90;

export function plotHeightMap({ name, extent, symmetry, heightAt }: HeightMap): Chart {
  if (symmetry === "flat" || symmetry === "profile") {
    const x = linspace(...extent.x, 201);
    const profile = createTable({ x, z: x.map((at) => heightAt(at, 0)) }, { units: { x: "Å", z: "Å" } });
    return plot(profile, { x: "x", y: "z", title: name });
  }
  const rows = linspace(...extent.x, PIXELS).flatMap((x) =>
    linspace(...extent.y, PIXELS).map((y) => ({ x, y, z: heightAt(x, y) })),
  );
  const table = createTable(rows, { units: { x: "Å", y: "Å", z: "Å" } });
  return plot(table, { x: "x", y: "y", color: "z", mark: "heatmap", equalAspect: true, title: name });
}

export const describeHeightMap = (surface: HeightMap): Description => ({
  title: `Surface: ${surface.name}`,
  facts: [
    { label: "highest", value: surface.top, unit: "Å" },
    { label: "lowest", value: surface.bottom, unit: "Å" },
    { label: "periodic", value: surface.period !== undefined },
  ],
  chart: surface.plot(),
});
