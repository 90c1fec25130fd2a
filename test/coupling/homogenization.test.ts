import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { imageCoefficient } from "../../lib/coupling/homogenization/image-energy.ts";
import {
  BOHR,
  bulk,
  customPseudopotential,
  evaluate,
  HARTREE,
  homogenization,
  loadResult,
  ofdft,
  saveResult,
} from "../support/library.ts";
import { scratchFolder } from "../support/needs.ts";

const {
  ball,
  boxCorrector,
  cellSize,
  deformedMedium,
  fitKernel,
  fullCorrector,
  medium,
  radialCorrector,
  screening,
  unitCell,
} = homogenization;
const MODEL = ofdft({ lambda: 1 / 6, xc: "gavini-2007" });
const aluminum = (bohr, cubic = false) => bulk("Al", { a: bohr * BOHR, cubic });
const [ALPHA, LAMBDA] = [0.1629, 1 / 6];
const CRITICAL = Math.sqrt(16 * Math.PI * ALPHA ** 2 * LAMBDA);
const ELASTIC = { bulkModulus: 2e-3, shearModulus: 1e-3, eigenstress: 0.1 };
const withGamma = (gamma, more = {}) => medium({ alpha: ALPHA, gamma, lambda: LAMBDA, ...more });
const REGIMES = [
  ["monotone", 0.9449],
  ["critical", CRITICAL],
  ["oscillating", 0.2],
  ["oscillating", -0.2],
];
const integral = (f, end, count = 20_000) => {
  let sum = 0;
  for (let k = 0; k < count; k++) sum += f(((k + 0.5) * end) / count);
  return (sum * end) / count;
};

describe("the unit cell", () => {
  test.each([
    [7.6, "thomas-fermi", "gavini-2007", [0.16219, -0.05161, 0.94524]],
    [7.5, "thomas-fermi", "gavini-2007", [0.16556, -0.05854, 0.96576]],
    [7.5, undefined, "gavini-2007", [0.16556, -0.05854, 0.4094]],
    [7.5, undefined, "none", [0.16626, -0.41384, 0.6141]],
  ])("has the constants of separate code at a = %d, with %s and %s", (a, curvature, xc, expected) => {
    const { atomic, alpha, meanDensity } = unitCell(aluminum(a), ofdft({ lambda: 1 / 6, xc }), {
      curvature,
      elastic: false,
    });
    [atomic.alpha, atomic.beta, atomic.gamma].forEach((value, k) => expect(value).toBeCloseTo(expected[k], 4));
    expect(alpha ** 2).toBeLessThan(meanDensity);
  });

  const F = [
    [1.02, 0.04, 0],
    [0, 0.99, 0.01],
    [0.02, 0, 1],
  ];
  const under = (deformation, elastic = false) => unitCell(aluminum(7.6, true), MODEL, { deformation, elastic });

  test("does not change under a rotation, or a symmetry of the lattice", () => {
    const [c, s] = [Math.cos(0.7), Math.sin(0.7)];
    const turned = [F[0].map((x, k) => c * x - s * F[1][k]), F[0].map((x, k) => s * x + c * F[1][k]), F[2]];
    const { atomic } = under(F);
    for (const other of [turned, F.map(([x, y, z]) => [y, z, x])])
      for (const [name, value] of Object.entries(under(other).atomic)) expect(value).toBeCloseTo(atomic[name], 7);
  });

  test("has the derivatives of J W and J β by F", () => {
    const [direction, h] = [
      [
        [1, 0.5, 0],
        [-0.3, 0.2, 0.7],
        [0, 0.4, -0.6],
      ],
      4e-3,
    ];
    const [below, at, above] = [-h, 0, h].map((size) => {
      const cell = under(
        F.map((row, i) => row.map((x, j) => x + size * direction[i][j])),
        size === 0,
      );
      const jacobian = 12 / cell.meanDensity / (7.6 * BOHR) ** 3;
      return { cell, energy: jacobian * cell.energyDensity * 160.2176634, beta: jacobian * cell.beta };
    });
    const along = (values) => values.reduce((sum, value, k) => sum + value * direction.flat()[k], 0);
    expect(along(at.cell.tangent.map(along)) / ((above.energy - 2 * at.energy + below.energy) / h ** 2)).toBeCloseTo(
      1,
      2,
    );
    expect(along(at.cell.potentialSlope.flat()) / ((above.beta - below.beta) / (2 * h))).toBeCloseTo(1, 2);
    evaluate(aluminum(7.6, true).deform(F), MODEL).stress.forEach((stress, k) =>
      expect(at.cell.stress[k]).toBeCloseTo(stress, 2),
    );
  });

  test("tends to the uniform gas, and with a small λ to Thomas-Fermi screening", () => {
    const formFactor = (q) => ((-4 * Math.PI * 3 * HARTREE * BOHR) / q ** 2) * Math.exp(-0.5 * q * q);
    const jelly = ofdft({ xc: "none", pseudopotentials: { Al: customPseudopotential({ valence: 3, formFactor }) } });
    const { atomic } = unitCell(aluminum(4), jelly, { elastic: false });
    const density = 12 / 4 ** 3;
    expect(atomic.alpha).toBeCloseTo(Math.sqrt(density), 5);
    expect(atomic.gamma).toBeCloseTo((20 / 9) * 0.3 * (3 * Math.PI ** 2 * density) ** (2 / 3), 4);
    const [[k]] = screening(medium({ alpha: atomic.alpha, gamma: atomic.gamma, lambda: 1e-7 })).decayConstants;
    expect((k * BOHR) ** 2).toBeCloseTo((4 * Math.cbrt(3 * Math.PI ** 2 * density)) / Math.PI, 4);
  });
});

describe("the homogenized corrector", () => {
  test.each(REGIMES)(
    "is %s at γ = %d, screens perfectly, and meets a Fourier integral and elements",
    (regime, gamma) => {
      const own = withGamma(gamma, ELASTIC);
      const { green, ...found } = screening(own);
      expect(found.regime).toBe(regime);
      expect(integral((r) => 8 * Math.PI * r * r * own.alpha * green(r).root, 25, 5000)).toBeCloseTo(-1, 5);
      // The potential's integral is its Fourier transform at zero.
      expect(
        integral((r) => 4 * Math.PI * r * r * green(r).potential, 25, 5000) /
          (HARTREE * BOHR ** 3) /
          (gamma / (2 * ALPHA ** 2)),
      ).toBeCloseTo(1, 3);

      const [defect, r0] = [{ charge: 3, radius: 2 * BOHR }, 2];
      const spectrum = (q) => (9 * (Math.sin(q * r0) - q * r0 * Math.cos(q * r0))) / (q * r0) ** 3;
      const response = (q) =>
        (LAMBDA * q * q + 2 * gamma) / (LAMBDA * q ** 4 + 2 * gamma * q * q + 16 * Math.PI * ALPHA ** 2);
      expect(ball(own, defect).electronicEnergy / HARTREE).toBeCloseTo(
        integral((q) => (q * spectrum(q)) ** 2 * response(q), 200) / Math.PI,
        5,
      );

      const [closed, elements] = [ball, radialCorrector].map((solve) => solve(own, defect, { radius: 2 }));
      expect(elements.electronicEnergy).toBeCloseTo(closed.electronicEnergy, 6);
      expect(elements.elasticEnergy).toBeCloseTo(closed.elasticEnergy, 6);
      expect(elements.screeningCharge).toBeCloseTo(-3, 8);
      for (const r of [0, 0.7, 1.5, 2])
        for (const [name, value] of Object.entries(closed.at(r))) expect(elements.at(r)[name]).toBeCloseTo(value, 4);
    },
  );

  test("joins its regimes continuously", () => {
    const [below, at, above] = [1 - 1e-6, 1, 1 + 1e-6].map((factor) =>
      screening(withGamma(factor * CRITICAL)).green(0.8),
    );
    for (const other of [below, above])
      for (const name of ["root", "potential"]) expect(other[name]).toBeCloseTo(at[name], 5);
  });

  test("has the errors of Figure 1, which fall as exp(−2 k₊ R)", () => {
    const errorOf = (r0, R, decay) =>
      ball(withGamma(0.9449), { charge: 1, radius: r0 * BOHR }, { radius: R * BOHR, decay }).electronicError;
    expect(errorOf(3.75, 15, "printed") / 5.71e-3).toBeCloseTo(1, 2);
    expect(errorOf(7.5 / Math.SQRT2, 22.5 / Math.SQRT2) / 5.68e-9).toBeCloseTo(1, 2);
    expect(Math.log(errorOf(3, 100) / errorOf(3, 101)) / 2).toBeCloseTo(0.86963, 3);
    const r0 = 7.5 / Math.SQRT2;
    const charge = (-LAMBDA / (8 * Math.PI * ALPHA)) * (4 / 3) * Math.PI * r0 ** 3;
    expect(ball(withGamma(0.9449), { charge, radius: r0 * BOHR }).electronicEnergy / HARTREE).toBeCloseTo(6.349125, 5);
  });

  test("says when nothing decays", () => {
    const unstable = withGamma(-1.01 * CRITICAL);
    expect(screening(unstable)).toMatchObject({
      regime: "none",
      warnings: [expect.stringMatching(/no decaying solution/)],
    });
    const defect = { charge: 1, radius: 1 };
    for (const call of [
      () => ball(unstable, defect),
      () => radialCorrector(unstable, defect, { radius: 5 }),
      () => boxCorrector(unstable, defect, { box: 4 }),
    ])
      expect(call).toThrow(/no decaying solution/);
  });

  test("is the same in a box as in a ball, for a charge and coefficients of any profile", () => {
    const bump = (at) => Math.exp(-(Math.hypot(...at) ** 2) / 2);
    const varying = (at) =>
      withGamma(0.5 + 0.2 * bump(at), {
        ...ELASTIC,
        alpha: ALPHA * (1 - 0.2 * bump(at)),
        shearModulus: 1e-3 * (1 + bump(at)),
      });
    const defect = { radius: 4.4, density: (at) => 0.1 * bump(at) ** 2 };
    const box = boxCorrector(varying, defect, { box: 9, spacing: 0.45 });
    const round = radialCorrector(varying, defect, { radius: 9 * Math.cbrt(3 / 4 / Math.PI) });
    expect(box.electronicEnergy / round.electronicEnergy).toBeCloseTo(1, 4);
    expect(box.elasticEnergy / round.elasticEnergy).toBeCloseTo(1, 3);
    expect(box.displacement([5.5, 4.5, 4.5])[0] / round.at(1).displacement).toBeCloseTo(1, 2);
    expect(box.screeningCharge).toBeCloseTo(-0.1 * Math.PI ** 1.5, 6);
  });

  test("takes its coefficients from a deformation", () => {
    const stretched = (size) => [
      [size, 0, 0],
      [0, size, 0],
      [0, 0, size],
    ];
    const energyOf = (own) => radialCorrector(own, { charge: 1, width: 0.5 }, { radius: 5 }).electronicEnergy;
    const [plain, swollen] = [1, 1.02].map((size) =>
      energyOf(unitCell(aluminum(7.6), MODEL, { deformation: stretched(size), elastic: false })),
    );
    const mixed = energyOf(
      deformedMedium(aluminum(7.6), MODEL, ([x]) => stretched(1 + 0.02 * Math.exp(-x * x)), { step: 0.005 }),
    );
    expect((mixed - plain) / (swollen - plain)).toBeGreaterThan(0.3);
    expect((mixed - plain) / (swollen - plain)).toBeLessThan(1);
  });
});

describe("kernels and the full corrector", () => {
  const [WITH_KERNEL, CHARGE] = [ofdft({ kinetic: "wang-teter" }), { charge: 1, width: 0.5 }];

  test.each([MODEL, WITH_KERNEL])("is the derivative of nonlinear solves", (model) => {
    const [linear, differenced] = [undefined, 0.005].map((difference) =>
      fullCorrector(aluminum(7.6, true), model, CHARGE, { center: [0.3, 0.5, 0.9], difference }),
    );
    expect(linear.electronicEnergy).toBeCloseTo(differenced.electronicEnergy, 4);
    expect(linear.screeningCharge).toBeCloseTo(-1, 9);
    for (const field of ["density", "potential"])
      expect(linear[field].at([1, 1, 0]) / differenced[field].at([1, 1, 0])).toBeCloseTo(1, 3);
    expect(linear.density.at([0.3, 0.5, 0.9])).toBeLessThan(linear.density.at([-0.3, -0.5, -0.9]));
  });

  test("fits a kernel, and recovers one that is rational", () => {
    const lindhard = (eta) =>
      1 / (0.5 + ((1 - eta * eta) / (4 * eta)) * Math.log(Math.abs((1 + eta) / (1 - eta)))) - 3 * eta * eta - 1;
    for (const eta of [0.3, 0.9, 1.4, 5]) expect(Math.abs(fitKernel().at(eta) - lindhard(eta))).toBeLessThan(0.015);
    expect(fitKernel({ kernel: (eta) => eta ** 4 / (1 + eta ** 4), pairs: 1 }).error).toBeLessThan(1e-8);
  });

  test("gives the same by Helmholtz equations, by partial fractions and by the exact kernel", () => {
    const cell = unitCell(aluminum(7.6), WITH_KERNEL, { elastic: false });
    expect(cell.kernelCheck.local / cell.kernelCheck.exact).toBeCloseTo(1, 2);
    const [exact, local] = ["exact", "local"].map(
      (kernel) => fullCorrector(aluminum(7.6, true), WITH_KERNEL, CHARGE, { kernel }).electronicEnergy,
    );
    expect(local / exact).toBeCloseTo(1, 2);
    const radial = radialCorrector(cell, CHARGE, { radius: 15 }).electronicEnergy;
    expect(boxCorrector(cell, CHARGE, { box: 12, spacing: 0.4 }).electronicEnergy).toBeCloseTo(radial, 3);
    // Two Gaussians overlap as one that is √2 times as wide.
    const { green } = screening(cell);
    expect(
      integral((r) => (2 * Math.PI * r * r * green(r).potential * Math.exp(-r * r)) / Math.PI ** 1.5, 5, 1000),
    ).toBeCloseTo(radial, 3);
  });
});

describe("the size of a cell", () => {
  const folder = scratchFolder();

  test("has the clamped ball's image energy in an isotropic box of any shape", () => {
    const { stiffness } = withGamma(1, ELASTIC);
    const found = imageCoefficient(stiffness, [2, 2, 2, 0, 0, 0], Float64Array.of(3, 0, 0, 1, 4, 0, 0, 1, 5));
    expect((found * 2 * stiffness[0][0]) / 4).toBeCloseTo(1, 6);
  });

  test("is 32 sites for a vacancy's electrons, and more for its elastic field", () => {
    const size = cellSize(aluminum(8.079, true), MODEL, { defect: { vacancy: 0 }, tolerance: 0.002 });
    // Relaxed supercells of 32 and 108 sites are off by 6 and 1.7 meV; the paper's notebook computes them.
    expect(size).toMatchObject({ repeat: [3, 3, 3], sites: 108, electronic: { sites: 32 }, warnings: [] });
    saveResult(size, join(folder.path, "size.json"));
    expect(loadResult(join(folder.path, "size.json")).dipole).toEqual(size.dipole);
  });

  test("says what its electronic part does not see", () => {
    const Ga = customPseudopotential({
      valence: 3,
      potential: (r) => (-3 * HARTREE * BOHR) / Math.hypot(r, r < 2 ? (2 - r) ** 2 / 4 : 0),
    });
    const model = ofdft({ kinetic: "wang-teter", pseudopotentials: { Ga } });
    const options = { defect: { substitute: 0, element: "Ga" }, dipole: [1, 1, 1, 0, 0, 0] };
    expect(cellSize(aluminum(7.6), model, options).warnings.join()).toMatch(/same valence.*Friedel/);
  });

  test("takes a charge with a dipole of the user's", () => {
    const [weak, strong] = [1, 2].map(
      (p) => cellSize(aluminum(8.079), MODEL, { defect: { charge: 1, width: 0.6 }, dipole: [p, p, p, 0, 0, 0] }).table,
    );
    expect(strong.get("elastic", 3) / weak.get("elastic", 7)).toBeCloseTo(32, 9);
  });

  test.each([
    [{ defect: { vacancy: 4 } }, /atom must be a whole number from 0 to 3/],
    [{ defect: { charge: 3 } }, /must be \{ charge, radius \}/],
    [{ defect: { charge: 3, radius: 1 }, dipole: "measured" }, /only a vacancy or a substitute/],
    [{ defect: { substitute: 0, element: "Mg" } }, /no pseudopotential for Mg/],
    [{ defect: { vacancy: 0 }, tolerance: 0 }, /tolerance must be a positive number/],
  ])("refuses %o", (options, message) =>
    expect(() => cellSize(aluminum(8.079, true), MODEL, options)).toThrow(message),
  );
});
