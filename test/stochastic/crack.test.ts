import { describe, expect, test } from "vitest";
import { crackDomain } from "../../dist/lib/stochastic/crack/crack-domain.js";
import { FlexibleBoundary } from "../../dist/lib/stochastic/crack/flexible-boundary.js";
import {
  builtinPotential,
  crackProbabilities,
  crackTrapping,
  lennardJones,
  lennardJonesLaws,
  linspace,
  morse,
  pairPotential,
  sampleLennardJones,
  triangularLattice,
} from "../support/library.ts";
import { expectNear } from "../support/physics.ts";

const around = { epsilon: 2, sigma: 2 ** (-1 / 6) };
const atMean = lennardJones(around);
const small = { radiusInSpacings: 16 };

test("the equations are the energy's gradient, and the Jacobian is theirs", () => {
  const potential = morse({ depth: 0.4, alpha: 2, r0: 2.9 });
  const lattice = triangularLattice(potential, { rangeInSpacings: 2 });
  const boundary = new FlexibleBoundary(crackDomain(4, 2), potential.pairFunction(), lattice);
  const { tip } = boundary;
  const x = new Float64Array(tip + 2)
    .map((_, k) => 0.02 * Math.sin(7 * k))
    .with(tip, 0.13)
    .with(tip + 1, 1.05);
  const residualAt = (point, residual = new Float64Array(tip + 1)) => (boundary.evaluate(point, residual), residual);
  const [{ rowStart, columns, values }, slope, step] = [boundary.jacobian(x), new Float64Array(tip + 1), 1e-6];
  boundary.parameterSlope(x, slope);
  const entry = (row, column) => {
    const at = columns.subarray(rowStart[row], rowStart[row + 1]).indexOf(column);
    return at < 0 ? 0 : values[rowStart[row] + at];
  };
  for (const k of [0, 1, 5, 40, tip - 1, tip, tip + 1]) {
    const [ahead, behind] = [step, -step].map((by) => x.with(k, x[k] + by));
    const [more, less] = [residualAt(ahead), residualAt(behind)];
    expectNear(
      Array.from(slope, (own, row) => (k > tip ? own : entry(row, k))),
      Array.from(more, (value, row) => (value - less[row]) / (2 * step)),
      1e-6,
      `column ${k}`,
    );
    const differenced = (boundary.energy(ahead) - boundary.energy(behind)) / (2 * step);
    if (k <= tip) expectNear(residualAt(x)[k] + (k === tip ? boundary.edgeForce(x) : 0), differenced, 1e-6);
  }
});

// The paper's Table 1, and the values that sheet 011 has from separate code.
test.each([
  [1, 26.6874, 1e-3, 26.678, 5.676e-4],
  [Math.sqrt(3), 29.6865, 0.012, 29.907, 6.815e-4],
  [2, 31.0249, 0.012, 31.327, 7.081e-4],
])("K+ for the range %f", (rangeInSpacings, printed, tolerance, recomputed, strength) => {
  const { kPlus, trappingStrength, warnings } = crackTrapping(atMean, { rangeInSpacings, radiusInSpacings: 32 });
  expectNear(kPlus / printed, 1, tolerance);
  expectNear(kPlus, recomputed, 1e-3);
  expectNear(trappingStrength / strength, 1, 0.1);
  expect(warnings).toEqual([]);
});

test("a table gives the crack of its function, and warns if it ends too soon", () => {
  const options = { rangeInSpacings: 2, radiusInSpacings: 10 };
  const tableTo = (end) => {
    const distance = linspace(0.7, end, 3000);
    return crackTrapping(pairPotential({ distance, energy: distance.map(atMean.pairFunction().energy) }), options);
  };
  const [exact, long] = [crackTrapping(atMean, options), tableTo(8)];
  expectNear([long.kMinus / exact.kMinus, long.kPlus / exact.kPlus], [1, 1], 1e-4);
  expect(long.warnings).toEqual([]);
  expect(tableTo(1.6).warnings.join()).toContain("still pulls at its cutoff");
});

test("a function is zero past a cutoff at which it ends, and the deepest of several wells sets the lattice", () => {
  const energy = (r) => -((1 - (r - 1) / 0.4) ** 3) * (1 + (3 * (r - 1)) / 0.4);
  const crack = crackTrapping(pairPotential({ energy, cutoff: 1.4 }), { radiusInSpacings: 8 });
  expectNear([crack.latticeConstant, crack.surfaceEnergy], [1, 1], 1e-6);
  expectNear(crack.kMinus / crack.griffithK, 1, 0.05);
  const wells = (r) => r ** -12 - 2 * r ** -6 - 0.2 * Math.exp(-(((r - 2.5) / 0.2) ** 2));
  expectNear(triangularLattice(pairPotential({ energy: wells, cutoff: 2.8 })).latticeConstant, 1, 1e-6);
});

test("full solves follow the scaling law K± = C± ε σ^(−3/2)", () => {
  const mean = crackTrapping(atMean, small);
  expectNear(mean.kPlus, 27.013, 1e-3);
  for (const row of sampleLennardJones({ around, tau: -5, count: 3, seed: 4 })) {
    const { kMinus, kPlus } = crackTrapping(lennardJones(row), small);
    const factor = (row.epsilon / around.epsilon) * (around.sigma / row.sigma) ** 1.5;
    expectNear([kMinus / mean.kMinus / factor, kPlus / mean.kPlus / factor], [1, 1], 1e-7);
  }
});

test("Morse cracks need no supervision, and tend to Griffith's K in a large disk", () => {
  const strengths = [1.7, 2.1, 2.8].map((alpha) => {
    const potential = morse({ depth: 0.34, alpha, r0: 2.87 });
    const [near, far] = [8, 32].map((radiusInSpacings) => crackTrapping(potential, { radiusInSpacings }));
    const offBy = ({ kMinus, kPlus, griffithK }) => Math.abs((kMinus + kPlus) / 2 / griffithK - 1);
    expect(offBy(far)).toBeLessThan(offBy(near));
    expect(offBy(far)).toBeLessThan(0.05);
    return far.trappingStrength;
  });
  // The strength has no unit, so it depends on α r0 alone. That it does depend on it rules out a scaling of one solve.
  const alike = crackTrapping(morse({ depth: 5, alpha: 2.1 * 2.87, r0: 1 }));
  expectNear(alike.trappingStrength / strengths[1], 1, 1e-4);
  expect(strengths[2] / strengths[0]).toBeGreaterThan(1.1);
});

test("a bond that snaps at its cutoff traps strongly, on both sides of Griffith's K", () => {
  const energy = (r) => -1 + 3 * ((r - 1) / 0.3) ** 2 - 2 * ((r - 1) / 0.3) ** 3;
  const crack = crackTrapping(pairPotential({ energy, cutoff: 1.3, truncation: "plain" }), small);
  expect([crack.kMinus < 0.9 * crack.griffithK, crack.kPlus > 1.1 * crack.griffithK]).toEqual([true, true]);
});

describe("along the curve", () => {
  const crack = crackTrapping(atMean, { radiusInSpacings: 32, lengthInSpacings: 2 });

  test("the free atoms of a configuration are in balance, and a bond breaks every half spacing", () => {
    const brokenAt = (tip) => {
      const { positions, table } = crack.configurationAt(tip);
      const sites = positions.map((at, k) =>
        at.map((value, axis) => value - table.get(`displacement_${"xyz"[axis]}`, k)),
      );
      let broken = 0;
      for (let i = 0; i < 300; i++) {
        const force = [0, 0];
        for (let j = 0; j < 500; j++) {
          if (j === i || Math.hypot(sites[i][0] - sites[j][0], sites[i][1] - sites[j][1]) > 1.01) continue;
          const bond = [0, 1].map((axis) => positions[j][axis] - positions[i][axis]);
          const r = Math.hypot(...bond);
          bond.forEach((part, axis) => (force[axis] += (24 * (r ** -7 - r ** -13) * part) / r));
          if (j > i && r > 1.4 && sites[i][0] > -6.1) broken++;
        }
        expectNear(force, [0, 0], 5e-3);
      }
      return broken;
    };
    const [first, ...later] = [-0.4, 0.1, 0.6].map(brokenAt);
    expect(later).toEqual([first + 1, first + 2]);
    expect(() => crack.configurationAt(5)).toThrow("lengthInSpacings");
  });

  test("the barrier is the work of the excess energy release rate, 3 (K'² − K²) / 8μ", () => {
    const K = (crack.kMinus + crack.kPlus) / 2;
    const rows = crack.table.objects();
    const humps = [];
    rows.slice(1).forEach((row, k) => {
      const excess = (own) => Math.max(0, (3 * (own.K ** 2 - K ** 2)) / (8 * crack.shearModulus));
      if (row.K > K && rows[k].K <= K) humps.push({ tip: row.tip, area: 0 });
      if (humps.length > 0) humps.at(-1).area += ((excess(row) + excess(rows[k])) / 2) * (row.tip - rows[k].tip);
    });
    const { area } = humps.find(({ tip }) => tip > -0.5);
    expectNear(crack.barrierAt(K).advance / area, 1, 0.15);
    const [low, high] = [0.3, 0.7].map((share) => crack.barrierAt(crack.kMinus + share * (crack.kPlus - crack.kMinus)));
    expect([low.advance > high.advance, low.retreat < high.retreat]).toEqual([true, true]);
    expect(() => crack.barrierAt(crack.kPlus + 0.1)).toThrow("trapped only from");
  });
});

test("bad input to crackTrapping is refused", () => {
  expect(() => crackTrapping(builtinPotential("ercolessi-adams"))).toThrow(/pair/);
  expect(() => crackTrapping(atMean, { radius: 8 })).toThrow("radiusInSpacings");
  expect(() => crackTrapping(atMean, { radiusInSpacings: 1e5 })).toThrow("the limit is");
});

describe("the three probabilities", () => {
  const powers = { epsilon: 1, sigma: -1.5 };

  test("have a closed form if only ε is random, at τ = 0", () => {
    const laws = lennardJonesLaws({ around, tau: 0 });
    const exact = crackProbabilities({ kMinus: laws.scaled(2, { epsilon: 1 }), kPlus: laws.scaled(3, { epsilon: 1 }) });
    expectNear(
      Object.values(exact.at(1)),
      [Math.exp(-1 / 2), Math.exp(-1 / 3) - Math.exp(-1 / 2), 1 - Math.exp(-1 / 3)],
      1e-12,
    );
  });

  test.each([
    [-2e4, "plain"],
    [-4e6, "plain"],
    [-4e6, "sobol"],
  ])("agree between samples and quadrature at τ = %d, %s", (tau, method) => {
    const [laws, kMinus, kPlus] = [lennardJonesLaws({ around, tau }), 26.663, 26.678];
    const exact = crackProbabilities({ kMinus: laws.scaled(kMinus, powers), kPlus: laws.scaled(kPlus, powers) });
    const factors = sampleLennardJones({ around, tau, count: 16384, method })
      .objects()
      .map(({ epsilon, sigma, replicate }) => ({ by: (epsilon / 2) * (around.sigma / sigma) ** 1.5, replicate }));
    const sampled = crackProbabilities(
      factors.map(({ by, replicate }) => ({
        kMinus: by * kMinus,
        kPlus: by * kPlus,
        ...(method === "sobol" && { replicate }),
      })),
    );
    for (const K of [26.655, 26.67, 26.69])
      for (const fate of ["recedes", "trapped", "runs"]) {
        expectNear(sampled.at(K)[fate], exact.at(K)[fate], 4.5 * sampled.at(K)[`${fate}Error`], fate);
        expect(sampled.at(K)[`${fate}Error`]).toBeLessThan(0.004);
      }
  });
});
