import { isList } from "../../../core/checks.ts";
import { checkChoice, checkOptions, type Choice } from "../../../core/options.ts";
import { linspace, vec } from "../../../numerics/vectors.ts";
import { checkExtent, type HeightMap } from "../../substrate/height-map.ts";
import type { Substrate } from "../../substrate/substrate.ts";
import type { Support } from "../actions/action.ts";
import { along, hold } from "../actions/supports.ts";
import type { Material } from "../materials/material.ts";
import type { ShellRun } from "../results/run.ts";
import type { ShellState } from "../results/state.ts";
import { runShell, SOLVER_OPTIONS, type SolverOptions } from "../solve.ts";
import { MESH_OPTIONS, type MeshOptions } from "../surface/mesh-options.ts";
import { plate, type PlateOptions } from "../surface/patches.ts";
import { meshWarnings, stickingOf, topUnder, usualCount, type StickingOptions } from "./sticking.ts";

export interface DrapeOptions extends StickingOptions, SolverOptions, MeshOptions {
  /** The rectangle that a flake covers, as `{ x: [from, to], y: [from, to] }` in Å. Default: a period, or all of the data. */
  extent?: { x: ArrayLike<number>; y: ArrayLike<number> };
  /** Of a sheet that does not repeat: `"held"` (default) in x and y, as within a large flake, or `"free"` to slide inward. */
  edges?: Choice<"held" | "free">;
  /** `"flat"` (default) lowers a flat sheet from the highest point. `"pressed"` begins with it pressed into the surface. */
  start?: Choice<"flat" | "pressed">;
}

const MOST_USUAL_ELEMENTS = 64;

/** A period is centered on the origin, where the trench or the hole lies. */
function regionOf(
  caller: string,
  surface: HeightMap,
  given: DrapeOptions["extent"],
): Required<Pick<PlateOptions, "cell" | "origin">> & { periodic: boolean } {
  const { period, extent, symmetry } = surface;
  if (period && !given) {
    const cell = period.map((side, k) => vec.scale(side, k === 1 && symmetry === "profile" ? 0.25 : 1));
    return {
      cell,
      origin: symmetry === "none" ? [extent.x[0], extent.y[0]] : vec.scale(vec.add(cell[0], cell[1]), -0.5),
      periodic: true,
    };
  }
  const { x, y } = checkExtent(caller, given ?? extent);
  return {
    cell: [
      [x[1] - x[0], 0],
      [0, y[1] - y[0]],
    ],
    origin: [x[0], y[0]],
    periodic: false,
  };
}

/**
 * Keeps the mean of some nodes from sliding and, if the sheet does not repeat, from turning. The tangent planes of the contact
 * would come nearer on a slope if the whole sheet slid, which a real substrate does not.
 */
const anchor: Support = {
  name: "anchor",
  recipe: { make: "shell.drape", args: [] },
  constrain({ mesh: { places, positions, periods, nodeCount } }) {
    const picks = places.map((place) => linspace(0.1, 0.9, 5).map((share) => Math.floor(share * (place.at(-1)! + 1))));
    const nodes = Array.from({ length: nodeCount }, (_, node) => node).filter((node) =>
      picks.every((own, k) => own.includes(places[k][node])),
    );
    const sliding = [0, 1].map((c) =>
      along(
        nodes.map((node) => [node, 1]),
        [0, 0, 0].with(c, 1),
        [0, 0, 0],
      ),
    );
    const terms = nodes.flatMap((node) => [
      [3 * node, -positions[3 * node + 1]] as const,
      [3 * node + 1, positions[3 * node]] as const,
    ]);
    return () => (periods.length > 0 ? sliding : [...sliding, { terms, value: 0 }]);
  },
};

/**
 * Lays a sheet on a substrate, or on a bare surface with an `adhesion`, and lets it come to rest. Over a periodic surface the
 * sheet repeats too. Several states may be stable; `start` picks one.
 *
 * @example
 * shell.drape(shell.graphene(), shell.trench({ spacing: 200, depth: 20, radius: 60 }), { adhesion: 0.3 }).final.map("strain");
 */
export function drape(material: Material, body: Substrate | HeightMap, options: DrapeOptions = {}): ShellRun {
  const caller = "shell.drape";
  checkOptions(caller, options, [
    "extent",
    "edges",
    "start",
    "adhesion",
    "distance",
    ...MESH_OPTIONS,
    ...SOLVER_OPTIONS,
  ]);
  const sticking = stickingOf(caller, material, body, options, ({ extent: { x, y } }) =>
    linspace(...x, 21).flatMap((first) => linspace(...y, 21).map((second) => [first, second])),
  );
  const { surface, height, contact } = sticking;
  const { cell, origin, periodic } = regionOf(caller, surface, options.extent);
  const isUniform = periodic && surface.symmetry === "profile";
  const { elements: given, degree, gaussPoints, latticeAngle } = options;
  const usual = cell.map((side) =>
    usualCount(sticking, (isUniform ? 2 : 1) * vec.norm(side), isUniform ? 2000 : MOST_USUAL_ELEMENTS),
  );
  const elements = isList(given) ? given : usual.map((count, k) => (isUniform && k === 1 ? 1 : (given ?? count)));
  const top = topUnder(surface, Array.from(origin), [cell[0][0], cell[1][1]]);
  const sheet = plate({
    cell,
    origin: [...origin, top + height],
    periodic,
    elements,
    degree,
    gaussPoints,
    latticeAngle,
  });
  const isHeld = checkChoice(caller, "edges", options.edges ?? "held", ["held", "free"]) === "held";
  const places = periodic ? (surface.symmetry === "none" ? [] : [[0, 0]]) : isHeld ? sheet.edgeNames : [];
  const supports = places.length > 0 ? places.map((place) => hold(place, { directions: "xy" })) : [anchor];
  const pressed = ([x, y]: readonly number[]): number[] => [
    0,
    0,
    surface.heightAt(x, y) - top + height * (Math.hypot(1, ...surface.slopeAt(x, y)) - 0.8),
  ];
  const largest = Math.max(...cell.map((side, k) => (isUniform && k === 1 ? 0 : vec.norm(side) / sheet.elements[k])));
  const all = {
    ...options,
    supports,
    contacts: [contact],
    start:
      checkChoice(caller, "start", options.start ?? "flat", ["flat", "pressed"]) === "pressed" ? pressed : undefined,
    steps: [1],
    warnings: [...surface.warnings, ...meshWarnings(sticking, largest)],
  };
  function columns(state: ShellState): Record<string, number> {
    const fields = state.fields();
    const extreme = (name: string, pick = Math.max): number =>
      (fields.array(name) as number[]).reduce((best, value) => pick(best, value));
    return {
      lowestZ: extreme("z", Math.min),
      maxStrain: extreme("strain"),
      maxCurvature: extreme("curvature"),
      maxGap: extreme("gap"),
    };
  }
  return runShell(caller, sheet, material, all, {
    title: `Draping of ${material.name} over ${surface.name}`,
    load: "load",
    curve: "",
    columns,
    units: { lowestZ: "Å", maxCurvature: "1/Å", maxGap: "Å" },
    facts: ({ table }) => [
      { label: "lowest z", value: table.get("lowestZ", 0), unit: "Å" },
      { label: "largest strain", value: table.get("maxStrain", 0) },
      { label: "largest curvature", value: table.get("maxCurvature", 0), unit: "1/Å" },
      { label: "largest gap", value: table.get("maxGap", 0), unit: "Å" },
    ],
    shape: { field: "strain" },
  });
}
