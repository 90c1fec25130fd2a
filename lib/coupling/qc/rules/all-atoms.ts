import { forEachRun, runWithin } from "../../../numerics/mesh/lattice-points.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { forEachSiteOf } from "../mesh/strata.ts";
import { grainOf } from "../problem/lattice.ts";
import { addSamples, rule, type Rule, type Sampler } from "./rule.ts";

export const everySite =
  (mesh: Mesh): Sampler =>
  (visit) =>
    mesh.forEachSite((site) => visit(site, 1));

/**
 * Exact summation: the energy of every atom, each interpolated. Its only error is that of the mesh, but its cost follows the atoms.
 *
 * @example
 * qc.solve(mesh, qc.allAtoms()).relaxationEnergy;
 */
export const allAtoms = (): Rule =>
  rule("all atoms", (mesh, terms) => {
    terms.checkCount(mesh.atomCount);
    addSamples(terms, everySite(mesh), "energy");
  });

/**
 * The energy of `allAtoms` from fewer terms: the atoms whose neighbors all lie in their own element share one sample (Beex,
 * Peerlings and Geers, 2014, J. Mech. Phys. Solids, Section 4). Its cost follows the faces of the elements.
 *
 * @example
 * qc.solve(mesh, qc.exactReduced()).relaxationEnergy;
 */
export const exactReduced = (): Rule =>
  rule("exact reduced", (mesh, terms) => {
    const { bonds, kindCount } = mesh.problem.interactions;
    if (kindCount > 1) terms.refuse("take sites of several kinds");
    terms.checkCount(
      mesh.strata().reduce((sum, { masks, count }) => sum + (masks[0] < 2 ** mesh.size - 1 ? count : 0), 0),
    );
    terms.loadsOn(everySite(mesh));
    for (let node = 0; node < mesh.nodeCount; node++) terms.site(mesh.siteOf(node));
    for (const stratum of mesh.strata()) {
      const [element] = stratum.elements;
      if (stratum.masks[0] < 2 ** mesh.size - 1) {
        forEachSiteOf(mesh, stratum, (site) => terms.site(site));
        continue;
      }
      const [planes, lattice] = [mesh.planesOf(element), mesh.latticeOf(element)];
      const steps = bonds[grainOf(mesh.cornerSites[mesh.size * element])].map(({ coordinates }) => coordinates);
      const reachOf = (p: number): number =>
        steps.reduce(
          (most, [i, j, k]) => Math.max(most, Math.abs(planes[p] * i + planes[p + 1] * j + planes[p + 2] * k)),
          1,
        );
      const [inside, core] = [(): number => 1, reachOf].map((margin) =>
        planes.map((value, p) => (p % 4 === 3 ? value - margin(p - 3) : value)),
      );
      let [shared, count] = [0, 0];
      forEachRun(mesh.coordinatesOf(element), inside, (from, to, j, k) => {
        const [first, last] = runWithin(core, j, k, from, to);
        for (let i = from; i <= to; i++) {
          if (i === first && first <= last)
            [shared, count, i] = [lattice.siteAt(i, j, k), count + last - first + 1, last];
          else terms.site(lattice.siteAt(i, j, k));
        }
      });
      if (count > 0) terms.site(shared, count);
    }
  });
