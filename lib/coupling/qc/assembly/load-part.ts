// Body forces, and outer fields.
import { checkFinite } from "../../../core/checks.ts";
import { multiplyRows, transpose3 } from "../../../numerics/matrix3.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { checkPoint } from "../problem/read-options.ts";
import type { Sampler } from "../rules/rule.ts";
import { Sum, type Blocks } from "./blocks.ts";
import type { Part } from "./part.ts";
import { Points, Stencil } from "./points.ts";

/** In spacings: for the differences that give a field's stiffness. */
const STEP = 1e-5;

/** The nodal forces Σ w ψ f. In the components `floating`, the mean is taken off f. */
export function nodalLoads(mesh: Mesh, sampler: Sampler, load: number, floating: readonly number[]): Float64Array {
  const { options, vacancies, body } = mesh.problem;
  const [forces, atoms, total] = [new Float64Array(3 * mesh.nodeCount), new Float64Array(mesh.nodeCount), [0, 0, 0, 0]];
  sampler((site, weight) => {
    if (vacancies.has(site)) return;
    const force = checkPoint("qc", "what bodyForce gives", options.bodyForce!(body.positionOf(site), load));
    for (const { node, share } of mesh.sharesAt(site)) {
      atoms[node] += weight * share;
      for (let a = 0; a < 3; a++) forces[3 * node + a] += weight * share * force[a];
    }
    for (let a = 0; a < 4; a++) total[a] += weight * (a < 3 ? force[a] : 1);
  });
  for (const a of floating) atoms.forEach((count, node) => (forces[3 * node + a] -= (count * total[a]) / total[3]));
  return forces;
}

export function deadLoadPart(forces: Float64Array): Part {
  return {
    addGradient(u, gradient) {
      const work = new Sum();
      for (let k = 0; k < u.length; k++) {
        gradient[k] -= forces[k];
        work.add(forces[k] * u[k]);
      }
      return -work.value;
    },
    addStiffness() {},
  };
}

export function fieldPart(mesh: Mesh, sampler: Sampler, F: Float64Array, load: number): Part {
  const [{ options, body }, points, transposed] = [mesh.problem, new Points(mesh, false), transpose3(F)];
  const samples: { point: number; weight: number; place: number[] }[] = [];
  sampler((site, weight) => {
    const point = points.at(site);
    if (point >= 0) samples.push({ point, weight, place: [...multiplyRows(body.positionOf(site), transposed)] });
  });
  const displaced = new Float64Array(3 * points.count);
  const fieldAt = (
    { point, place }: (typeof samples)[number],
    axis = -1,
    by = 0,
  ): { energy: number; force: number[] } => {
    const found = options.field!(
      place.map((x, a) => x + displaced[3 * point + a] + (a === axis ? by : 0)),
      load,
    );
    return {
      energy: checkFinite("qc", "the energy that field gives", found?.energy),
      force: checkPoint("qc", "the force that field gives", found.force),
    };
  };
  return {
    addGradient(u, nodal) {
      points.interpolate(u, displaced);
      const [energy, gradient] = [new Sum(), new Float64Array(displaced.length)];
      for (const sample of samples) {
        const found = fieldAt(sample);
        energy.add(sample.weight * found.energy);
        for (let a = 0; a < 3; a++) gradient[3 * sample.point + a] -= sample.weight * found.force[a];
      }
      points.spread(gradient, nodal);
      return energy.value;
    },
    addStiffness(u: Float64Array, blocks: Blocks) {
      points.interpolate(u, displaced);
      const [stencil, block, step] = [new Stencil(), new Float64Array(9), STEP * body.spacing];
      for (const sample of samples) {
        for (let b = 0; b < mesh.problem.components; b++) {
          const [ahead, behind] = [step, -step].map((by) => fieldAt(sample, b, by).force);
          for (let a = 0; a < 3; a++) block[3 * a + b] = (sample.weight * (behind[a] - ahead[a])) / (2 * step);
        }
        stencil.length = 0;
        points.addTo(stencil, sample.point, 1);
        blocks.addOuter(stencil, stencil, block);
      }
    },
  };
}
