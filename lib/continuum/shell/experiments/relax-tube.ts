import { asResult, descriptionOf } from "../../../present/result.ts";
import { clamp, hold } from "../actions/supports.ts";
import type { Material } from "../materials/material.ts";
import type { ShellState } from "../results/state.ts";
import { runShell } from "../solve.ts";
import { meshOf, type Surface } from "../surface/surface.ts";
import { holdPeriod } from "./free-period.ts";

export interface RelaxedTube extends ShellState {
  /** At the middle of the tube, in Å. */
  readonly radius: number;
  readonly hoopStretch: number;
  readonly axialStretch: number;
}

export function sizesOf(caller: string, surface: Surface, needsEnds = true): { radius: number; length: number } {
  meshOf(caller, surface);
  if (!surface.tube)
    throw new TypeError(
      `${caller}: expected a whole tube, as from shell.nanotube or shell.tube, but got a ${surface.name}.`,
    );
  if (needsEnds && surface.edgeNames.length === 0)
    throw new TypeError(`${caller}: a periodic tube has no ends to hold.`);
  return surface.tube;
}

/** The deformed points of a ring at the unloaded height z, from their center. */
export function ringAt(state: ShellState, radius: number, z: number, count = 7): { x: number; y: number; z: number }[] {
  const around = Array.from({ length: count }, (_, k) => (2 * Math.PI * k) / count);
  const points = around.map((angle) => state.at([radius * Math.cos(angle), radius * Math.sin(angle), z]));
  const [x, y] = (["x", "y"] as const).map((key) => points.reduce((sum, point) => sum + point[key], 0) / points.length);
  return points.map((point) => ({ x: point.x - x, y: point.y - y, z: point.z }));
}

/**
 * A free tube at rest. A law whose stress-free state is the flat sheet makes it a little wider and shorter.
 *
 * @example
 * shell.relaxTube(shell.nanotube(10, 10, { length: 50 }), shell.graphene()).energyPerAtom;
 */
export function relaxTube(surface: Surface, material: Material): RelaxedTube {
  const caller = "shell.relaxTube";
  const { radius, length } = sizesOf(caller, surface, false);
  // The pins against rigid motion would leave the axis a little off; a tube that only swells meets these supports.
  const middle = [
    [radius, 0, "y"],
    [-radius, 0, "y"],
    [0, radius, "xz"],
    [0, -radius, "z"],
    [radius, 0, "z"],
  ] as const;
  const free = middle.map(([x, y, directions]) => hold([x, y, length / 2], { directions }));
  // A surface that is given relaxed is part of an endless tube, whose moments the clamps carry.
  const ends = "turn" in surface.mesh.lattice ? [clamp("bottom"), clamp("top", { slide: "z" })] : free;
  const supports = surface.edgeNames.length > 0 ? ends : surface.mesh.periodNode === undefined ? [] : [holdPeriod()];
  const title = `The relaxed ${surface.name}`;
  const { final } = runShell(
    caller,
    surface,
    material,
    { supports, steps: [0], buckling: "ignore" },
    { title, load: "load", curve: "" },
  );
  const [low, ring, high] = [0.4, 0.5, 0.6].map((share) => ringAt(final, radius, share * length));
  const own = ring.reduce((sum, { x, y }) => sum + Math.hypot(x, y), 0) / ring.length;
  const axialStretch = high.reduce((sum, { z }, k) => sum + z - low[k].z, 0) / (0.2 * length * high.length);
  const sizes = { radius: own, hoopStretch: own / radius, axialStretch };
  return asResult({ ...final, forces: {}, ...sizes }, () => {
    const { facts, chart } = descriptionOf(final)!;
    return {
      title,
      chart,
      facts: [
        { label: "radius", value: own, unit: "Å" },
        { label: "axial stretch", value: axialStretch },
        ...facts.slice(0, -1),
      ],
    };
  });
}
