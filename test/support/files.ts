import { vi } from "vitest";
import { bulk } from "./library.ts";
import { rippled } from "./physics.ts";

/** A file's text, from lines that are parted by " / ". */
export const linesOf = (text: string) => `${text.split(" / ").join("\n")}\n`;

/** What `work` gives, and the warnings that it prints. */
export function withWarnings<T>(work: () => T): [T, string] {
  const spy = vi.spyOn(console, "warn").mockImplementation(() => {});
  try {
    return [work(), spy.mock.calls.join("\n")];
  } finally {
    spy.mockRestore();
  }
}

/** Six atoms of three elements with no symmetry, in a skewed cell in no special orientation. */
export const skewed = rippled(bulk("GaAs").repeat([3, 1, 1]), 0.2)
  .deform([
    [1, 0.1, 0.05],
    [0, 1.1, 0.2],
    [0, 0, 0.95],
  ])
  .substitute(2, "O")
  .wrap();

export const moving = skewed.with({
  columns: {
    velocities: skewed.positions.map(([x, y, z]) => [0.01 * Math.sin(y), 0.01 * Math.cos(z), 0.001 * x]),
    forces: skewed.positions.map(([x, y, z]) => [Math.sin(z), Math.cos(x), y]),
    fixed: [true, false, [true, false, true], false, false, false],
  },
});

/** The name of a file in each format that can be written, and whether it holds several frames. */
export const WRITTEN = {
  "a.xyz": true,
  "a.vasp": false,
  XDATCAR: true,
  "a.cif": true,
  "a.data": false,
  "a.dump": true,
  "a.xsf": true,
  "a.pdb": true,
  "a.pwi": false,
};
