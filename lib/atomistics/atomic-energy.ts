import { GPA_PER_EV_PER_A3 } from "../core/constants.ts";
import type { Calculator } from "../model/model.ts";
import { dot, maxAbs, maxRowNorm } from "../numerics/arrays.ts";
import type { Energy } from "../numerics/energy.ts";
import {
  deformationOfEngineeringStrain,
  determinant3,
  invert3,
  matrixOfVoigtStress,
  multiplyRows,
  scaling3,
  VOIGT_PAIRS,
} from "../numerics/matrix3.ts";
import type { Geometry } from "../structure/find-pairs.ts";
import { periodicProjection } from "../structure/periodic-projection.ts";
import type { Structure } from "../structure/structure.ts";

/** What the cell may do: nothing, or any strain along its periods. */
export type CellFreedom = "fixed" | "free";

/** What acts on a free cell. */
export interface CellLoad {
  /** The true stress to reach, in GPa, in Voigt order. */
  readonly stress: readonly number[];
  /** Whether each component of the stretch stays as it is. */
  readonly isHeld: readonly boolean[];
}

const NO_LOAD: CellLoad = { stress: [0, 0, 0, 0, 0, 0], isHeld: [false, false, false, false, false, false] };

/**
 * A structure under a model, as an `Energy`. The unknowns are the positions before any strain and then, if the cell is
 * free, six strains times a length, chosen so that they are about as stiff as a position.
 */
export class AtomicEnergy implements Energy {
  /** The largest force (eV/Å) and stress (GPa) that were free to relax, at the latest evaluation. */
  maxForce = NaN;
  maxStress = 0;
  /** The model's own energy, without the work of the load. */
  potentialEnergy = NaN;
  precondition?: (vector: Float64Array) => void;
  readonly #structure: Structure;
  readonly #calculator: Calculator;
  readonly #freedom: CellFreedom;
  readonly #fixed: readonly boolean[] | undefined;
  readonly #projection: Float64Array;
  readonly #load: CellLoad;
  /** The pressure in eV/Å³, and the rest of the load as a constant stress on the initial cell, times its volume. */
  readonly #pressure: number;
  #traction: Float64Array = new Float64Array(9);
  readonly #strainLength: number;
  readonly #coordinateCount: number;

  constructor(structure: Structure, calculator: Calculator, freedom: CellFreedom, load: CellLoad = NO_LOAD) {
    this.#load = load;
    this.#pressure = structure.pbc.includes(false)
      ? 0
      : -(load.stress[0] + load.stress[1] + load.stress[2]) / (3 * GPA_PER_EV_PER_A3);
    this.#structure = structure;
    this.#calculator = calculator;
    this.#freedom = freedom;
    this.#fixed = structure.data.columns.get("fixed")?.values as readonly boolean[] | undefined;
    this.#projection = periodicProjection(structure.data.cell, structure.pbc);
    const applied = matrixOfVoigtStress(load.stress);
    const isPressure = applied.every((value, k) => value === (k % 4 === 0 ? applied[0] : 0));
    if (!isPressure && this.#project(applied).some((value, k) => Math.abs(value - applied[k]) > 1e-9)) {
      throw new RangeError("relax: stress has a component along a direction that is not periodic. Make that zero.");
    }
    this.#strainLength = 2 * Math.sqrt(structure.atomCount);
    this.#coordinateCount = 3 * structure.atomCount;
  }

  /**
   * A true stress other than a pressure has no potential. This sets the one that does the same at `x`, and says whether
   * that differs from the last. Minimizing and aiming in turn converges to the true stress.
   */
  aimAt(x: Float64Array): boolean {
    if (this.#freedom === "fixed") return false;
    const stretch = this.#stretchAt(x);
    const volume = this.#structure.volume * determinant3(stretch);
    const deviator = matrixOfVoigtStress(this.#load.stress).map(
      (value, k) => value / GPA_PER_EV_PER_A3 + (k % 4 === 0 ? this.#pressure : 0),
    );
    const before = this.#traction;
    this.#traction = multiplyRows(invert3(stretch), deviator).map((value) => volume * value);
    return this.#traction.some((value, k) => Math.abs(value - before[k]) > 1e-13 * volume);
  }

  /** The unknowns of the structure as given. */
  initialPoint(): Float64Array {
    const x = new Float64Array(this.#coordinateCount + (this.#freedom === "fixed" ? 0 : 6));
    x.set(this.#structure.data.positions);
    return x;
  }

  geometryAt(x: Float64Array): Geometry {
    return this.#freedom === "fixed"
      ? { positions: x, cell: this.#structure.data.cell }
      : this.#deformed(x, this.#stretchAt(x));
  }

  get revision(): number | undefined {
    return this.#calculator.revision;
  }

  evaluate(x: Float64Array, gradient: Float64Array): number {
    const stretch = this.#freedom === "fixed" ? undefined : this.#stretchAt(x);
    if (stretch && !(determinant3(stretch) > 0.01)) return Infinity;
    const geometry = stretch ? this.#deformed(x, stretch) : this.geometryAt(x);
    const { energy, forces, strainDerivative } = this.#calculator.compute(geometry, stretch ? "stress" : "forces");

    this.potentialEnergy = energy;
    const atomGradient = gradient.subarray(0, this.#coordinateCount);
    if (stretch) multiplyRows(forces, stretch, atomGradient);
    else atomGradient.set(forces);
    for (let k = 0; k < atomGradient.length; k++) atomGradient[k] = this.#fixed?.[k] ? 0 : -atomGradient[k];
    this.maxForce = maxRowNorm(atomGradient);
    if (!stretch) return energy;

    const virial = matrixOfVoigtStress(strainDerivative);
    const volume = Math.abs(determinant3(geometry.cell!));
    for (const diagonal of [0, 4, 8]) virial[diagonal] += this.#pressure * volume;
    // A change dS of the stretch S strains the present cell by S⁻¹ dS.
    const byStretch = this.#project(
      multiplyRows(invert3(stretch), virial).map((value, k) => value - this.#traction[k]),
    );
    const strainGradient = gradient.subarray(this.#coordinateCount);
    VOIGT_PAIRS.forEach(([a, b], k) => {
      strainGradient[k] = this.#load.isHeld[k]
        ? 0
        : (byStretch[3 * a + b] + byStretch[3 * b + a]) / (2 * this.#strainLength);
    });
    this.maxStress =
      (GPA_PER_EV_PER_A3 * this.#strainLength * maxAbs(strainGradient) * Math.cbrt(determinant3(stretch))) / volume;
    return energy + this.#pressure * volume - dot(this.#traction, stretch);
  }

  #project(matrix: Float64Array): Float64Array {
    return multiplyRows(multiplyRows(this.#projection, matrix), this.#projection);
  }

  /** The symmetric stretch that the unknowns describe. */
  #stretchAt(x: Float64Array): Float64Array {
    const identity = scaling3(1);
    const wanted = deformationOfEngineeringStrain(
      x.slice(this.#coordinateCount).map((value) => value / this.#strainLength),
    );
    return this.#project(wanted.map((value, k) => value - identity[k])).map((value, k) => value + identity[k]);
  }

  #deformed(x: Float64Array, map: Float64Array): Geometry {
    return {
      positions: multiplyRows(x.subarray(0, this.#coordinateCount), map),
      cell: multiplyRows(this.#structure.data.cell!, map),
    };
  }
}
