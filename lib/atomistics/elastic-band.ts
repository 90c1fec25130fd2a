import { checkBoolean, checkInteger, checkPositive } from "../core/checks.ts";
import { checkOptions } from "../core/options.ts";
import { checkModel, type Model } from "../model/model.ts";
import { addScaled, dot, maxAbs, maxRowNorm, scaleInPlace } from "../numerics/arrays.ts";
import { minimizeFire } from "../numerics/fire.ts";
import { invert3, multiplyRows } from "../numerics/matrix3.ts";
import type { Chart } from "../present/index.ts";
import { withProgress } from "../present/progress.ts";
import { asResult } from "../present/result.ts";
import { createTable, type Table } from "../present/table.ts";
import { reducingMatrix } from "../structure/reduce-cell.ts";
import { checkStructure, Structure } from "../structure/structure.ts";
import { AtomicEnergy } from "./atomic-energy.ts";
import { bandChart, describeBand } from "./elastic-band-view.ts";

export interface ElasticBandOptions {
  /** The number of images between the two ends, or the images themselves as a first guess. Default 5. */
  images?: number | readonly Structure[];
  /** Whether the highest image climbs to the saddle. Default true. */
  climb?: boolean;
  /** In eV/Å². Default 1. */
  springConstant?: number;
  /** The largest force that may remain, in eV/Å. Default 1e-3, or for DFT 1e-2. */
  forceTolerance?: number;
  /** Default 2000. */
  maxSteps?: number;
}

export interface ElasticBand {
  /** The highest energy less that of the first end, and less that of the last, in eV. */
  readonly barrier: number;
  readonly reverseBarrier: number;
  /** The highest image. */
  readonly saddle: Structure;
  /** The path, with both ends. `viewAtoms` plays it. */
  readonly images: readonly Structure[];
  readonly converged: boolean;
  readonly steps: number;
  readonly maxForce: number;
  /** A row an image: `image`, `distance` along the path, `energy` above the first end, and its `slope` along the path. */
  readonly table: Table;
  readonly warnings: string[];
  plot(): Chart;
}

/** The positions of `target`, each moved by whole periods to lie nearest to its atom in `from`. */
function nearestImages(from: Float64Array, { data: { positions, cell, pbc } }: Structure): Float64Array {
  if (!cell) return positions;
  const reduced = multiplyRows(reducingMatrix(cell, pbc), cell);
  const periods = multiplyRows(
    positions.map((value, k) => value - from[k]),
    invert3(reduced),
  ).map((value, k) => (pbc[k % 3] ? Math.round(value) : 0));
  return multiplyRows(periods, reduced).map((shift, k) => positions[k] - shift);
}

/** The positions of all images, the ends included. */
function firstPath(initial: Structure, final: Structure, images: number | readonly Structure[]): Float64Array[] {
  const given = [...(typeof images === "number" ? [] : images), final];
  const path = [initial.data.positions];
  for (const image of given) {
    if (
      !(image instanceof Structure) ||
      image.atomCount !== initial.atomCount ||
      image.species.some((symbol, atom) => symbol !== initial.species[atom])
    ) {
      throw new RangeError(
        "nudgedElasticBand: the final structure and the images must have the same atoms as the initial one, in the same order.",
      );
    }
    if (
      initial.pbc.includes(true) &&
      !image.data.cell?.every((value, k) => Math.abs(value - initial.data.cell![k]) < 1e-6)
    ) {
      throw new RangeError("nudgedElasticBand: all structures must have the same cell.");
    }
    path.push(nearestImages(path.at(-1)!, image));
    if (maxAbs(path.at(-1)!.map((value, k) => value - path.at(-2)![k])) < 1e-6)
      throw new RangeError("nudgedElasticBand: two neighboring structures are the same.");
  }
  if (typeof images !== "number") return path;
  const [start, end] = path;
  return Array.from({ length: images + 2 }, (_, image) =>
    start.map((value, k) => value + ((end[k] - value) * image) / (images + 1)),
  );
}

/**
 * The path of least energy between two relaxed structures, and its saddle, by the climbing-image nudged elastic band
 * (Henkelman, Uberuaga and Jónsson, 2000, J. Chem. Phys. 113, 9901), with the upwind tangent of Henkelman and Jónsson.
 * Atoms are matched by their order, and take the shortest way through periodic boundaries.
 *
 * @example
 * const model = builtinPotential("ercolessi-adams");
 * const crystal = bulk("Al", { cubic: true }).repeat(2);
 * const before = crystal.remove([0]);
 * const after = before.with({ positions: before.positions.with(0, crystal.positions[0]) });
 * nudgedElasticBand(relax(before, model).structure, relax(after, model).structure, model).barrier;
 */
export function nudgedElasticBand(
  initial: Structure,
  final: Structure,
  model: Model,
  options: ElasticBandOptions = {},
): ElasticBand {
  const caller = "nudgedElasticBand";
  checkStructure(caller, initial);
  checkModel(caller, model);
  checkOptions(caller, options, ["images", "climb", "springConstant", "forceTolerance", "maxSteps"]);
  const guess = firstPath(
    initial,
    final,
    Array.isArray(options.images) ? options.images : checkInteger(caller, "images", options.images ?? 5, 1, 1000),
  );
  if (guess.length < 3) throw new RangeError(`${caller}: images must hold at least one structure.`);
  const climbs = checkBoolean(caller, "climb", options.climb ?? true);
  const spring = checkPositive(caller, "springConstant", options.springConstant ?? 1);
  const maxSteps = checkInteger(caller, "maxSteps", options.maxSteps ?? 2000, 0);
  const calculators = guess.map(() => model.prepare(initial, { motion: true }));
  const tolerance = checkPositive(
    caller,
    "forceTolerance",
    options.forceTolerance ?? (calculators[0].resolution ? 1e-2 : 1e-3),
  );

  const [width, last] = [3 * initial.atomCount, guess.length - 1];
  const x = new Float64Array(width * (last - 1));
  const path = guess.map((positions, image) =>
    image % last === 0
      ? positions
      : (x.set(positions, width * (image - 1)), x.subarray(width * (image - 1), width * image)),
  );
  const models = calculators.map((calculator) => new AtomicEnergy(initial, calculator, "fixed"));
  const energies = path.map((positions, image) => models[image].evaluate(positions, new Float64Array(width)));
  const slopes = path.map(() => 0);
  const stepTo = (image: number): Float64Array => path[image].map((value, k) => value - path[image - 1][k]);
  const fixed = initial.data.columns.get("fixed")?.values;
  let climber = -1;

  function evaluate(_: Float64Array, gradient: Float64Array): number {
    const gradientOf = (image: number): Float64Array => gradient.subarray(width * (image - 1), width * image);
    for (let image = 1; image < last; image++) energies[image] = models[image].evaluate(path[image], gradientOf(image));
    if (climber >= 0) climber = energies.indexOf(Math.max(...energies));
    for (let image = 1; image < last; image++) {
      const [behind, ahead] = [stepTo(image), stepTo(image + 1)];
      const [before, after] = [energies[image - 1] - energies[image], energies[image + 1] - energies[image]];
      const [small, large] = [Math.abs(before), Math.abs(after)].sort((a, b) => a - b).map((size) => size + 1e-12);
      const weights = before * after < 0 ? [0, 1] : [small, large];
      if (after < before) weights.reverse();
      const tangent = behind.map((value, k) => (fixed?.[k] ? 0 : weights[0] * value + weights[1] * ahead[k]));
      scaleInPlace(tangent, 1 / Math.sqrt(dot(tangent, tangent)));
      slopes[image] = dot(gradientOf(image), tangent);
      const stretch = Math.sqrt(dot(ahead, ahead)) - Math.sqrt(dot(behind, behind));
      addScaled(gradientOf(image), image === climber ? -2 * slopes[image] : -slopes[image] - spring * stretch, tangent);
    }
    return Math.max(...energies);
  }

  function resultAt(steps: number, maxForce: number): ElasticBand {
    const top = energies.indexOf(Math.max(...energies));
    const images = path.map((positions) => initial.with({ positions }));
    let distance = 0;
    const rows = energies.map((energy, image) => ({
      image,
      distance: (distance += image && Math.sqrt(dot(stepTo(image), stepTo(image)))),
      energy: energy - energies[0],
      slope: slopes[image],
    }));
    const warnings = [...new Set(calculators.flatMap((calculator) => [...calculator.warnings]))];
    if (!(maxForce <= tolerance))
      warnings.push(
        `Not converged: a force of ${maxForce.toPrecision(2)} eV/Å remained after ${steps} steps. Raise maxSteps, or give these images as the guess.`,
      );
    if (Math.max(models[0].maxForce, models[last].maxForce) > Math.max(0.02, tolerance))
      warnings.push("An end is not relaxed, so the barrier is not measured from a minimum. Relax both first.");
    if (top % last === 0) warnings.push("The highest image is an end: no barrier was found. Try more images.");
    const table = createTable(rows, { units: { distance: "Å", energy: "eV", slope: "eV/Å" } });
    const band: ElasticBand = {
      barrier: energies[top] - energies[0],
      reverseBarrier: energies[top] - energies[last],
      saddle: images[top],
      images,
      converged: maxForce <= tolerance,
      steps,
      maxForce,
      table,
      warnings,
      plot: () => bandChart(band),
    };
    return asResult(band, () => describeBand(band, model));
  }

  return withProgress("Nudged elastic band", (progress) => {
    let [steps, force, worst] = [0, NaN, tolerance];
    progress.keep(() => resultAt(steps, force));
    // The highest image starts to climb once the band is near its place.
    for (const goal of climbs ? [Math.max(0.1, tolerance), tolerance] : [tolerance]) {
      const earlier = steps;
      minimizeFire({ evaluate }, x, {
        maxSteps: maxSteps - earlier,
        maxChange: 0.1,
        initialScale: 0.05,
        isConverged(iterate) {
          [steps, force] = [earlier + iterate.steps, maxRowNorm(iterate.gradient)];
          worst = Math.max(worst, force);
          progress.update(Math.log(worst / force) / Math.log(worst / tolerance), `step ${steps}`);
          return force <= goal;
        },
      });
      climber = 0;
    }
    return resultAt(steps, force);
  });
}
