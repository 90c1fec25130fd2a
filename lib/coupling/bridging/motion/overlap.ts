// The atoms that share their place with elements: the split of their motion, and the multipliers that tie them to the nodes.
import { addScaled, maxRowNorm, scaleInPlace } from "../../../numerics/arrays.ts";
import { interpolate, spread, type Shapes } from "../model/grid.ts";
import type { Layout } from "../model/layout.ts";
import { amend, CORRECTOR_SUM, type Gear } from "./gear.ts";
import { Projector, timesEach } from "./projector.ts";

export interface Coupling {
  /** The size of the meso mesh in Å. Without it, P = I: the conventional method. */
  readonly mesoSize?: number;
  readonly isConsistent: boolean;
  /** ξ over the weighted mass, in 1/fs. */
  readonly damping: number;
  /** Whether P is orthogonal in the weighted masses, not in the atoms' own. */
  readonly isSplitWeighted: boolean;
  /** In fs. */
  readonly gapTime: number;
}

export class Overlap {
  /** P, and Pc of a field that is on the meso mesh. */
  readonly meso: Projector | undefined;
  readonly coarse: Projector;
  /** On the meso mesh, with the weighted masses: it turns weighted forces into accelerations. */
  readonly #inertia: Projector | undefined;
  /** Of the elements, at the atoms. */
  readonly #shapes: Shapes;
  readonly #layout: Layout;
  readonly #coupling: Coupling;
  readonly #masses: Float64Array;
  /** For each axis, the solver behind the whole A⁻¹; or one over the row sums of A. */
  readonly #inverse: Projector[] | Float64Array;
  readonly #scratch: Float64Array[];
  readonly #nodal: Float64Array;

  constructor(layout: Layout, coupling: Coupling) {
    const { grid, overlapCount, atomCount, nodeCount } = layout;
    const points = layout.points.subarray(0, 3 * overlapCount);
    const mobility = layout.mobility.subarray(3 * atomCount);
    const [shapes, masses] = [grid.shapesAt(points), layout.masses.subarray(0, overlapCount)];
    [this.#layout, this.#coupling, this.#shapes, this.#masses] = [layout, coupling, shapes, masses];
    this.coarse = new Projector(shapes, masses);
    if (coupling.mesoSize) {
      const mesoShapes = grid.subdivided(coupling.mesoSize).shapesAt(points);
      this.#inertia = new Projector(mesoShapes, masses);
      this.meso = coupling.isSplitWeighted
        ? this.#inertia
        : new Projector(
            mesoShapes,
            masses.map((mass, atom) => mass / layout.weights[atom]),
          );
    }
    this.#scratch = [0, 0, 0].map(() => new Float64Array(points.length));
    this.#nodal = new Float64Array(3 * nodeCount);
    if (coupling.isConsistent) {
      this.#inverse = [0, 1, 2]
        .slice(0, layout.axes)
        .map((axis) => new Projector(shapes, masses, (node) => 1 / mobility[3 * node + axis]));
      return;
    }
    const sums = new Float64Array(points.length).fill(1);
    spread(shapes, sums, this.#nodal);
    interpolate(
      shapes,
      this.#nodal.map((count, k) => count * mobility[k]),
      sums,
    );
    this.#inverse = sums.map((sum, k) => 1 / (sum + 1 / masses[Math.floor(k / 3)]));
  }

  /** out = (I − P) · field. */
  finePart(field: Float64Array, out: Float64Array): void {
    const size = 3 * this.#masses.length;
    if (!this.meso) return void out.fill(0, 0, size);
    this.meso.project(field, out, this.#layout.axes);
    for (let k = 0; k < size; k++) out[k] = field[k] - out[k];
  }

  /**
   * Writes N (NᵀMN)⁻¹ Nᵀ f_weighted + (I − P)(f/m − drag) − (ξ/M)(P − Pc) v, with the N of the meso mesh. So the mechanical
   * motion feels the weighted forces, and the fine motion the plain ones.
   *
   * @param accelerations Comes with the drag of the thermostats on the fine velocities.
   */
  accelerate(
    weighted: Float64Array,
    plain: Float64Array,
    velocities: Float64Array,
    fine: Float64Array,
    accelerations: Float64Array,
  ): void {
    const { weights, mobility, axes } = this.#layout;
    const [masses, { damping }, [own, part]] = [this.#masses, this.#coupling, this.#scratch];
    if (this.#inertia) {
      for (let atom = 0, k = 0; atom < masses.length; atom++)
        for (const end = k + 3; k < end; k++) own[k] = weights[atom] * mobility[k] * plain[k] - accelerations[k];
      this.finePart(own, accelerations);
      this.#inertia.respond(weighted, part, 0, axes);
      addScaled(accelerations.subarray(0, part.length), 1, part);
    } else for (let k = 0; k < part.length; k++) accelerations[k] = mobility[k] * weighted[k];
    if (damping === 0) return;
    for (let k = 0; k < own.length; k++) own[k] = velocities[k] - fine[k];
    this.coarse.project(own, part, axes);
    for (let k = 0; k < part.length; k++) accelerations[k] -= damping * (own[k] - part[k]);
  }

  /**
   * Applies the impulses Δt λ = Pᵀ A⁻¹ r/Σe, with A = N M_I⁻¹ Nᵀ + M⁻¹, where r is the gap N u̇ − P ḋ that the next step
   * would predict, plus the gap in displacement over `gapTime`. Their forces on the nodes are added to `forces`.
   */
  constrain(gear: Gear, timestep: number, forces: Float64Array): void {
    const { mobility, atomCount, axes } = this.#layout;
    const [[gap, impulses, part], nodal, masses] = [this.#scratch, this.#nodal, this.#masses];
    const [velocity, firstNode] = [mobility.length, 3 * atomCount];
    const [y0, y1, y2, y3, y4] = gear;
    const closing = 1 / this.#coupling.gapTime;
    const foresee = (start: number, out: Float64Array): Float64Array => {
      for (let k = 0, at = velocity + start; k < out.length; k++, at++)
        out[k] = y0[at] + y1[at] + y2[at] + y3[at] + y4[at] + closing * y0[start + k];
      return out;
    };
    foresee(0, part);
    this.meso?.project(part, part, axes);
    interpolate(this.#shapes, foresee(firstNode, nodal), gap);
    addScaled(gap, -1, part);
    scaleInPlace(gap, 1 / CORRECTOR_SUM);

    const inverse = this.#inverse;
    if (Array.isArray(inverse)) {
      // By Woodbury's identity, A⁻¹ = M − M N (M_I + NᵀMN)⁻¹ NᵀM. That is already in the range of Pᵀ.
      timesEach(masses, gap, impulses);
      inverse.forEach((solver, axis) => (solver.respond(impulses, part, axis, axis + 1), addScaled(gap, -1, part)));
    } else {
      for (let k = 0; k < gap.length; k++) impulses[k] = inverse[k] * gap[k];
      if (this.#inertia) this.#inertia.respond(impulses, gap, 0, axes);
      else for (let k = 0; k < gap.length; k++) gap[k] = mobility[k] * impulses[k];
    }
    amend(gear, velocity, gap);
    spread(this.#shapes, timesEach(masses, gap, impulses), nodal.fill(0));
    for (let k = 0; k < nodal.length; k++) {
      forces[firstNode + k] -= nodal[k] / timestep;
      nodal[k] *= -mobility[firstNode + k];
    }
    amend(gear, velocity + firstNode, nodal);
  }

  /** The largest distance between N u and P d at an atom, in Å. */
  largestGap(displacements: Float64Array): number {
    const [elements, fine] = this.#scratch;
    interpolate(this.#shapes, displacements.subarray(3 * this.#layout.atomCount), elements);
    this.finePart(displacements, fine);
    return maxRowNorm(elements.map((value, k) => value - displacements[k] + fine[k]));
  }
}
