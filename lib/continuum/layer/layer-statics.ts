// What the statics of atoms on a substrate have in common.
import { checkInteger, checkPositive } from "../../core/checks.ts";
import type { Choice } from "../../core/options.ts";
import type { Fact } from "../../present/result.ts";
import type { Structure } from "../../structure/structure.ts";
import { measureLayer, type LayerDeformation } from "./layer-deformation.ts";
import { deformationFacts } from "./layer-view.ts";
import type { Settled, SettleOptions } from "./settle.ts";
import type { LayerDirection } from "./sheet.ts";

export interface LayerStaticsOptions extends SettleOptions {
  /** The direction of the lattice that lies along x: `"armchair"`, or `"zigzag"`, the shortest lattice vector. */
  xAxis?: Choice<LayerDirection>;
}

export const STATICS_OPTIONS = ["xAxis", "forceTolerance", "maxSteps"] as const;

export interface LayerStatics extends LayerDeformation {
  /** All atoms at rest, and as the flat, free layer. */
  readonly structure: Structure;
  readonly reference: Structure;
  /** Of the layer and its contact, in eV. */
  readonly energy: number;
  /** Whether the tolerance was met. If not, `warnings` says why. */
  readonly converged: boolean;
  readonly steps: number;
  /** The time that the whole call took. */
  readonly seconds: number;
}

export function checkedLimits(caller: string, { forceTolerance, maxSteps }: SettleOptions): SettleOptions {
  checkPositive(caller, "forceTolerance", forceTolerance ?? 1);
  checkInteger(caller, "maxSteps", maxSteps ?? 1, 1);
  return { forceTolerance, maxSteps };
}

/** @param began The value of `performance.now()` at the start of the call. */
export function staticsOf(caller: string, reference: Structure, settled: Settled, began: number): LayerStatics {
  const { structure, energy, converged, steps, warnings } = settled;
  const measured = measureLayer(caller, reference, structure);
  return {
    ...measured,
    structure,
    reference,
    energy,
    converged,
    steps,
    seconds: (performance.now() - began) / 1000,
    warnings,
  };
}

export const staticsFacts = (statics: LayerStatics): Fact[] => [
  ...deformationFacts(statics),
  { label: "atoms", value: statics.structure.atomCount },
  { label: "converged", value: statics.converged },
  { label: "time", value: Number(statics.seconds.toPrecision(2)), unit: "s" },
];
