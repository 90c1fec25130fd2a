import { panels, plot, type Chart } from "../../../present/plot.ts";
import type { Description } from "../../../present/result.ts";
import type { Presentation, Run, RunState } from "./run.ts";

export const loadCurve = <State, Shape>(
  { table }: Run<State, Shape>,
  { load, curve, title }: Presentation<State, Shape>,
  width?: number,
): Chart => plot(table, { x: load, y: curve, mark: "line", title, width });

export function describeRun<State extends RunState<Shape>, Shape>(
  run: Run<State, Shape>,
  shown: Presentation<State, Shape>,
): Description {
  const { final, states, instabilities } = run;
  const [unit, shape] = [shown.units?.[shown.load], final.plot(shown.shape)];
  const loadName = shown.load === "load" ? "load factor" : shown.load;
  const atBuckling = Object.entries(run.atBuckling ?? {})
    .filter(([name]) => name === "force" || name === shown.curve)
    .map(([name, value]) => ({
      label: `${name} at buckling`,
      value: Number(value.toPrecision(4)),
      unit: shown.units?.[name],
    }));
  return {
    title: shown.title,
    facts: [
      ...(states.length > 1 ? [{ label: `last ${loadName}`, value: final.load, unit }] : []),
      ...instabilities.slice(0, 3).map(({ kind, load }) => ({ label: `${kind} at ${loadName}`, value: load, unit })),
      ...atBuckling,
      ...(shown.facts?.(run) ?? [{ label: "largest displacement", value: final.maxDisplacement, unit: "Å" }]),
      { label: "strain energy", value: final.strainEnergy, unit: "eV" },
      { label: "converged", value: run.converged },
    ],
    chart: states.length > 1 ? panels([loadCurve(run, shown, 340), shape]) : shape,
  };
}
