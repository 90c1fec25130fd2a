import type { Recipe } from "../../../core/recipe.ts";
import { gridSurface } from "../../../present/chart/grid-surface.ts";
import { asResult } from "../../../present/result.ts";
import { spreadOver } from "./locate.ts";
import type { Surface, SurfaceMesh } from "./surface.ts";

export const isFlat = ({ positions, periods }: SurfaceMesh): boolean =>
  positions.every((value, k) => k % 3 < 2 || Math.abs(value - positions[2]) < 1e-8) &&
  periods.every((period) => period[2] === 0);

const FACES = 1600;

/** How many faces to draw along each direction: a whole number for each element, where there is room. */
export function drawnDivisions({ breaks }: SurfaceMesh, mostForEach = 6): number[] {
  const counts = breaks.map(({ length }) => length - 1);
  const factor = Math.min(mostForEach, Math.sqrt(FACES / (counts[0] * counts[1])));
  return counts.map((count) => Math.max(1, factor >= 1 ? count * Math.round(factor) : Math.round(count * factor)));
}

export function defineSurface(name: string, recipe: Recipe, mesh: SurfaceMesh, tube?: Surface["tube"]): Surface {
  const elements = [mesh.breaks[0].length - 1, mesh.breaks[1].length - 1] as const;
  const surface: Surface = {
    ...{
      name,
      recipe,
      nodeCount: mesh.nodeCount,
      elements,
      edgeNames: Object.keys(mesh.edges),
      tube,
      warnings: [],
      mesh,
    },
    plot() {
      const [us, vs] = drawnDivisions(mesh, 1).map((count, k) => spreadOver(mesh.breaks[k], count));
      const grid = us.map((u) => vs.map((v) => ({ point: [...mesh.shapeAt(u, v).geometry.subarray(0, 3)], value: 0 })));
      const view = isFlat(mesh) ? { azimuth: -90, elevation: 90 } : { azimuth: -60, elevation: 20 };
      const notes = us.length > elements[0] ? [] : ["Not every element is drawn."];
      return gridSurface(grid, { ...view, title: `${elements.join(" × ")} elements`, notes });
    },
  };
  return asResult(surface, () => ({
    title: `Shell surface: ${name}`,
    facts: [
      { label: "nodes", value: mesh.nodeCount },
      { label: "edges", value: surface.edgeNames.join(", ") || "none" },
    ],
    chart: surface.plot(),
  }));
}
