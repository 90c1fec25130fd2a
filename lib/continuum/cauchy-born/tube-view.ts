import type { Chart } from "../../present/chart.ts";
import { drawing, type Point } from "../../present/chart/drawing.ts";
import { PALETTE } from "../../present/chart/spec.ts";
import type { Description } from "../../present/result.ts";
import { createTable, type Table } from "../../present/table.ts";
import { BOND_DIRECTIONS } from "./honeycomb.ts";
import type { Tube } from "./tube.ts";

type Bonds = Pick<Tube, "bonds" | "angles">;

export const bondTable = ({ bonds, angles }: Bonds): Table =>
  createTable(
    { bond: ["AB", "AC", "AD"], length: bonds, between: ["BAC", "BAD", "CAD"], angle: angles },
    { units: { length: "Å", angle: "deg" } },
  );

/** An atom and its neighbors on the unrolled tube. */
export function bondChart({ bonds }: Bonds, axes: readonly (readonly number[])[], title: string): Chart {
  const ends = BOND_DIRECTIONS.map(
    ([a, b], k): Point => [0, 1].map((c) => bonds[k] * (a * axes[0][c] + b * axes[1][c])) as [number, number],
  );
  return drawing(
    ends.map((to) => ({ from: [0, 0], to, color: PALETTE[0], width: 2 })),
    [[0, 0] as const, ...ends].map((at, k) => ({ text: "ABCD"[k], at, color: PALETTE[0], hasDot: true })),
    title,
    ["Seen from outside, with the axis upright."],
  );
}

export const describeTube = (tube: Tube, title: string): Description => ({
  title,
  facts: [
    { label: "diameter", value: tube.diameter, unit: "Å" },
    { label: "energy for each atom", value: tube.energyPerAtom, unit: "eV" },
    { label: "axial stretch", value: tube.axialStretch },
    { label: "hoop stretch", value: tube.hoopStretch },
    { label: "shear angle", value: tube.shearAngle, unit: "deg" },
    { label: "axial modulus", value: tube.axialModulus, unit: "GPa" },
    { label: "shear modulus", value: tube.shearModulus, unit: "GPa" },
    { label: "Poisson's ratio", value: tube.poissonRatio },
  ],
  table: tube.table,
});
