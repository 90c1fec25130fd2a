import { checkChoice, checkOptions, type Choice } from "../../../core/options.ts";
import { KeyIndex } from "../../../numerics/key-index.ts";
import { forEachRun } from "../../../numerics/mesh/lattice-points.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { facetKey, forEachSiteOf, picked, shapeOf } from "../mesh/strata.ts";
import type { Site } from "../problem/lattice.ts";
import { clip, fastBondVolume, frameAlong, shareWithin } from "./bond-volume.ts";
import { rule, type Rule, type Terms } from "./rule.ts";
import { checkRegion, nodesWithin, type Region } from "./status.ts";

export interface ConsistentOptions {
  /** The elements whose corners and middle lie in this region keep their bonds. Default: the elements at resolved nodes. */
  atomistic?: Region;
  /** `"plain"` puts an element's volume in place of its BondVol, which leaves ghost forces in three dimensions. */
  volumes?: Choice<"bond" | "plain">;
}

type Steps = readonly (readonly number[])[];

/** A set of bonds, each a site and an index in the pattern. */
class BondSet {
  readonly #sites = new KeyIndex();
  readonly #bonds = new KeyIndex();

  /** Whether it is new. */
  add(site: Site, index: number): boolean {
    const { size } = this.#bonds;
    return this.#bonds.add(this.#sites.add(site) * 2 ** 20 + index) === size;
  }
}

function continuumOf(mesh: Mesh, terms: Terms, region: Region | undefined): Uint8Array {
  const isResolved = nodesWithin(mesh, terms, undefined);
  return new Uint8Array(mesh.elementCount).map((_, element) =>
    Number(
      region
        ? ![mesh.centerOf(element), ...mesh.positionsOf(element)].every((place) => region(place))
        : !mesh.cornersOf(element).some((node) => isResolved[node]),
    ),
  );
}

/** Each face of the continuum's boundary, as its element and the corner across from it. */
function boundaryOf(mesh: Mesh, isContinuum: Uint8Array): [number, number][] {
  const faces = new Map<string, [number, number]>();
  isContinuum.forEach((flag, element) => {
    for (let corner = 0; flag && corner < mesh.size; corner++) {
      const key = facetKey(mesh, element, 2 ** mesh.size - 1 - 2 ** corner);
      if (!faces.delete(key)) faces.set(key, [element, corner]);
    }
  });
  return [...faces.values()];
}

/** Whether a face lies under a border too thick for any bond that touches the face to reach an atom that moves. */
function isBuried(mesh: Mesh, element: number, corner: number): boolean {
  const { body, borderCells, interactions, options } = mesh.problem;
  const cells = picked(mesh.positionsOf(element), ~(2 ** corner)).map((place) => body.cellsAt(place));
  return (
    !options.punch &&
    borderCells.some((depth, face) => {
      const [axis, end] = [face >> 1, (face & 1 ? body.high : body.low)[face >> 1]];
      return (
        cells.every((own) => Math.abs(own[axis] - end) < 1e-6) &&
        interactions.bonds[0].every(({ vector }) => Math.abs(body.cellsAt(vector)[axis]) < depth + 1e-6)
      );
    })
  );
}

/** A closed face of an element: its corners, and the planes between which it lies. */
interface Face {
  corners: number[][];
  planes: Float64Array;
}

function faceOf(mesh: Mesh, element: number, corner: number): Face {
  const planes = new Float64Array(4 * mesh.size + 4);
  planes.set(mesh.planesOf(element));
  for (let k = 0; k < 4; k++) planes[4 * mesh.size + k] = -planes[4 * corner + k];
  return { corners: picked(mesh.coordinatesOf(element), ~(2 ** corner)), planes };
}

/** Gives the function that visits the bonds whose inside touches a face. */
function touchingBonds(steps: Steps): (face: Face, visit: (start: number[], index: number) => void) => void {
  const margin = [0, 1, 2].map((axis) => Math.max(...steps.map((step) => Math.abs(step[axis]))));
  const [rises, span] = [new Float64Array(steps.length), new Float64Array(2)];
  return ({ corners, planes }, visit) => {
    const widened = planes.slice();
    for (let p = 0; p < planes.length; p += 4) {
      let reach = 0;
      for (let index = 0; index < steps.length; index++) {
        const step = steps[index];
        rises[index] = planes[p] * step[0] + planes[p + 1] * step[1] + planes[p + 2] * step[2];
        reach = Math.max(reach, rises[index]);
      }
      widened[p + 3] += reach;
    }
    // The rises are now those over the last plane, the face's own. Few bonds cross it or lie in it.
    const own = planes.slice(-4);
    const visitRun = (from: number, to: number, j: number, k: number): void => {
      for (const start = [from, j, k]; start[0] <= to; start[0]++) {
        const height = own[0] * start[0] + own[1] * j + own[2] * k + own[3];
        for (let index = 0; index < steps.length; index++) {
          const meets = height === 0 ? rises[index] === 0 : height * (height + rises[index]) < 0;
          if (meets && clip(planes, start, steps[index], span)) visit(start, index);
        }
      }
    };
    forEachRun(corners, widened, visitRun, margin);
  };
}

/** Visits the sites of the other elements, and the nodes that stand alone. */
function forEachOutside(mesh: Mesh, isContinuum: Uint8Array, visit: (site: Site) => void): void {
  const isInner = new Uint8Array(mesh.nodeCount);
  for (const flag of [1, 0])
    mesh.corners.forEach(
      (node, corner) => isContinuum[Math.floor(corner / mesh.size)] === flag && (isInner[node] = flag),
    );
  isInner.forEach((flag, node) => flag || visit(mesh.siteOf(node)));
  if (isContinuum.some((flag, element) => !flag && mesh.determinants[element] > 1))
    for (const stratum of mesh.strata())
      if (stratum.elements.some((element) => !isContinuum[element])) forEachSiteOf(mesh, stratum, visit);
}

/** For each element and each step: the element's BondVol, or else its volume. */
function bondWeightsOf(mesh: Mesh, isContinuum: Uint8Array, steps: Steps, isExact: boolean): Float64Array {
  const [frames, count] = [isExact ? steps.map(frameAlong) : undefined, steps.length];
  const [weights, firstOfShape] = [new Float64Array(count * mesh.elementCount), new Map<string, number>()];
  for (let element = 0, at = 0; element < mesh.elementCount; element++, at += count) {
    if (!isContinuum[element]) continue;
    if (!frames) {
      weights.fill(mesh.volumeOf(element), at, at + count);
      continue;
    }
    const corners = mesh.coordinatesOf(element).sort((a, b) => a[0] - b[0] || a[1] - b[1] || a[2] - b[2]);
    const shape = shapeOf(corners);
    const first = firstOfShape.get(shape);
    if (first !== undefined) weights.copyWithin(at, first, first + count);
    else {
      firstOfShape.set(shape, at);
      for (let k = 0; k < count; k++) weights[at + k] = fastBondVolume(corners, frames[k]);
    }
  }
  return weights;
}

function addTerms(mesh: Mesh, terms: Terms, { atomistic, volumes }: ConsistentOptions): void {
  terms.needsPairs();
  const { body, dimension } = mesh.problem;
  terms.needsOneKind();
  const [{ lattice }, locator, isContinuum] = [body.grains[0], mesh.locator(), continuumOf(mesh, terms, atomistic)];
  const steps = terms.pattern.map(({ coordinates }) => coordinates.map((x, axis) => (axis < dimension ? x : 0)));
  const weights = bondWeightsOf(mesh, isContinuum, steps, dimension === 3 && volumes === "bond");
  const [taken, forEachTouching] = [new BondSet(), touchingBonds(steps)];
  const outside = new Set<Site>();
  forEachOutside(mesh, isContinuum, (site) => outside.add(site));
  for (const [element, corner] of boundaryOf(mesh, isContinuum)) {
    if (isBuried(mesh, element, corner)) continue;
    const face = faceOf(mesh, element, corner);
    forEachRun(face.corners, face.planes, (from, to, j, k) => {
      for (let i = from; i <= to; i++) outside.add(body.wrap(lattice.siteAt(i, j, k)));
    });
    forEachTouching(face, (start, index) => {
      const site = body.wrap(lattice.siteAt(start[0], start[1], start[2]));
      if (!taken.add(site, index)) return;
      terms.bond(site, index);
      if (terms.pattern[index].offset !== 0)
        locator.forEachAlong(
          0,
          start,
          steps[index],
          (other, own) =>
            isContinuum[other] &&
            (weights[steps.length * other + index] -= shareWithin(mesh.planesOf(other), own, steps[index])),
        );
    });
  }
  const accepts = (element: number): boolean => isContinuum[element] > 0;
  outside.forEach((site) => {
    const at = lattice.coordinatesOf(site);
    const isClear = locator.elementAt(0, at.slice(), accepts) < 0;
    steps.forEach((step, index) => {
      for (const sign of [1, -1]) {
        // A bond that does not touch the boundary lies wholly on one side of it.
        if (
          !isClear &&
          locator.elementAt(
            0,
            at.map((x, axis) => x + (sign * step[axis]) / 2),
            accepts,
          ) >= 0
        )
          continue;
        const start = sign > 0 ? site : body.wrap(site - terms.pattern[index].offset);
        if (taken.add(start, index)) terms.bond(start, index);
      }
    });
  });
  isContinuum.forEach(
    (flag, element) =>
      flag && terms.elementBonds(element, weights.subarray(steps.length * element, steps.length * (element + 1))),
  );
}

/**
 * Consistent coupling (Shapeev, 2012, SIAM J. Sci. Comput. 34, B335): an energy with no ghost forces on any mesh, for pair
 * potentials. A bond that lies wholly within the continuum is averaged along its length, and any other is kept. In a chain with
 * second neighbors this is the quasi-nonlocal method, QNL. Free surfaces cost in proportion to their atoms; faces under a
 * `border` cost nothing, and the energy then lacks their constant surface term.
 *
 * @example
 * qc.solve(mesh, qc.consistent()).relaxationEnergy;
 */
export function consistent(options: ConsistentOptions = {}): Rule {
  checkOptions("qc.consistent", options, ["atomistic", "volumes"]);
  checkRegion("qc.consistent", "atomistic", options.atomistic);
  const volumes = checkChoice("qc.consistent", "volumes", options.volumes ?? "bond", ["bond", "plain"]);
  return rule(volumes === "bond" ? "consistent" : "plain volumes", (mesh, terms) =>
    addTerms(mesh, terms, { ...options, volumes }),
  );
}
