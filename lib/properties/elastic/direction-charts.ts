// Polar plots and surfaces of the moduli of a single crystal.
import { checkFinite } from "../../core/checks.ts";
import { checkChoice, checkOptions, type Choice } from "../../core/options.ts";
import { linspace } from "../../numerics/vectors.ts";
import { polar } from "../../present/chart/polar.ts";
import { radialSurface } from "../../present/chart/surface.ts";
import { titleWithUnit } from "../../present/format.ts";
import { panels, type Chart } from "../../present/plot.ts";
import { rangeAlong, type DirectionalProperty } from "./directional.ts";
import type { ElasticTensor } from "./tensor.ts";

export interface PolarOptions {
  /** Default `"young"`. The others depend on a second direction too, so their least and greatest values are drawn. */
  property?: Choice<DirectionalProperty>;
  /** One plane. Default: all three. */
  plane?: Choice<"xy" | "xz" | "yz">;
}

export interface SurfaceOptions {
  /** Default `"young"`. The others get two surfaces: their least and greatest values over the second direction. */
  property?: Choice<DirectionalProperty>;
  /** From where it is seen, in degrees from x towards y. Default 30. */
  azimuth?: number;
  /** In degrees above the xy plane. Default 20. */
  elevation?: number;
}

const TITLES = { young: "Young's modulus", shear: "Shear modulus", poisson: "Poisson's ratio" };
const [PLANES, BOUNDS] = [
  ["xy", "xz", "yz"],
  ["least", "greatest"],
];

function subjectOf(
  caller: string,
  { stable, unit }: ElasticTensor,
  name: unknown,
): { property: DirectionalProperty; title: string } {
  const property = checkChoice(caller, "property", name ?? "young", Object.keys(TITLES) as DirectionalProperty[]);
  if (!stable)
    throw new RangeError(
      `${caller}: the crystal is unstable, so its moduli pass through infinity. See its conditions.`,
    );
  return { property, title: titleWithUnit(TITLES[property], property === "poisson" ? undefined : unit) };
}

export function polarChart(tensor: ElasticTensor, options: PolarOptions): Chart {
  checkOptions("plot", options, ["property", "plane"]);
  const { property, title } = subjectOf("plot", tensor, options.property);
  const possible = tensor.stiffness.length === 6 ? PLANES : ["xy"];
  const planes = options.plane === undefined ? possible : [checkChoice("plot", "plane", options.plane, possible)];
  const points = planes.map((plane) => {
    const [first, second] = [...plane].map((axis) => "xyz".indexOf(axis));
    return linspace(0, 360, 181).flatMap((angle) => {
      const direction = [0, 0, 0]
        .with(first, Math.cos((angle * Math.PI) / 180))
        .with(second, Math.sin((angle * Math.PI) / 180));
      return rangeAlong(tensor.compliance, property, direction).map((value, k, all) => ({
        angle,
        value,
        series: all.length > 1 ? BOUNDS[k] : undefined,
      }));
    });
  });
  const values = points.flat().map(({ value }) => value);
  const extent = [Math.min(...values), Math.max(...values)] as const;
  const size = planes.length > 1 ? 210 : 300;
  return panels(
    planes.map((plane, k) => polar(points[k], { axes: [...plane], extent, size, hasLegend: k === planes.length - 1 })),
    { columns: 3, title },
  );
}

export function surfaceChart(tensor: ElasticTensor, options: SurfaceOptions): Chart {
  checkOptions("plot3d", options, ["property", "azimuth", "elevation"]);
  if (tensor.stiffness.length === 3)
    throw new RangeError("plot3d: a sheet has directions only in its plane. Use plot.");
  const { property, title } = subjectOf("plot3d", tensor, options.property);
  const view = {
    azimuth: checkFinite("plot3d", "azimuth", options.azimuth ?? 30),
    elevation: checkFinite("plot3d", "elevation", options.elevation ?? 20),
  };
  const bounds = property === "young" ? [undefined] : BOUNDS;
  return panels(
    bounds.map((bound, k) =>
      radialSurface((direction) => rangeAlong(tensor.compliance, property, direction)[k], { ...view, legend: bound }),
    ),
    { title },
  );
}
