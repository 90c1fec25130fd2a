import { addScaled, modulo } from "../../../numerics/arrays.ts";
import { lagrangeWeights } from "../../../numerics/lobatto.ts";

const OFFSETS = [-4, -3, -2, -1, 0, 1, 2, 3, 4, 5];
const WIDTH = OFFSETS.length;
/** In steps of the mesh. Lines that are displaced alike within this share their stencils. */
const SAME = 1e-9;
const STEP = 1e-5;

/** For each node of a line of the grid: the first of the mesh's nodes that it takes, and their weights. */
interface Stencils {
  readonly first: Int32Array;
  readonly weights: Float64Array;
  /** How far it lies from the mesh's node before it to the next, and how far apart Φ puts those. */
  readonly fractions: Float64Array;
  readonly gaps: Float64Array;
}

/** Inverts X + d(X) along one periodic line. */
function stencilsOf(shifts: Float64Array, size: number): Stencils {
  const count = shifts.length;
  const [first, weights] = [new Int32Array(size), new Float64Array(WIDTH * size)];
  const [fractions, gaps] = [new Float64Array(size), new Float64Array(size)];
  const image = (node: number): number => node + shifts[modulo(node, count)];
  for (let k = 0, below = 0; k < size; k++) {
    const target = (k * count) / size;
    while (image(below) > target) below--;
    while (image(below + 1) <= target) below++;
    first[k] = modulo(below + OFFSETS[0], count);
    gaps[k] = image(below + 1) - image(below);
    fractions[k] = (target - image(below)) / gaps[k];
    weights.set(lagrangeWeights(OFFSETS, fractions[k]), WIDTH * k);
  }
  return { first, weights, fractions, gaps };
}

function weightSlopes({ fractions }: Stencils): Float64Array {
  const slopes = new Float64Array(WIDTH * fractions.length);
  fractions.forEach((t, k) => {
    const below = lagrangeWeights(OFFSETS, t - STEP);
    lagrangeWeights(OFFSETS, t + STEP).forEach((above, j) => (slopes[WIDTH * k + j] = (above - below[j]) / (2 * STEP)));
  });
  return slopes;
}

/** Resamples every line along one axis, from `count` nodes to `size`. */
class Pass {
  readonly #lines: Stencils[] = [];
  readonly #count: number;
  readonly #size: number;
  readonly #stride: number;

  constructor(shifts: Float64Array, count: number, size: number, stride: number) {
    [this.#count, this.#size, this.#stride] = [count, size, stride];
    const [own, shared] = [new Float64Array(count), new Float64Array(count).fill(NaN)];
    for (let line = 0; line < shifts.length / count; line++) {
      let isSame = true;
      for (let k = 0, at = this.#start(line, count); k < count; k++, at += stride)
        if (!(Math.abs((own[k] = shifts[at]) - shared[k]) < SAME)) isSame = false;
      if (!isSame) shared.set(own);
      this.#lines.push(isSame ? this.#lines[line - 1] : stencilsOf(own, size));
    }
  }

  apply(source: Float64Array): Float64Array {
    const [count, size, stride] = [this.#count, this.#size, this.#stride];
    const [out, own] = [new Float64Array(this.#lines.length * size), new Float64Array(count + WIDTH)];
    this.#lines.forEach(({ first, weights }, line) => {
      for (let k = 0, at = this.#start(line, count); k < count; k++, at += stride) own[k] = source[at];
      for (let k = 0; k < WIDTH; k++) own[count + k] = own[k];
      for (let k = 0, at = this.#start(line, size); k < size; k++, at += stride) {
        let sum = 0;
        for (let j = 0, from = first[k]; j < WIDTH; j++) sum += weights[WIDTH * k + j] * own[from + j];
        out[at] = sum;
      }
    });
    return out;
  }

  applyTransposed(source: Float64Array): Float64Array {
    const [count, size, stride] = [this.#count, this.#size, this.#stride];
    const [out, own] = [new Float64Array(this.#lines.length * count), new Float64Array(count + WIDTH)];
    this.#lines.forEach(({ first, weights }, line) => {
      own.fill(0);
      for (let k = 0, at = this.#start(line, size); k < size; k++, at += stride) {
        const value = source[at];
        for (let j = 0, to = first[k]; j < WIDTH; j++) own[to + j] += weights[WIDTH * k + j] * value;
      }
      for (let k = WIDTH - 1; k >= 0; k--) own[k] += own[count + k];
      for (let k = 0, at = this.#start(line, count); k < count; k++, at += stride) out[at] = own[k];
    });
    return out;
  }

  /** The derivative of outSlopes · apply(source) by the shift of each node. */
  shiftSlopes(source: Float64Array, outSlopes: Float64Array): Float64Array {
    const [count, size, stride, out] = [this.#count, this.#size, this.#stride, new Float64Array(source.length)];
    let slopes: Float64Array;
    this.#lines.forEach((stencils, line) => {
      if (stencils !== this.#lines[line - 1]) slopes = weightSlopes(stencils);
      const [{ first, fractions, gaps }, start] = [stencils, this.#start(line, count)];
      for (let k = 0, at = this.#start(line, size); k < size; k++, at += stride) {
        let sum = 0;
        for (let j = 0; j < WIDTH; j++)
          sum += slopes[WIDTH * k + j] * source[start + ((first[k] + j) % count) * stride];
        const slope = (-sum * outSlopes[at]) / gaps[k];
        out[start + ((first[k] - OFFSETS[0]) % count) * stride] += (1 - fractions[k]) * slope;
        out[start + ((first[k] - OFFSETS[0] + 1) % count) * stride] += fractions[k] * slope;
      }
    });
    return out;
  }

  #start(line: number, length: number): number {
    return (line - (line % this.#stride)) * length + (line % this.#stride);
  }
}

/**
 * Carries a field from the undeformed mesh to the even grid of the direct solver: f(Φ(X)) = F(X). Any Φ near the identity is the
 * product of three maps along single axes (Catmull and Smith, 1980, Comput. Graph.), so a node takes 30 others, not 1,000.
 */
export class Warp {
  readonly #passes: Pass[] = [];

  /**
   * @param displacements Along each axis, at each node of the mesh and in its steps.
   * @param skipsIdle Whether to leave out the passes that change nothing.
   */
  constructor(
    displacements: readonly Float64Array[],
    meshShape: readonly number[],
    gridShape: readonly number[],
    skipsIdle = true,
  ) {
    meshShape.forEach((count, axis) => {
      if (skipsIdle && count === gridShape[axis] && displacements[axis].every((shift) => Math.abs(shift) < SAME))
        return;
      const stride = meshShape.slice(axis + 1).reduce((product, size) => product * size, 1);
      this.#passes.push(new Pass(this.apply(displacements[axis]), count, gridShape[axis], stride));
    });
  }

  /** The derivative of gridSlopes · apply(onMesh) by each displacement. */
  static displacementSlopes(
    displacements: readonly Float64Array[],
    meshShape: readonly number[],
    gridShape: readonly number[],
    onMesh: Float64Array,
    gridSlopes: Float64Array,
  ): Float64Array[] {
    const passes = new Warp(displacements, meshShape, gridShape, false).#passes;
    const slopes = displacements.map((own) => new Float64Array(own.length));
    // A pass's shifts went through the passes before it, like the field.
    const pullBack = (values: Float64Array, outSlopes: Float64Array, count: number): Float64Array => {
      const stages = [values];
      for (let axis = 0; axis < count - 1; axis++) stages.push(passes[axis].apply(stages[axis]));
      for (let axis = count - 1; axis >= 0; axis--) {
        addScaled(
          slopes[axis],
          1,
          pullBack(displacements[axis], passes[axis].shiftSlopes(stages[axis], outSlopes), axis),
        );
        outSlopes = passes[axis].applyTransposed(outSlopes);
      }
      return outSlopes;
    };
    pullBack(onMesh, gridSlopes, passes.length);
    return slopes;
  }

  apply(onMesh: Float64Array): Float64Array {
    return this.#passes.reduce((values, pass) => pass.apply(values), onMesh);
  }

  applyTransposed(onGrid: Float64Array): Float64Array {
    return this.#passes.reduceRight((values, pass) => pass.applyTransposed(values), onGrid);
  }
}
