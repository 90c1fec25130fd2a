import { plot, type Chart } from "../../../present/plot.ts";
import type { Description } from "../../../present/result.ts";
import type { MaterialPoint, StressCurve } from "./material-point.ts";
import type { Material } from "./material.ts";

export const describePoint = ({ energy, stress, elliptic }: MaterialPoint, { name }: Material): Description => ({
  title: `Material point of ${name}`,
  facts: [
    { label: "energy", value: energy, unit: "N/m" },
    ...["xx", "yy", "xy"].map((axes, k) => ({ label: `stress ${axes}`, value: stress[k], unit: "N/m" })),
    { label: "elliptic", value: elliptic },
  ],
});

export const stressChart = ({ table }: StressCurve, title: string): Chart =>
  plot(table, { x: "stretch", y: ["stressXX", "stressYY"], yTitle: "Cauchy stress", title });

export const describeCurve = ({ peak, ellipticUpTo, plot: chartOf }: StressCurve, { name }: Material): Description => ({
  title: `Stress of ${name}`,
  facts: [
    { label: "peak stress", value: peak.stress, unit: "N/m" },
    { label: "at the stretch", value: peak.stretch },
    { label: "elliptic up to", value: ellipticUpTo },
  ].filter(({ value }) => !Number.isNaN(value)),
  chart: chartOf(),
});
