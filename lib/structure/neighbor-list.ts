import { checkPositive } from "../core/checks.ts";
import { checkOptions } from "../core/options.ts";
import { rowsOf3, type Vector3 } from "../numerics/matrix3.ts";
import { withSubscripts } from "../present/chart/scripts.ts";
import { plot } from "../present/plot.ts";
import type { Chart } from "../present/index.ts";
import { withProgress } from "../present/progress.ts";
import { asResult } from "../present/result.ts";
import { createTable, type Table } from "../present/table.ts";
import { findPairs, placeSites } from "./find-pairs.ts";
import { checkStructure, type Structure } from "./structure.ts";

/** Pairs of atoms, each in both directions, ordered by `i`. */
export interface NeighborList {
  /** The index of the first atom of each pair. */
  readonly i: Int32Array;
  /** The index of the second. */
  readonly j: Int32Array;
  /** In Å. */
  readonly distance: Float64Array;
  /** Whole cell vectors for each pair: the bond is positions[j] + cellShift · cell − positions[i]. */
  readonly cellShift: readonly Vector3[];
  /** A row a pair: `i`, `j`, `distance`, `shift_a`, `shift_b`, `shift_c`. */
  readonly table: Table;
  readonly warnings: string[];
  /** The histogram of distances. */
  plot(): Chart;
}

/**
 * Every pair of atoms nearer than `cutoff` (Å), periodic images included. Any cell works, however small or skewed,
 * and the time is proportional to the number of pairs.
 *
 * @example
 * neighborList(bulk("Cu"), { cutoff: 3 }).i.length; // 12
 */
export function neighborList(structure: Structure, options: { cutoff: number }): NeighborList {
  checkStructure("neighborList", structure);
  checkOptions("neighborList", options, ["cutoff"]);
  const cutoff = checkPositive("neighborList", "cutoff", options.cutoff);
  const { atomCount, data } = structure;
  const pairs = findPairs(data, data.pbc, cutoff);
  const { first, partner, owner, shift } = pairs;
  const at = placeSites(pairs, data);

  const next = new Int32Array(atomCount + 1);
  for (const site of partner) next[owner[site] + 1]++;
  for (let atom = 0; atom < atomCount; atom++) next[atom + 1] += next[atom] + first[atom + 1] - first[atom];
  const count = 2 * partner.length;
  const [i, j, shifts] = [new Int32Array(count), new Int32Array(count), new Int32Array(3 * count)];
  const distance = new Float64Array(count);
  withProgress("Listing neighbors", (progress) => {
    for (let atom = 0; atom < atomCount; atom++) {
      if (atom % 1024 === 0) progress.update(atom / atomCount);
      for (let entry = first[atom]; entry < first[atom + 1]; entry++) {
        const site = partner[entry];
        const forward = next[atom]++;
        const backward = next[owner[site]]++;
        i[forward] = j[backward] = atom;
        j[forward] = i[backward] = owner[site];
        let squared = 0;
        for (let k = 0; k < 3; k++) {
          squared += (at[3 * site + k] - at[3 * atom + k]) ** 2;
          shifts[3 * forward + k] = shift[3 * site + k] - shift[3 * atom + k];
          shifts[3 * backward + k] = -shifts[3 * forward + k];
        }
        distance[forward] = distance[backward] = Math.sqrt(squared);
      }
    }
  });

  let shiftRows: readonly Vector3[] | undefined;
  const list: NeighborList = {
    i,
    j,
    distance,
    get cellShift() {
      return (shiftRows ??= rowsOf3(shifts));
    },
    get table() {
      const [shift_a, shift_b, shift_c] = [0, 1, 2].map((axis) => i.map((_, pair) => shifts[3 * pair + axis]));
      return createTable({ i, j, distance, shift_a, shift_b, shift_c }, { units: { distance: "Å" } });
    },
    warnings: [],
    plot: () => plot(list.table, { x: "distance", title: `Neighbors in ${withSubscripts(structure.formula)}` }),
  };
  return asResult(list, () => ({
    title: `Neighbors within ${cutoff} Å in ${structure.formula}`,
    facts: [{ label: "neighbors an atom", value: count / atomCount }],
    table: list.table,
  }));
}
