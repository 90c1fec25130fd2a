// A fill-reducing order by nested dissection, with separators from level sets (George and Liu, 1978, SIAM J. Numer. Anal.),
// or along the lines of a grid.
import type { SparseMatrix } from "./sparse-matrix.ts";

/** Unknowns that are eliminated together, after those of the children. */
export interface Separator {
  readonly own: number[];
  readonly children: number[];
}

const LEAF_SIZE = 16;

/** The separators of a symmetric pattern, each after its children. The last is the root. */
export function dissect({ size, rowStart, columns }: SparseMatrix, places?: SparseMatrix["places"]): Separator[] {
  const separators: Separator[] = [];
  /** A node belongs to the part whose number it has here. */
  const partOf = new Int32Array(size);
  const depth = new Int32Array(size);
  let partCount = 0;

  /** The nodes of `part` that are connected to `start`, by rising depth. They become a new part. */
  function explore(start: number, part: number): number[] {
    const found = [start];
    [partOf[start], depth[start]] = [++partCount, 0];
    for (let k = 0; k < found.length; k++) {
      for (let node = found[k], entry = rowStart[node]; entry < rowStart[node + 1]; entry++) {
        const other = columns[entry];
        if (partOf[other] !== part) continue;
        partOf[other] = partCount;
        depth[other] = depth[node] + 1;
        found.push(other);
      }
    }
    return found;
  }

  /** The smallest level for the balance that it gives, without the nodes that separate nothing. */
  function separatorOf(nodes: number[]): number[] {
    const counts = new Int32Array(depth[nodes.at(-1)!] + 1);
    for (const node of nodes) counts[depth[node]]++;
    if (nodes.length <= LEAF_SIZE || counts.length < 3) return nodes;
    let [best, least] = [1, Infinity];
    for (let level = 1, before = counts[0]; level < counts.length - 1; before += counts[level++]) {
      const cost = counts[level] / (before * (nodes.length - before - counts[level]));
      if (cost < least) [best, least] = [level, cost];
    }
    const leadsOn = (node: number): boolean =>
      columns
        .subarray(rowStart[node], rowStart[node + 1])
        .some((other) => partOf[other] === partOf[node] && depth[other] > best);
    return nodes.filter((node) => depth[node] === best && leadsOn(node));
  }

  /** The nodes just before the median of one direction that touch those after it, if there are nodes on both sides. */
  function cutAcross(nodes: number[], place: Float64Array): number[] | undefined {
    const median = Float64Array.from(nodes, (node) => place[node]).sort()[nodes.length >> 1];
    const before = nodes.filter((node) => place[node] < median);
    const cut = before.filter((node) => {
      for (let entry = rowStart[node]; entry < rowStart[node + 1]; entry++)
        if (place[columns[entry]] >= median && partOf[columns[entry]] === partOf[node]) return true;
      return false;
    });
    return cut.length < before.length ? cut : undefined;
  }

  const smallestCut = (nodes: number[]): number[] | undefined =>
    places
      ?.map((place) => cutAcross(nodes, place))
      .reduce((best, cut) => (!best || (cut && cut.length < best.length) ? cut : best), undefined);

  function split(nodes: number[], part: number, own: number[]): number {
    for (const node of own) partOf[node] = -1;
    const children = [];
    for (const node of nodes) {
      if (partOf[node] !== part) continue;
      let component = explore(node, part);
      const cut = smallestCut(component);
      // A search from the far end of another has many thin levels.
      for (let round = 0; round < 2 && !cut && component.length > LEAF_SIZE; round++)
        component = explore(component.at(-1)!, partCount);
      children.push(split(component, partCount, cut ?? separatorOf(component)));
    }
    return separators.push({ own, children }) - 1;
  }

  // A row that couples to nearly everything, such as a constraint, would leave no levels. It comes last.
  const all = Array.from({ length: size }, (_, node) => node);
  const crowded = 20 * Math.max(5, rowStart[size] / size);
  split(
    all,
    0,
    all.filter((node) => rowStart[node + 1] - rowStart[node] > crowded),
  );
  return separators;
}
