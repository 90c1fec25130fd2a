import type { Grid } from "./grid.ts";
import type { Box } from "./lattice.ts";

/** How far a point is inside each side of a box. */
const insets = ([left, right, bottom, top]: Box, x: number, y: number): number[] => [
  x - left,
  right - x,
  y - bottom,
  top - y,
];

/** The patches, where atoms alone carry the energy, and the overlap around them. A patch goes on beyond an edge of the sheet. */
export class Zones {
  readonly patches: Box[];
  /** Each patch with its overlap. */
  readonly outlines: Box[];

  /**
   * @param patches Of indices of the grid's lines.
   * @param overlap In elements.
   */
  constructor({ xs, ys }: Grid, patches: readonly Box[], overlap: number) {
    const boxOf = (patch: Box, margin: number): Box =>
      patch.map((index, side) => {
        const [lines, sign] = [side < 2 ? xs : ys, side % 2 === 0 ? -1 : 1];
        return index === (sign < 0 ? 0 : lines.length - 1) ? sign * Infinity : lines[index + sign * margin];
      }) as unknown as Box;
    this.patches = patches.map((patch) => boxOf(patch, 0));
    this.outlines = patches.map((patch) => boxOf(patch, overlap));
  }

  /** The atoms' share of the energy, s²(3 − 2s), where s goes from 0 at the outline to 1 at the patch. */
  weight(x: number, y: number): number {
    let s = 0;
    this.patches.forEach((patch, k) => {
      const [inner, outer] = [insets(patch, x, y), insets(this.outlines[k], x, y)];
      s = Math.max(s, Math.min(...inner.map((inset, side) => (inset >= 0 ? 1 : outer[side] / (outer[side] - inset)))));
    });
    return s * s * (3 - 2 * s);
  }

  /** How far a point lies within the outline, in Å. */
  depth(x: number, y: number): number {
    return Math.max(...this.outlines.map((box) => Math.min(...insets(box, x, y))));
  }

  /** How far a point lies outside the patches, in Å. */
  distance(x: number, y: number): number {
    return -Math.max(...this.patches.map((box) => Math.min(...insets(box, x, y))));
  }
}
