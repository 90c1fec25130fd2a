// A path through the Brillouin zone, as users give it.
import { checkNumbers, describeValue } from "../../core/checks.ts";
import { withSubscripts } from "../../present/chart/scripts.ts";
import type { Structure } from "../structure.ts";
import { kPath } from "./k-path.ts";

/** Labels of `kPath`, such as `"Γ-X|K-Γ"`, or corners in units of the reciprocal vectors: `[["Γ", [0, 0, 0]], ["X", [0.5, 0, 0.5]]]`. */
export type PathOption = string | readonly (readonly (string | ArrayLike<number>)[])[];

/** `Γ` for `G`, `GAMMA` and `\Gamma`, and subscripts for digits. */
export const tidyLabel = (label: string): string =>
  label
    .replace(/[$\\{}]/g, "")
    .replace(/^(G|gamma)$/i, "Γ")
    .replace(/^sigma/i, "Σ")
    .replace(/^delta/i, "Δ")
    .replace(/^lambda/i, "Λ")
    .replace(/_?(\d)/g, (_, digit) => withSubscripts(digit));

/** The special point of this label, among `points`. */
export function pointNamed(
  caller: string,
  points: Readonly<Record<string, readonly number[]>>,
  label: string,
): number[] {
  const name = [label, tidyLabel(label)].find((each) => Object.hasOwn(points, each));
  if (name !== undefined) return [...points[name]];
  throw new RangeError(
    `${caller}: there is no point ${describeValue(label)}. Give its coordinates, or one of: ${Object.keys(points).join(", ")}.`,
  );
}

/** The corners of each unbroken piece of the path; by default, of the standard one. */
export function runsOf(
  caller: string,
  structure: Structure,
  path: PathOption | undefined,
): { label: string; point: number[] }[][] {
  const refuse = (): never => {
    throw new TypeError(
      `${caller}: path must be at least two corners such as ["X", [0.5, 0, 0.5]], or labels such as "Γ-X", but got ${describeValue(path)}.`,
    );
  };
  if (path === undefined || typeof path === "string") {
    const { path: usual, pointsInGivenCell: points } = kPath(structure);
    const runs = (path ?? usual).split("|").map((run) => run.split("-").map((label) => label.trim()));
    if (runs.some((run) => run.length < 2)) refuse();
    return runs.map((run) =>
      run.map((label) => ({
        label: Object.hasOwn(points, label) ? label : tidyLabel(label),
        point: pointNamed(caller, points, label),
      })),
    );
  }
  if (!Array.isArray(path) || path.length < 2 || !path.every((corner) => typeof corner?.[0] === "string")) refuse();
  return [
    path.map(([label, point]) => ({
      label: label as string,
      point: Array.from(checkNumbers(caller, `the corner ${label}`, point, 3)),
    })),
  ];
}
