import { checkBoolean, checkInteger } from "../core/checks.ts";
import { checkOptions } from "../core/options.ts";
import type { Projections } from "../io/vasp/electron-records.ts";
import { multiplyRows, rowsOf3, type Vector3 } from "../numerics/matrix3.ts";
import { withProgress } from "../present/progress.ts";
import { kMesh } from "../structure/reciprocal/k-mesh.ts";
import { flattenRows } from "../structure/structure-data.ts";
import { pathAlong, samplePath, type PathOptions } from "./band-path.ts";
import { bandsOf, type Bands } from "./bands.ts";
import { fillBands, fillStates, fillUpTo } from "./filling.ts";
import { crystalRotations } from "./full-mesh.ts";
import { checkBandModel, type BandModel } from "./models/band-model.ts";

export interface ComputeBandsOptions extends PathOptions {
  /** The size of a mesh centered on Γ, as for `kMesh`. With `path` too, the result has both, as a hybrid-functional run does. */
  mesh?: number | ArrayLike<number>;
  /** Whether rotations reduce the mesh. Default: true for plane waves, and false for orbitals, whose projections they would mix. */
  symmetry?: boolean;
  /** In place of a path: your own points, in units of the reciprocal vectors. */
  kpoints?: readonly ArrayLike<number>[];
  /** The number of bands. Default: all of a tight-binding model, and twice the filled ones in plane waves. */
  bands?: number;
}

const CALLER = "computeBands";
const [MOST_STATES, MOST_PROJECTIONS] = [2e7, 3e7];
/** Of the mesh that gives a metal's Fermi level to a path, in 1/Å. */
const FERMI_SPACING = 0.12;

/** Hoppings and potentials may break what the atoms' places keep. */
function hasCrystalSymmetry(model: BandModel): boolean {
  const point = [0.137, 0.291, 0.419];
  const { energies } = model.solve(point);
  return crystalRotations(CALLER, model.structure).every((rotation) =>
    model
      .solve(multiplyRows(point, rotation))
      .energies.every((energy, band) => Math.abs(energy - energies[band]) < 1e-5),
  );
}

function solveAt(
  model: BandModel,
  kpoints: readonly Vector3[],
  bandCount: number,
  wantsProjections: boolean,
): { energies: number[][][]; projections?: Projections } {
  checkInteger(CALLER, "the number of k-points times that of bands", kpoints.length * bandCount, 1, MOST_STATES);
  const [{ orbitals = [] }, { atomCount }] = [model, model.structure];
  const width = wantsProjections ? atomCount * orbitals.length : 0;
  const values = new Float64Array(kpoints.length * bandCount * width);
  const energies = withProgress("Bands", (progress) =>
    kpoints.map((point, k) => {
      progress.update(k / kpoints.length);
      const solution = model.solve(point);
      if (solution.energies.length < bandCount)
        throw new RangeError(
          `${CALLER}: the model has only ${solution.energies.length} states at a k-point. Ask for fewer bands than ${bandCount}, or raise its cutoff.`,
        );
      for (let band = 0; band < bandCount && width > 0; band++)
        values.set(solution.projections!(band), (k * bandCount + band) * width);
      return Array.from(solution.energies.subarray(0, bandCount));
    }),
  );
  return {
    energies: [energies],
    projections: width > 0 ? { orbitals, atomCount, componentCount: 1, values } : undefined,
  };
}

/**
 * Solves a model along a path (by default the standard one), on a mesh, or at your own points. The result is of the same
 * kind as that of `readBands`, with wave functions, and with projections for tight binding.
 *
 * @example
 * const silicon = empiricalPseudopotential(bulk("Si", { a: 5.43 }));
 * computeBands(silicon, { path: "L-Γ-X" });
 * densityOfStates(computeBands(silicon, { mesh: 16 }));
 */
export function computeBands(model: BandModel, options: ComputeBandsOptions = {}): Bands {
  checkBandModel(CALLER, model);
  checkOptions(CALLER, options, ["path", "points", "mesh", "symmetry", "kpoints", "bands"]);
  if (options.path !== undefined && options.kpoints !== undefined)
    throw new TypeError(`${CALLER}: give path or kpoints, not both.`);
  const [{ structure, electronCount, orbitals }, warnings] = [model, [] as string[]];
  const bandCount = checkInteger(CALLER, "bands", options.bands ?? model.bandCount, Math.ceil(electronCount / 2));
  const symmetry = checkBoolean(CALLER, "symmetry", options.symmetry ?? !orbitals);
  if (symmetry && orbitals && !hasCrystalSymmetry(model))
    throw new RangeError(`${CALLER}: the model has less symmetry than its structure. Leave symmetry out.`);
  const mesh = options.mesh === undefined ? undefined : kMesh(structure, { size: options.mesh, symmetry });
  const line =
    options.kpoints === undefined && (!mesh || options.path !== undefined)
      ? samplePath(CALLER, structure, options)
      : undefined;
  const extra =
    line?.kpoints ?? rowsOf3(options.kpoints === undefined ? [] : flattenRows(CALLER, "kpoints", options.kpoints));
  const kpoints = [...extra, ...(mesh?.points ?? [])];
  const weights = mesh && [...extra.map(() => 0), ...mesh.weights];
  const fits = kpoints.length * bandCount * structure.atomCount * (orbitals?.length ?? 0) <= MOST_PROJECTIONS;
  if (!fits) warnings.push(`The projections are left out, since they would be more than ${MOST_PROJECTIONS} numbers.`);
  const { energies, projections } = solveAt(model, kpoints, bandCount, fits);

  let [occupations, fermiEnergy]: [number[][][] | undefined, number | undefined] = [
    fillBands(energies, electronCount / 2),
    undefined,
  ];
  if (!occupations && weights) ({ occupations, fermiEnergy } = fillStates(energies, weights, electronCount / 2));
  if (!occupations) {
    const zone = kMesh(structure, { spacing: FERMI_SPACING, symmetry: symmetry || hasCrystalSymmetry(model) });
    ({ fermiEnergy } = fillStates(
      solveAt(model, zone.points, bandCount, false).energies,
      zone.weights,
      electronCount / 2,
    ));
    occupations = fillUpTo(energies, fermiEnergy);
  }
  return bandsOf({
    ...{
      structure,
      spin: "none",
      kpoints,
      weights,
      energies,
      occupations,
      fermiEnergy,
      electronCount,
      projections,
      model,
    },
    cell: structure.cell,
    meshSize: mesh?.size,
    path: line && pathAlong(kpoints, structure.data.cell, line.path.segments),
    warnings: [...(mesh?.warnings ?? []), ...warnings],
  });
}
