import type { Model } from "../../model/model.ts";
import { withSubscripts } from "../../present/chart/scripts.ts";
import { layer, plot, type Chart } from "../../present/plot.ts";
import type { Description } from "../../present/result.ts";
import { createTable, unitsOf } from "../../present/table.ts";
import type { Structure } from "../../structure/structure.ts";
import type { BindingCurve } from "./binding-curve.ts";

export function bindingChart({ table, minimum }: BindingCurve, { formula }: Structure): Chart {
  const axes = {
    x: "distance",
    y: "bindingEnergy",
    yTitle: "binding energy",
    title: `Binding curve of ${withSubscripts(formula)}`,
  };
  if (!minimum) return plot(table, axes);
  const { distance, energy, bindingEnergy } = minimum;
  const lowest = createTable([{ distance, energy, bindingEnergy }], { units: unitsOf(table) });
  return layer(
    plot(table.concat(lowest).orderby("distance"), { ...axes, mark: "line", label: "computed" }),
    plot(lowest, { ...axes, mark: "point", label: "minimum" }),
  );
}

export function describeBinding(curve: BindingCurve, { formula }: Structure, model: Model): Description {
  const { minimum } = curve;
  return {
    title: `Binding of ${formula} with ${model.name}`,
    facts: minimum
      ? [
          { label: "bond length", value: Number(minimum.distance.toFixed(4)), unit: "Å" },
          { label: "binding energy", value: minimum.bindingEnergy, unit: "eV" },
          { label: "binding energy an atom", value: minimum.bindingEnergyPerAtom, unit: "eV" },
        ]
      : [],
    chart: curve.plot(),
  };
}
