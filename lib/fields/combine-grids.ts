// Grids made of others: the parts of a spin-polarized one, and differences.
import { checkNumbers } from "../core/checks.ts";
import { checkChoice, type Choice } from "../core/options.ts";
import { addScaled, maxAbs } from "../numerics/arrays.ts";
import { checkGrid, GRID_KINDS, gridOf, type Grid, type GridData } from "./grid.ts";

const SPIN_PARTS = ["magnetization", "up", "down", "x", "y", "z"] as const;
/** In Å. The files print cells to six decimals. */
const SAME_CELL = 1e-4;

/**
 * One part of a grid with spin. Of a density: the `"magnetization"` m = ρ↑ − ρ↓ (default), or `"up"` and `"down"`,
 * (ρ ± m)/2. Of a non-collinear one, m is the length of the local vector, whose components are `"x"`, `"y"` and `"z"`. A
 * collinear LOCPOT or ELFCAR holds `"up"` and `"down"` themselves.
 *
 * @example
 * spinGrid(readGrid("CHGCAR")).isosurface();
 */
export function spinGrid(grid: GridData, part: Choice<(typeof SPIN_PARTS)[number]> = "magnetization"): Grid {
  checkGrid("spinGrid", grid);
  const name = checkChoice("spinGrid", "part", part, SPIN_PARTS);
  const { values, spinValues, kind } = grid;
  const [first, second, third] = spinValues;
  if (!first) throw new RangeError(`spinGrid: ${grid.path ?? "the grid"} has no spin. That needs ISPIN = 2.`);
  const axis = ["x", "y", "z"].indexOf(name);
  if (axis >= 0 && !third) throw new RangeError(`spinGrid: only a non-collinear grid has the part "${name}".`);
  const partOf = (): Float64Array => {
    if (axis >= 0) return spinValues[axis];
    if (kind !== "density" && !third)
      return name === "magnetization" ? values.map((up, k) => up - first[k]) : name === "up" ? values : first;
    const m = third ? first.map((x, k) => Math.sqrt(x * x + second[k] ** 2 + third[k] ** 2)) : first;
    if (name === "magnetization") return m;
    const [sign, share] = [name === "up" ? 1 : -1, kind === "density" ? 0.5 : 1];
    return values.map((value, k) => share * (value + sign * m[k]));
  };
  const label = axis >= 0 ? `spin along ${name}` : name === "magnetization" ? "up − down" : `spin ${name}`;
  return gridOf({ ...grid, title: `${grid.title} (${label})`, values: partOf(), spinValues: [] });
}

function combine(caller: string, grids: readonly GridData[], weights: ArrayLike<number>, title: string): Grid {
  const [first] = grids;
  const nameOf = (k: number): string => grids[k].path ?? `grid ${k + 1}`;
  grids.forEach((grid, k) => {
    checkGrid(caller, grid);
    const refuse = (problem: string): never => {
      throw new RangeError(`${caller}: ${nameOf(0)} and ${nameOf(k)} do not belong together: ${problem}.`);
    };
    if (grid.kind !== first.kind) refuse(`their kinds are "${first.kind}" and "${grid.kind}"`);
    const offset = maxAbs(grid.structure.data.cell!.map((value, m) => value - first.structure.data.cell![m]));
    if (offset > SAME_CELL) refuse(`their cells differ by ${offset.toPrecision(2)} Å. Compute all in one cell`);
    if (grid.shape.join() !== first.shape.join())
      refuse(
        `their grids are ${first.shape.join(" × ")} and ${grid.shape.join(" × ")}. Give all runs the same NGXF, NGYF and NGZF`,
      );
  });
  const counts = new Set(grids.map(({ spinValues }) => spinValues.length));
  // A density without spin has no magnetization, and so adds none.
  const hasSpin = counts.size === 1 || (first.kind === "density" && counts.size === 2 && counts.has(0));
  const [values, ...spinValues] = Array.from({ length: 1 + (hasSpin ? Math.max(...counts) : 0) }, (_, part) => {
    const sum = new Float64Array(first.values.length);
    grids.forEach((grid, k) => {
      const own = [grid.values, ...grid.spinValues][part];
      if (own) addScaled(sum, weights[k], own);
    });
    return sum;
  });
  const warnings = grids.flatMap((grid) => grid.warnings);
  if (!hasSpin) warnings.push("The grids treat spin differently, so the result has none.");
  return gridOf({ ...first, title, values, spinValues, path: undefined, warnings });
}

/**
 * The first grid less the others, as in Δρ = ρ_AB − ρ_A − ρ_B, with the atoms of the first. Unequal grids or cells are refused.
 *
 * @example
 * gridDifference(readGrid("AB/CHGCAR"), readGrid("A/CHGCAR"), readGrid("B/CHGCAR")).save("CHGDIFF.vasp");
 */
export function gridDifference(whole: GridData, ...parts: GridData[]): Grid {
  checkGrid("gridDifference", whole);
  if (parts.length === 0)
    throw new TypeError("gridDifference: give the whole, and then at least one grid to subtract.");
  const title = `${GRID_KINDS[whole.kind].title} difference`;
  return combine("gridDifference", [whole, ...parts], [1, ...parts.map(() => -1)], title);
}

/**
 * Σ weight · grid, with the atoms of the first. The weights are 1 by default.
 *
 * @example
 * gridSum([readGrid("AECCAR0"), readGrid("AECCAR2")]).save("CHGCAR_sum");
 */
export function gridSum(grids: readonly GridData[], weights?: ArrayLike<number>): Grid {
  if (!Array.isArray(grids) || grids.length === 0) throw new TypeError("gridSum: give a list of at least one grid.");
  const factors = checkNumbers("gridSum", "weights", weights ?? grids.map(() => 1), grids.length);
  return combine("gridSum", grids, factors, grids[0]?.title);
}
