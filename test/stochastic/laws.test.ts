import { expect, test } from "vitest";
import { sobolCoordinates } from "../../dist/lib/numerics/sobol.js";
import {
  createTable,
  fitTau,
  gammaLaw,
  kolmogorovSmirnov,
  lennardJonesLaws,
  logNormalLaw,
  normalLaw,
  sampleLennardJones,
  sampleParameters,
  uniformLaw,
} from "../support/library.ts";
import { ase, describeWith } from "../support/needs.ts";
import { expectNear } from "../support/physics.ts";
import { askPython } from "../support/python.ts";

const around = { epsilon: 0.0104, sigma: 3.4 };
const scipy = (...expressions) =>
  askPython("import numpy as np\nfrom scipy import stats, optimize\ndef answer(q): return eval(q)", expressions);
const ratios = (values, expected) => values.map((value, k) => value / expected[k]);

describeWith([ase], "against SciPy", () => {
  test("density, distribution function, quantiles and moments", () => {
    const [wide, narrow] = [-20, -4e6].map((tau) => lennardJonesLaws({ around, tau }));
    const cases = [
      [normalLaw({ mean: -2, deviation: 0.3 }), "norm(-2, 0.3)"],
      [logNormalLaw({ mean: 2, deviation: 1 }), "lognorm(np.sqrt(np.log(1.25)), scale=2 / np.sqrt(1.25))"],
      [uniformLaw({ min: 1, max: 4 }), "uniform(1, 3)"],
      [gammaLaw({ mean: 2, deviation: 3 }), "gamma(4 / 9, scale=4.5)"],
      [wide.epsilon, "gamma(21, scale=0.0104 / 21)"],
      [wide.sigma, "invgamma(41, scale=3.4 * 41)"],
      [wide.scaled(5, { sigma: -1.5 }), "gengamma(41, 2 / 3, scale=5 / 41 ** 1.5)"],
      [narrow.inverseSigma, "gamma(8000001, scale=1 / 3.4 / 8000001)"],
    ];
    const levels = [1e-4, 0.03, 0.5, 0.9, 0.9999];
    const answers = scipy(
      ...cases.map(
        ([, law]) =>
          `(lambda d, p: [d.ppf(p), d.pdf(d.ppf(p)), [d.mean(), d.std(), d.stats("s") * d.std() ** 3 + 3 * d.mean() * d.var() + d.mean() ** 3]])(stats.${law}, [${levels}])`,
      ),
    );
    cases.forEach(([law, name], k) => {
      const [values, densities, moments] = answers[k];
      expectNear(ratios(levels.map(law.quantile), values), Array(5).fill(1), 1e-9, name);
      expectNear(ratios(values.map(law.cumulative), levels), Array(5).fill(1), 1e-6, name);
      expectNear(ratios(values.map(law.density), densities), Array(5).fill(1), 1e-6, name);
      expectNear(ratios([law.mean, law.deviation, law.moment(3)], moments), [1, 1, 1], 1e-7, name);
    });
  });

  test("the Sobol' points of all 64 dimensions", () => {
    const [expected] = scipy("stats.qmc.Sobol(64, scramble=False).random(2048).T");
    expect(expected.map((_, k) => Array.from(sobolCoordinates(k, 2048), (value) => value / 2 ** 32))).toEqual(expected);
  });

  test("Kolmogorov and Smirnov's test", () => {
    const lawAt = (mean) => normalLaw({ mean, deviation: 1 });
    const [values, means] = [
      [...sampleParameters({ x: lawAt(0) }, { count: 100 }).array("x")],
      [0, 0.1, 0.2, 0.3, 0.4],
    ];
    const expected = scipy(...means.map((mean) => `list(stats.kstest([${values}], stats.norm(${mean}).cdf))`));
    means.forEach((mean, k) => {
      const { statistic, pValue } = kolmogorovSmirnov(values, lawAt(mean));
      expectNear(statistic, expected[k][0], 1e-12);
      // The correction's published accuracy for 100 samples is 0.027%.
      expectNear(pValue, expected[k][1], 3e-4);
    });
  });

  test("τ is that of greatest likelihood", () => {
    const [epsilon, sigma] = [
      [0.0104, 0.0103, 0.0107, 0.01, 0.0121],
      [3.4, 3.405, 3.35, 3.465, 3.1],
    ];
    const likelihood = (values, shape) =>
      `stats.gamma.logpdf(${values}, ${shape}, scale=np.mean(${values}) / (${shape})).sum()`;
    const [alone, both] = scipy(
      `1 - stats.gamma.fit([${epsilon}], floc=0)[0]`,
      `optimize.minimize_scalar(lambda t: -${likelihood(`[${epsilon}]`, "1 - t")} - ${likelihood(`1 / np.array([${sigma}])`, "1 - 2 * t")}, bounds=(-5000, 0), method="bounded").x`,
    );
    expectNear(ratios([fitTau({ epsilon }).tau, fitTau({ epsilon, sigma }).tau], [alone, both]), [1, 1], 1e-5);
  });
});

test("fitTau finds the τ of samples within its error, in the table's units", () => {
  const scores = Array.from({ length: 40 }, (_, seed) => {
    const { tau, tauError } = fitTau(sampleLennardJones({ around, tau: -50, count: 300, seed }));
    return (tau + 50) / tauError;
  });
  expectNear(Math.hypot(...scores) / Math.sqrt(40), 1, 0.35);
  const fit = fitTau(createTable({ epsilon: [10, 11, 12] }, { units: { epsilon: "meV" } }));
  expectNear(fit.around.epsilon, 0.011, 1e-12);
});

test("fitTau says when no τ fits", () => {
  expect(fitTau({ epsilon: [1, 2, 3, 1.5], sigma: [3.4, 3.401, 3.402, 3.4] }).warnings[0]).toContain(
    "sigma do not follow",
  );
  expect(() => fitTau({ epsilon: [1, 1, 1] })).toThrow("do not differ");
  expect(() => fitTau({ epsilon: [1, -1, 2] })).toThrow("epsilon[1]");
  expect(() => fitTau({ eps: [1, 2, 3] })).toThrow("The columns are: eps");
});
