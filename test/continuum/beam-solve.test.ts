import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { BeamSystem } from "../../dist/lib/continuum/beam/beam-system.js";
import { discMean } from "../../dist/lib/continuum/beam/wall.js";
import { gaussRule } from "../../dist/lib/numerics/gauss.js";
import { multiplyRows, rotation3 } from "../../dist/lib/numerics/matrix3.js";
import { Random } from "../../dist/lib/numerics/random.js";
import { multiply } from "../../dist/lib/numerics/sparse/sparse-matrix.js";
import { beam, createStructure, evaluate, shell, vec } from "../support/library.ts";
import { differencedForce, expectNear } from "../support/physics.ts";

const section = { GA1: 290, GA2: 200, EA: 580, EI1: 47000, EI2: 30000, GJ: 56000 };
const round = { GA: 290, EA: 580, EI: 47000, GJ: 56000 };
const supports = [beam.clamp("start")];
const L = 300;
const rodOf = (elements) => beam.rod({ length: L, elements });

describe("the element", () => {
  const coupled =
    "100 (gamma1^2 + gamma2^2) + 300 gamma3^2 (1 - gamma3) + k (omega1^2 + 2 omega2^2 + omega3^2) + 900 gamma3 omega3";
  const shape = { radius: 5, innerRadius: 2, atomsPerLength: 50 };
  const wall = beam.wall({ point: [0, 0, 55], normal: [0.1, 0.3, -1], epsilon: 50, sigma: 9 });

  test.each([
    ["large turns", section, 4, []],
    ["small turns, which take the series", section, 0.2, []],
    ["an energy of the user's", { energy: coupled, parameters: { k: 2e4 } }, 4, []],
    ["a moment", section, 4, [beam.pointMoment(20, [100, 200, 300])]],
  ])("forces and tangent meet finite differences: %s", (_, law, size, moments) => {
    const rod = beam.curvedRod((t) => [size * 5 * t * t, 5 * t, 40 * t], { elements: 3 });
    const loads = [...moments, beam.lineForce((arc) => [1, 2, arc / 10])];
    const system = new BeamSystem("test", rod, beam.section({ ...law, ...shape }), {
      supports,
      loads,
      contacts: [wall],
    });
    const random = new Random(3);
    const [u, way] = [size, 1].map((scale) => system.restAt(0).map(() => scale * (random.uniform() - 0.5)));
    const at = (step, direction = way) => {
      const gradient = u.slice();
      return {
        energy: system.evaluate(
          u.map((value, k) => value + step * direction[k]),
          1,
          gradient,
        ),
        gradient,
      };
    };
    const [ahead, behind] = [at(1e-5), at(-1e-5)];
    expectNear(
      [...multiply(system.tangent(u, 1), way)],
      [...ahead.gradient.map((value, k) => (value - behind.gradient[k]) / 2e-5)],
      1e-6,
    );
    expect(system.isConservative).toBe(moments.length === 0);
    const still = way.with(-1, 0);
    if (system.isConservative)
      expectNear(vec.dot(at(0).gradient, still), (at(1e-5, still).energy - at(-1e-5, still).energy) / 2e-5, 1e-6);
  });

  test("a rigid rotation of the whole problem rotates the solution, and a clamp turns a beam without strain", () => {
    const line = (t) => [40 * t * t, 10 * Math.sin(3 * t), 100 * t];
    const solve = (turn) =>
      beam.solve(
        beam.curvedRod((t) => turn(line(t)), { elements: 6, axis1: turn([1, 0, 0]) }),
        section,
        {
          supports,
          loads: [beam.pointForce("end", turn([3, -5, 1])), beam.pointMoment("end", turn([100, 0, 200]))],
          steps: 3,
        },
      ).final;
    const plain = solve((vector) => vector);
    const part = fc.double({ min: 0.1, max: 1, noNaN: true });
    fc.assert(
      fc.property(fc.tuple(part, part, part), fc.integer({ min: -400, max: 400 }), (axis, angle) => {
        const turn = (vector) => [...multiplyRows(vector, rotation3(vec.normalize(axis), (angle * Math.PI) / 180))];
        const turned = solve(turn);
        expectNear(turned.positions, plain.positions.map(turn), 1e-5);
        expectNear(turned.strainEnergy, plain.strainEnergy, 1e-5);
        const rod = beam.curvedRod(line, { elements: 6 });
        const { final } = beam.solve(rod, section, {
          supports: [beam.clamp("start", { rotation: { axis, angle } })],
          steps: 20,
        });
        expectNear(final.positions, rod.positions.map(turn), 1e-5);
        expect(final.strainEnergy).toBeLessThan(1e-10);
      }),
      { seed: 1, numRuns: 4 },
    );
  });
});

describe("known solutions", () => {
  test("a cantilever deflects by PL³/3EI + PL/GA, and under a line force by qL⁴/8EI + qL²/2GA", () => {
    const tip = (load) => beam.solve(rodOf(100), section, { supports, loads: [load], steps: 1 }).final;
    const [P, q] = [1e-5, 1e-7];
    const pushed = tip(beam.pointForce("end", [P, P, 0]));
    const expected = [L ** 3 / 3 / 30000 + L / 290, L ** 3 / 3 / 47000 + L / 200];
    expectNear(
      expected.map((own, k) => pushed.at("end").displacement[k] / (P * own)),
      [1, 1],
      5e-5,
    );
    expectNear([pushed.forces.start.force, pushed.forces.start.moment], [-P, -P, 0, P * L, -P * L, 0], 1e-7);
    expectNear(
      tip(beam.lineForce([q, 0, 0])).at(L).position[0] / (q * (L ** 4 / 8 / 30000 + L ** 2 / 2 / 290)),
      1,
      1e-4,
    );
  });

  test.each([1, 2])("an end moment of %i × 2πEI/L rolls it into circles", (turns) => {
    const loads = [beam.pointMoment("end", [(2 * turns * Math.PI * 47000) / L, 0, 0])];
    const run = beam.solve(rodOf(40), section, { supports, loads, steps: 8 * turns });
    expect([run.converged, run.warnings]).toEqual([true, []]);
    expectNear(run.final.at("end").position, [0, 0, 0], 1e-5);
    expectNear(run.final.at("end").frame, [1, 0, 0, 0, 1, 0, 0, 0, 1], 1e-7);
    expectNear(run.states[4].at("end").position, [0, (-2 * L) / Math.PI, 0], 0.06);
  });

  // Simo and Vu-Quoc (1986), with eight elements, and in their order of the axes.
  test("the 45° bend of Bathe and Bolourchi", () => {
    const arc = (t) => [100 - 100 * Math.cos((t * Math.PI) / 4), 100 * Math.sin((t * Math.PI) / 4), 0];
    const steel = { GA: 5e6, EA: 1e7, EI: 1e7 / 12, GJ: 1e7 / 12 };
    const loads = [beam.pointForce("end", [0, 0, 1])];
    const run = beam.solve(beam.curvedRod(arc, { elements: 8 }), steel, { supports, loads, steps: [0, 300, 450, 600] });
    const tips = run.states.slice(1).map((state) => state.at("end").position);
    expectNear(tips, [22.33, 58.84, 40.08, 18.62, 52.32, 48.39, 15.79, 47.23, 53.37], 0.1);
  });

  test("a wrench along the axis of a helix gives a uniform strain, to second order in the elements", () => {
    // Kirchhoff's helix: N = λΩ and M′ = 0 need (Γ + E3) × N + Ω × M = 0, which with Ω = (κ, 0, τ) gives λ.
    const [{ GA, EA, EI, GJ }, kappa, tau] = [round, 0.01, 0.005];
    const [a, b, c] = [kappa * tau * (1 / EA - 1 / GA), kappa, kappa * tau * (EI - GJ)];
    const lambda = (-b + Math.sqrt(b * b - 4 * a * c)) / (2 * a);
    const [tangent, omega] = [
      [(lambda * kappa) / GA, 0, 1 + (lambda * tau) / EA],
      [kappa, 0, tau],
    ];
    const [axis, rate] = [vec.normalize(omega), vec.norm(omega)];
    const along = vec.scale(axis, vec.dot(axis, tangent));
    const across = vec.subtract(tangent, along);
    const end = [
      vec.scale(along, L),
      vec.scale(across, Math.sin(rate * L) / rate),
      vec.scale(vec.cross(axis, across), (1 - Math.cos(rate * L)) / rate),
    ].reduce(vec.add);
    const moment = [...multiplyRows([EI * kappa, 0, GJ * tau], rotation3(axis, rate * L))];
    const misses = [20, 40].map((elements) => {
      const loads = [beam.pointForce("end", vec.scale(omega, lambda)), beam.pointMoment("end", moment)];
      const { final } = beam.solve(rodOf(elements), round, { supports, loads, steps: 20 });
      for (const row of final.fields()) expectNear([row.omega1, row.omega2, row.omega3], omega, 3e-5);
      return vec.distance(final.at("end").position, end);
    });
    expect(misses[1]).toBeLessThan(0.15);
    expectNear(misses[0] / misses[1], 4, 0.1);
  });

  test("columns buckle at Euler's loads, and go on along the elastica", () => {
    const slender = { ...section, GA1: 1e5, GA2: 1e5, EA: 1e5 };
    const loads = [beam.pointForce("end", [0, 0, -(Math.PI ** 2 * 30000) / (4 * L * L)])];
    // A tip angle of 60° takes (2K/π)² times the load, and deflects by 2k/K of the length, for k = ½.
    const K = 1.685750355;
    const run = beam.solve(rodOf(60), slender, {
      supports,
      loads,
      steps: [0, 0.5, 0.9, 1.05, ((2 * K) / Math.PI) ** 2],
    });
    expectNear(run.bucklingLoad, 1, 1e-3);
    expectNear(Math.abs(run.final.at("end").position[0]) / L, 1 / K, 1e-3);
    expect(run.instabilities[0].plot().spec.layer).toHaveLength(3);
    const pinned = [beam.hold("start", { hinge: [0, 1, 0] }), beam.hold("end", { directions: "xy" })];
    const watched = beam.solve(rodOf(60), slender, { supports: pinned, loads, steps: [0, 3, 4.5], buckling: "watch" });
    expectNear(watched.bucklingLoad, 4, 0.01);
    expect(watched.warnings).toEqual(["From load 4.5, the equilibrium is unstable."]);
  });

  test("a clamp's whole turns count, however few the steps", () => {
    const top = beam.clamp("end", { rotation: { axis: [0, 0, 1], angle: 720 } });
    const twist = (steps) => beam.solve(rodOf(40), round, { supports: [...supports, top], steps, buckling: "watch" });
    const { states, final } = twist(1);
    expect(states.map(({ load }) => load)).toEqual([0, 1]);
    expectNear(final.forces.end.moment[2], (4 * Math.PI * round.GJ) / L, 1e-3);
    expect(() => twist([1])).toThrow(/720° at the first load/);
  });

  test("a sliding clamp carries no force along its way", () => {
    const top = beam.clamp("end", {
      slide: [
        [1, 1, 0],
        [0, 0, 1],
      ],
      rotation: { axis: [1, 0, 0], angle: 10 },
    });
    const { force } = beam.solve(rodOf(10), section, { supports: [...supports, top], steps: 2 }).final.forces.end;
    expectNear([force[0] + force[1], force[2]], [0, 0], 1e-7);
    expect(Math.abs(force[0])).toBeGreaterThan(0.01);
  });
});

describe("the wall", () => {
  const BAR = 6.241509e-7;
  const wall = { normal: [0, 0.3, -Math.sqrt(0.91)], epsilon: 600 * BAR, sigma: 3.5 };

  test("the integral over a disk meets J3 and J9", () => {
    expectNear(Math.PI * 16 * discMean()([5, 0.8, 4]), (2 / 15) * 3.604137e-4 - 0.5956104, 1e-7);
    // At a tenth of the size, J9 leads.
    expectNear(Math.PI * 16 * discMean()([0.5, 0.8, 0.4]), (2 / 15) * 3.604137e5 - 595.6104, 0.01);
  });

  test("a stiff tube feels what a cloud of points in its annulus feels", () => {
    const [radius, innerRadius, length, { nodes, weights }] = [6, 3, 10, gaussRule(20)];
    const point = [0, 0, 14];
    const field = beam.wallField({ ...wall, point });
    const cloud = nodes.flatMap((s, i) =>
      nodes.flatMap((t, j) =>
        Array.from({ length: 48 }, (_, k) => {
          const [r, angle] = [innerRadius + 3 * t, (k * Math.PI) / 24];
          return {
            at: [r * Math.cos(angle), r * Math.sin(angle), length * s],
            share: (weights[i] * weights[j] * r) / 4.5 / 48,
          };
        }),
      ),
    );
    const { forces } = evaluate(createStructure({ species: "C", positions: cloud.map(({ at }) => at) }), field);
    const expected = cloud.reduce(
      (sum, { share }, k) => vec.add(sum, vec.scale(forces[k], 20 * length * share)),
      [0, 0, 0],
    );
    const stiff = { GA: 1e8, EA: 1e8, EI: 1e10, GJ: 1e10, radius, innerRadius, atomsPerLength: 20 };
    const { final } = beam.solve(beam.rod({ length }), stiff, {
      supports,
      contacts: [beam.wall({ ...wall, point })],
      steps: [0],
    });
    expectNear(final.forces.wall.force, expected, 1e-4 * vec.norm(expected));
    const atom = createStructure({ species: "C", positions: [[1, 2, 11]] });
    expectNear(evaluate(atom, field).forces[0], differencedForce(atom, field, 0), 1e-10);
  });

  test("the silicon wire's printed stiffnesses give the forces of separate code", () => {
    const wire = {
      GA: 4.66e8 * BAR,
      EA: 9.31e8 * BAR,
      EI: 7.6e10 * BAR,
      GJ: 9.02e10 * BAR,
      radius: 21.1085,
      atomsPerLength: 1580 / 28.0855,
    };
    const run = beam.pushWall(wire, { ...wall, length: 327, steps: [-8.5, 0, 10, 25, 60] });
    expect(run.warnings).toEqual([]);
    expectNear(run.table.array("force").slice(1), [-0.0035, 0.36, 0.554, 0.696, 0.866], 1e-3);
    expectNear(run.table.array("eccentricity").slice(2), [27.1, 54.4, 85.9, 138.3], 0.1);
    expectNear(vec.add(run.final.forces.start.force, run.final.forces.wall.force), [0, 0, 0], 1e-5);
    const coarse = beam.pushWall(wire, { ...wall, length: 327, displacement: 10, elements: 30 });
    expect(coarse.warnings.join()).toMatch(/grade the mesh/);
  });
});

test.each([
  [() => beam.section({ ...round, EA: -1 }), /EA must be a positive number/],
  [() => beam.section({ GA: 1, EA: 1, EI: 1 }), /GJ must be/],
  [() => beam.section({ ...round, radius: 2, innerRadius: 3 }), /innerRadius/],
  [() => beam.section({ energy: "gamma1^2 - gamma2^2" }), /unstable at rest/],
  [() => beam.rod({ length: 10, elements: 1e9 }), /elements must be/],
  [() => beam.rod({ length: 10, axis1: [0, 0, 1] }), /axis1/],
  [() => beam.curvedRod((t) => [Math.cos(9 * t), Math.sin(9 * t), 0], { elements: 3 }), /more elements/],
  [() => beam.clamp("top"), /"start", "end" or a length/],
  [() => beam.solve(rodOf(4), round), /free to move/],
  [() => beam.solve(rodOf(4), round, { supports: [beam.hold("start"), beam.hold("end")] }), /hinge/],
  [() => beam.solve(rodOf(4), round, { supports: [beam.clamp(100)] }), /at 75 and 150/],
  [() => beam.solve(rodOf(4), round, { supports: [shell.clamp("rim")] }), /a beam's supports/],
  [() => beam.solve(rodOf(4), round, { supports, load: [] }), /Did you mean "loads"/],
  [
    () => beam.pushWall(round, { length: L, normal: [0, 0, -1], epsilon: 1, sigma: 1, displacement: 1 }),
    /needs a radius/,
  ],
  [() => beam.pushWall(round, { length: L, normal: [0, 0, 1], epsilon: 1, sigma: 1, displacement: 1 }), /point down/],
])("bad input %# is refused", (call, message) => expect(call).toThrow(message));
