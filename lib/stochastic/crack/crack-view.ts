import { drawing, type Point } from "../../present/chart/drawing.ts";
import { PALETTE } from "../../present/chart/spec.ts";
import { layer, plot, type Chart } from "../../present/plot.ts";
import type { Description } from "../../present/result.ts";
import { createTable, unitsOf } from "../../present/table.ts";
import type { CrackDomain } from "./crack-domain.ts";
import type { CrackTrapping } from "./crack-trapping.ts";

export const K_UNIT = "eV/Å^1.5";
/** The stretches up to which a bond is drawn as whole, and as breaking. */
const [WHOLE, BREAKING] = [1.1, 1.5];

export function snakingChart({ table, kMinus, kPlus }: CrackTrapping): Chart {
  const [tips, axes] = [table.array("tip"), { x: "K", y: "tip", mark: "line" }];
  const bound = (K: number, label: string): Chart =>
    plot(createTable({ K: [K, K], tip: [tips[0], tips.at(-1)] }, { units: unitsOf(table) }), { ...axes, label });
  return layer(
    plot(table, { ...axes, label: "solutions", yTitle: "position of the tip", title: "Lattice trapping" }),
    bound(kMinus, "K−"),
    bound(kPlus, "K+"),
  );
}

/** The nearest-neighbor bonds within `radius` spacings of the middle. */
export function configurationChart(
  { sites, bonds }: CrackDomain,
  positions: Float64Array,
  radius: number,
  tip: number,
): Chart {
  const pointOf = (flat: Float64Array, site: number): Point => [flat[2 * site], flat[2 * site + 1]];
  const lengthOf = (flat: Float64Array, i: number, j: number): number =>
    Math.hypot(flat[2 * i] - flat[2 * j], flat[2 * i + 1] - flat[2 * j + 1]);
  const shown = Array.from({ length: sites.length / 2 }, (_, site) => site).filter(
    (site) => Math.hypot(...pointOf(sites, site)) <= radius,
  );
  const strokes = [];
  for (let b = 0; b < bonds.length; b += 2) {
    const [i, j] = [bonds[b], bonds[b + 1]];
    const stretch = lengthOf(positions, i, j);
    if (Math.max(i, j) >= shown.length || lengthOf(sites, i, j) > 1.01 || stretch > BREAKING) continue;
    const style = stretch > WHOLE ? { color: PALETTE[1], width: 2.5 } : { color: "#999999", width: 1 };
    strokes.push({ from: pointOf(positions, i), to: pointOf(positions, j), ...style });
  }
  return drawing(
    strokes,
    shown.map((site) => ({ text: "", at: pointOf(positions, site), color: PALETTE[0], hasDot: true })),
    `Tip at ${Number(tip.toPrecision(3))} Å`,
    ["Thick bonds are stretched by 10 to 50%"],
  );
}

export function describeTrapping(trapping: CrackTrapping, name: string): Description {
  return {
    title: `Lattice trapping with ${name}`,
    facts: [
      { label: "K−", value: trapping.kMinus, unit: K_UNIT },
      { label: "K+", value: trapping.kPlus, unit: K_UNIT },
      { label: "1 − K−/K+", value: Number(trapping.trappingStrength.toPrecision(3)) },
      { label: "Griffith's K", value: trapping.griffithK, unit: K_UNIT },
      { label: "atoms", value: trapping.atomCount },
    ],
    chart: trapping.plot(),
  };
}
