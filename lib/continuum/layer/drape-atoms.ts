import { checkChoice, checkOptions, type Choice } from "../../core/options.ts";
import type { Model } from "../../model/model.ts";
import { asResult } from "../../present/result.ts";
import type { Structure } from "../../structure/structure.ts";
import { checkExtent, type HeightMap } from "../substrate/height-map.ts";
import { substrateField } from "../substrate/substrate-field.ts";
import { checkSubstrate, restingState, substrate, type Substrate } from "../substrate/substrate.ts";
import { flake, periodicLayer } from "./fit-layer.ts";
import {
  checkedLimits,
  STATICS_OPTIONS,
  staticsFacts,
  staticsOf,
  type LayerStatics,
  type LayerStaticsOptions,
} from "./layer-statics.ts";
import { settle } from "./settle.ts";
import { middleAtoms, relaxedSheet } from "./sheet.ts";

export interface DrapeAtomsOptions extends LayerStaticsOptions {
  /** The rectangle that a flake covers, as `{ x: [from, to], y: [from, to] }` in Å. Default: a period, or all of the data. */
  extent?: { x: ArrayLike<number>; y: ArrayLike<number> };
  /** Of a flake: `"held"` (default) in x and y, as within a larger one, or `"free"`, with its center kept in place. */
  edges?: Choice<"held" | "free">;
}

export interface DrapedAtoms extends LayerStatics {
  /** On a periodic surface: its period after it was fitted to the lattice, as two vectors in Å. */
  readonly period?: HeightMap["period"];
}

const CALLER = "shell.drapeAtoms";
/** The width of a held edge, in Å. */
const RIM = 4;

function rimOf({ positions }: Structure): boolean[][] {
  const [xs, ys] = [0, 1].map((axis) => Float64Array.from(positions, (position) => position[axis]).sort());
  return positions.map(([x, y]) => {
    const isHeld = Math.min(x - xs[0], xs.at(-1)! - x, y - ys[0], ys.at(-1)! - y) < RIM;
    return [isHeld, isHeld, false];
  });
}

/**
 * The substrate has no friction. A periodic layer would creep over it for many steps without changing its shape, and a flake
 * would slide off any bump. So the middle atom nearest to the center is held along x and y. A flake also has one held along y,
 * halfway to its edge, so that it cannot turn.
 */
function pinsOf(layer: Structure, { x, y }: HeightMap["extent"]): boolean[][] {
  const { positions, pbc } = layer;
  const nearest = (atX: number, atY: number): number => {
    const away = (atom: number): number => Math.hypot(positions[atom][0] - atX, positions[atom][1] - atY);
    return middleAtoms(layer).reduce((best, atom) => (away(atom) < away(best) ? atom : best));
  };
  const center = nearest((x[0] + x[1]) / 2, (y[0] + y[1]) / 2);
  const guide = pbc[0] ? center : nearest((x[0] + 3 * x[1]) / 4, positions[center][1]);
  return positions.map((_, atom) => [atom === center, atom === center || atom === guide, false]);
}

/**
 * Molecular statics of a monolayer on a substrate, in the exact field of that. The relaxed layer starts flat, resting on the
 * highest point, and sinks to the nearest minimum of the energy.
 *
 * On a periodic surface it covers one period, or on trenches a strip of one cell's width. That period is changed to the
 * nearest that the lattice fills, since a misfit would strain the layer. On any other surface, the layer is a flake. The
 * default `xAxis` is `"zigzag"` on holes, and else `"armchair"`.
 *
 * @example
 * const holes = shell.substrate(shell.holeArray({ spacing: 100, depth: 40, radius: 40 }));
 * shell.drapeAtoms(monolayer("MoS2"), builtinPotential("rebo-mos2"), holes).plot("strain");
 */
export function drapeAtoms(
  monolayer: Structure,
  model: Model,
  solid: Substrate,
  options: DrapeAtomsOptions = {},
): DrapedAtoms {
  const began = performance.now();
  checkSubstrate(CALLER, solid);
  checkOptions(CALLER, options, [...STATICS_OPTIONS, "extent", "edges"]);
  const limits = checkedLimits(CALLER, options);
  const { symmetry, period } = solid.surface;
  const isFlake = options.extent !== undefined || (!period && symmetry !== "flat");
  const edges = checkChoice(CALLER, "edges", options.edges ?? "held", ["held", "free"]);
  if (options.edges && !isFlake)
    throw new RangeError(`${CALLER}: a periodic layer has no edges. For a flake, give extent.`);
  const extent = checkExtent(CALLER, options.extent ?? solid.surface.extent);
  const sheet = relaxedSheet(CALLER, monolayer, model, options.xAxis ?? (symmetry === "holes" ? "zigzag" : "armchair"));
  const { flat, surface } = isFlake
    ? { flat: flake(sheet, extent), surface: solid.surface }
    : periodicLayer(sheet, solid.surface);
  const top = isFlake
    ? flat.positions.reduce((most, [x, y]) => Math.max(most, surface.heightAt(x, y)), -Infinity)
    : surface.top;
  const reference = flat.translate([0, 0, top + restingState(solid, sheet.sublayers).height]);
  const fixed = isFlake && edges === "held" ? rimOf(reference) : pinsOf(reference, extent);
  const start = reference.with({ columns: { fixed } });
  const field = substrateField(substrate(surface, { interactions: solid.interactions }));
  const settled = settle({ sheet, model, flat, start, field, ...limits });
  settled.warnings.push(...solid.warnings);
  const [[ax, ay], [bx, by]] = flat.cell!;
  const draped: DrapedAtoms = {
    ...staticsOf(CALLER, reference, settled, began),
    ...(!isFlake && {
      period: [
        [ax, ay],
        [bx, by],
      ],
    }),
  };
  return asResult(draped, () => ({
    title: `${sheet.unit.formula} (${model.name}) on ${solid.name}`,
    facts: [...staticsFacts(draped), ...(isFlake ? [] : [{ label: "fitted period", value: ax, unit: "Å" }])],
    chart: draped.plot(),
  }));
}
