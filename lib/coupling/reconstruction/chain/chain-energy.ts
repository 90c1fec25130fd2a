// The reduced energy of a chain. The Coulomb terms are folded once for each geometry, so a step costs only the reference cells.
import { once } from "../../../core/on-demand.ts";
import { addScaled, dot, scaleInPlace } from "../../../numerics/arrays.ts";
import { checkMemory } from "../../../ofdft/memory.ts";
import type { LocalTerm } from "../../../ofdft/terms/term.ts";
import { thomasFermi } from "../../../ofdft/terms/thomas-fermi.ts";
import { blockOf, cellSums, Expansion } from "../expansion.ts";
import type { Interpolation } from "../interpolation.ts";
import { solveCell } from "../solve/cell.ts";
import type { Reduced } from "../system.ts";
import { FoldedEnergy, localEnergy, type ElectronEnergy } from "./folded-energy.ts";

export interface Line {
  readonly spacing: number;
  readonly charges: Float64Array;
  readonly nodes: readonly number[];
  readonly electrons: number;
  readonly terms: readonly LocalTerm[];
  readonly interpolatesEnergy: boolean;
  readonly map: ((undeformed: number) => number) | undefined;
  kernel(distance: number): number;
}

/** The deformed nodes, with the trapezoid weights of each cell. These hold the Jacobian. */
function meshOf({ spacing, nodes, map }: Line, nuclei: Float64Array): { x: Float64Array; weights: Float64Array } {
  const m = nodes.length;
  const x = new Float64Array(nuclei.length * m).map((_, i) => {
    const [cell, offset] = [Math.floor(i / m), nodes[i % m]];
    if (map) return map((cell + 1) * spacing + offset);
    const neighbor = nuclei[offset < 0 ? cell - 1 : cell + 1];
    return nuclei[cell] + (neighbor === undefined ? offset : (Math.abs(offset) * (neighbor - nuclei[cell])) / spacing);
  });
  if (x.some((own, i) => i % m > 0 && own <= x[i - 1]))
    throw new RangeError("reconstruction: the chain is folded over. Its positions, or its map, must rise.");
  return { x, weights: x.map((own, i) => ((i % m < m - 1 ? x[i + 1] : own) - (i % m > 0 ? x[i - 1] : own)) / 2) };
}

/** From the density alone, by the slope of the same smoothed kernel as in the energy. */
function nuclearForces(
  { kernel, charges, spacing }: Line,
  nuclei: Float64Array,
  x: Float64Array,
  electrons: Float64Array,
): { forces: Float64Array; repulsion: number } {
  const h = 1e-7 * spacing;
  const slope = (gap: number): number => (kernel(Math.abs(gap + h)) - kernel(Math.abs(gap - h))) / (2 * h);
  const forces = new Float64Array(3 * nuclei.length);
  let repulsion = 0;
  nuclei.forEach((at, own) => {
    let field = 0;
    for (let i = 0; i < x.length; i++) field += electrons[i] * slope(at - x[i]);
    for (let other = 0; other < nuclei.length; other++) {
      field -= charges[other] * slope(at - nuclei[other]);
      if (other < own) repulsion += charges[own] * charges[other] * kernel(Math.abs(at - nuclei[other]));
    }
    forces[3 * own] = charges[own] * field;
  });
  return { forces, repulsion };
}

export function reducedChain(
  line: Line,
  interpolation: Interpolation,
  nuclei: Float64Array,
  keepsCharge: boolean,
): Reduced {
  const [{ kernel, charges, terms, electrons: total }, { references, shares, slots }, m] = [
    line,
    interpolation,
    line.nodes.length,
  ];
  const size = references.length * m;
  checkMemory(`the Coulomb matrix of ${size} unknowns`, 16 * size * size, "Solve fewer cells");
  const { x, weights } = meshOf(line, nuclei);
  const expansion = new Expansion(interpolation, m, keepsCharge ? undefined : weights);
  const nuclear = x.map((at) => {
    let sum = 0;
    for (let own = 0; own < nuclei.length; own++) sum -= charges[own] * kernel(Math.abs(at - nuclei[own]));
    return sum;
  });

  // Pᵀ g P, and the rows of g P at the reference nodes. With every cell they are the same.
  const isWhole = size === x.length;
  const [atReference, row]: [Float64Array[], Float64Array] = [[], new Float64Array(x.length)];
  const coulomb = isWhole ? atReference : Array.from({ length: size }, () => new Float64Array(size));
  for (let i = 0; i < x.length; i++) {
    for (let j = 0; j < x.length; j++) row[j] = kernel(Math.abs(x[i] - x[j]));
    const [folded, cell, node] = [isWhole ? row.slice() : expansion.gather(row), Math.floor(i / m), i % m];
    if (slots[cell] >= 0) atReference.push(folded);
    for (const { slot, weight } of isWhole ? [] : shares[cell])
      addScaled(
        coulomb[slot * m + node],
        keepsCharge ? weight : (weight * weights[i]) / weights[references[slot] * m + node],
        folded,
      );
  }

  const [ownWeights, ownNuclear] = [expansion.restrict(weights), expansion.restrict(nuclear)];
  const [everywhere, full, fullSlope] = [localEnergy(terms, weights), row, row.slice()];
  const exact: ElectronEnergy = (electrons, slope) => {
    const energy = everywhere(expansion.spread(electrons, full), fullSlope);
    expansion.gather(fullSlope, slope);
    return energy;
  };
  const energy = new FoldedEnergy({
    coulomb,
    total,
    field: expansion.gather(nuclear),
    counts: expansion.gather(x.map(() => 1)),
    local: line.interpolatesEnergy
      ? localEnergy(terms, ownWeights, new Expansion(interpolation, m).gather(weights))
      : exact,
  });
  const ownLocal = localEnergy(terms, ownWeights);
  const mean = total / (nuclei.length * line.spacing);
  const stiffnessAt = (density: number, weight: number): number =>
    4 * density * (thomasFermi.stiffness!(density)(0) + weight * kernel(0) + 2);
  const precondition: Reduced["precondition"] = (vector, roots, slot) => {
    for (let k = 0; k < m; k++) {
      const weight = ownWeights[slot * m + k];
      vector[k] /= stiffnessAt(roots[k] ** 2 / weight + 0.05 * mean, weight);
    }
  };
  const ownBlocks = once(() =>
    references.map((cell) =>
      Array.from(blockOf(x, m, cell), (at) => blockOf(x, m, cell).map((other) => kernel(Math.abs(at - other)))),
    ),
  );

  return {
    stiffness: stiffnessAt(mean, line.spacing / m),
    hasStiffCharges: false,
    guess: () => ownWeights.map((weight) => Math.sqrt(weight * mean)),
    energy: (roots, gradient) => energy.evaluate(roots, gradient),
    normalize: (roots) => scaleInPlace(roots, Math.sqrt(energy.fill(roots))),
    residual(roots, residual) {
      const [scale, { electrons }] = [energy.fill(roots), energy];
      ownLocal(electrons, residual);
      for (let i = 0; i < size; i++) residual[i] += ownNuclear[i] + dot(atReference[i], electrons);
      const mu = dot(residual, electrons) / (scale * dot(roots, roots));
      for (let i = 0; i < size; i++) residual[i] = 2 * roots[i] * (residual[i] - mu);
      return mu;
    },
    precondition,
    embed(roots) {
      energy.fill(roots);
      return references.map((cell, slot) => {
        const [own, inner, cellWeights] = [
          blockOf(energy.electrons, m, slot),
          ownBlocks()[slot],
          blockOf(weights, m, cell),
        ];
        const field = own.map(
          (_, k) => ownNuclear[slot * m + k] + dot(atReference[slot * m + k], energy.electrons) - dot(inner[k], own),
        );
        const parts = { coulomb: inner, field, local: localEnergy(terms, cellWeights), counts: own.map(() => 1) };
        const alone = new FoldedEnergy({ ...parts, total: own.reduce((sum, value) => sum + value) });
        return {
          points: new Float64Array(3 * m).map((_, k) => (k % 3 ? 0 : x[cell * m + k / 3])),
          weights: cellWeights,
          potential: field,
          solve: () =>
            solveCell(alone, blockOf(roots, m, slot).slice(), (vector, at) => precondition(vector, at, slot)),
        };
      });
    },
    state(roots) {
      const value = energy.evaluate(roots, new Float64Array(size));
      const electrons = expansion.spread(energy.electrons);
      const { forces, repulsion } = nuclearForces(line, nuclei, x, electrons);
      const density = electrons.map((count, i) => count / weights[i]);
      return {
        ...{ energy: value + repulsion, repulsion, forces, density, chemicalPotential: energy.chemicalPotential },
        ...{ cellCharges: cellSums(electrons, m), profile: { x, density }, warnings: [] },
      };
    },
    within: (work) => work(),
  };
}
