import type { Calculator, Plan } from "../model/model.ts";
import { invert3, multiplyRows, scaling3, transpose3 } from "../numerics/matrix3.ts";
import { findPairs, placeSites, type Geometry, type Pairs } from "../structure/find-pairs.ts";
import type { Structure } from "../structure/structure.ts";

/** Atoms nearer than this, in Å, are taken to be one atom listed twice. */
const OVERLAP_DISTANCE = 1e-3;
/** How far past the cutoff a reused pair list reaches, as a fraction of the cutoff. */
const SKIN = 0.15;

/** The pairs within the cutoff, each once. */
export class Bonds {
  count = 0;
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly vector: Float64Array;
  readonly length: Float64Array;
  /** ∂E/∂length, which the potential fills in. */
  readonly slope: Float64Array;

  constructor(capacity: number) {
    this.from = new Int32Array(capacity);
    this.to = new Int32Array(capacity);
    this.vector = new Float64Array(3 * capacity);
    this.length = new Float64Array(capacity);
    this.slope = new Float64Array(capacity);
  }
}

interface PairList {
  pairs: Pairs;
  builtFor: Geometry;
  reach: number;
  sitePositions: Float64Array;
  bonds: Bonds;
}

/** Whether no pair outside the list can have come within the cutoff, by strain of the cell or by motion within it. */
function stillCovers({ builtFor, reach }: PairList, { positions, cell }: Geometry, cutoff: number): boolean {
  const map = cell && builtFor.cell ? multiplyRows(invert3(builtFor.cell), cell) : scaling3(1);
  const metric = multiplyRows(map, transpose3(map));
  // Gershgorin's bound on the least stretch.
  const bounds = [0, 1, 2].map(
    (i) => metric[4 * i] - Math.abs(metric[3 * i + ((i + 1) % 3)]) - Math.abs(metric[3 * i + ((i + 2) % 3)]),
  );
  const margin = (Math.sqrt(Math.min(...bounds)) * reach - cutoff) / 2;
  if (!(margin >= 0)) return false;
  const carried = multiplyRows(builtFor.positions, map);
  for (let k = 0; k < positions.length; k += 3) {
    const moved =
      (positions[k] - carried[k]) ** 2 +
      (positions[k + 1] - carried[k + 1]) ** 2 +
      (positions[k + 2] - carried[k + 2]) ** 2;
    if (!(moved <= margin * margin)) return false;
  }
  return true;
}

function measureBonds({ pairs, sitePositions, bonds }: PairList, geometry: Geometry, cutoff: number): void {
  const { first, partner, owner } = pairs;
  const at = placeSites(pairs, geometry, sitePositions);
  let count = 0;
  for (let atom = 0; atom < first.length - 1; atom++) {
    for (let entry = first[atom]; entry < first[atom + 1]; entry++) {
      const site = partner[entry];
      const x = at[3 * site] - at[3 * atom];
      const y = at[3 * site + 1] - at[3 * atom + 1];
      const z = at[3 * site + 2] - at[3 * atom + 2];
      const squared = x * x + y * y + z * z;
      if (squared >= cutoff * cutoff) continue;
      if (squared < OVERLAP_DISTANCE ** 2) {
        throw new RangeError(
          `Atoms ${atom} and ${owner[site]} overlap. Remove one; an atom on a face of the cell is listed only once.`,
        );
      }
      bonds.from[count] = atom;
      bonds.to[count] = owner[site];
      bonds.vector[3 * count] = x;
      bonds.vector[3 * count + 1] = y;
      bonds.vector[3 * count + 2] = z;
      bonds.length[count++] = Math.sqrt(squared);
    }
  }
  bonds.count = count;
}

function gatherForces(
  { count, from, to, vector, length, slope }: Bonds,
  forces: Float64Array,
  strainDerivative: Float64Array,
): void {
  forces.fill(0);
  strainDerivative.fill(0);
  for (let bond = 0; bond < count; bond++) {
    const tension = slope[bond] / length[bond];
    const x = vector[3 * bond];
    const y = vector[3 * bond + 1];
    const z = vector[3 * bond + 2];
    const i = 3 * from[bond];
    const j = 3 * to[bond];
    if (i !== j) {
      forces[i] += tension * x;
      forces[i + 1] += tension * y;
      forces[i + 2] += tension * z;
      forces[j] -= tension * x;
      forces[j + 1] -= tension * y;
      forces[j + 2] -= tension * z;
    }
    strainDerivative[0] += tension * x * x;
    strainDerivative[1] += tension * y * y;
    strainDerivative[2] += tension * z * z;
    strainDerivative[3] += tension * y * z;
    strainDerivative[4] += tension * x * z;
    strainDerivative[5] += tension * x * y;
  }
}

/** The calculator of any energy that depends only on bond lengths. `energyOf` returns it, and fills in `bonds.slope`. */
export function bondCalculator(
  structure: Structure,
  plan: Plan,
  cutoff: number,
  energyOf: (bonds: Bonds, warnings: Set<string>) => number,
): Calculator {
  const forces = new Float64Array(3 * structure.atomCount);
  const strainDerivative = new Float64Array(6);
  const warnings = new Set<string>();
  let list: PairList | undefined;
  return {
    warnings,
    compute(geometry, need) {
      if (!list || !stillCovers(list, geometry, cutoff)) {
        const reach = list || plan.motion ? cutoff * (1 + SKIN) : cutoff;
        const pairs = findPairs(geometry, structure.pbc, reach);
        const builtFor = { positions: geometry.positions.slice(), cell: geometry.cell?.slice() };
        list = {
          pairs,
          builtFor,
          reach,
          sitePositions: new Float64Array(pairs.shift.length),
          bonds: new Bonds(pairs.partner.length),
        };
      }
      measureBonds(list, geometry, cutoff);
      const energy = energyOf(list.bonds, warnings);
      if (need !== "energy") gatherForces(list.bonds, forces, strainDerivative);
      return { energy, forces, strainDerivative };
    },
  };
}
