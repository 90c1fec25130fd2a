import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { goodwinNeedsHeine } from "../../lib/ofdft/ions/goodwin-needs-heine.ts";
import {
  BOHR,
  bulk,
  customPseudopotential,
  equationOfState,
  evaluate,
  groundState,
  HARTREE,
  linspace,
  ofdft,
  readPseudopotential,
  sweep,
} from "../support/library.ts";
import { describeWith, sample, samples, scratchFolder } from "../support/needs.ts";
import { expectedOf, expectNear } from "../support/physics.ts";

const folder = scratchFolder();
const energyWith = (Al) => evaluate(bulk("Al"), ofdft({ pseudopotentials: { Al } })).energy;

describeWith([samples], "real files, against DFTpy", () => {
  test.each(expectedOf(/^pseudo\//))("%s", (path, expected) => {
    const [, element, a] = expected.cell.match(/fcc (\w+) a=(.*)/);
    const pseudopotentials = { [element]: readPseudopotential(sample(path)) };
    expect(pseudopotentials[element].valence).toBe(expected.valence);
    for (const cubic of [true, false]) {
      const crystal = bulk(element, { lattice: "fcc", a: Number(a), cubic });
      expectNear(
        [{ lambda: 1 }, { kinetic: "wang-teter" }].map(
          (own) => evaluate(crystal, ofdft({ ...own, pseudopotentials })).energyPerAtom,
        ),
        [expected.TFvW_eV_per_atom, expected.WT_eV_per_atom],
        1e-3,
      );
    }
  });

  test("the minima of aluminum, and the parts of its energy", () => {
    const pseudopotentials = { Al: readPseudopotential(sample("pseudo/al.lda.recpot.gz")) };
    for (const [options, a, modulus] of [
      [{ kinetic: "wang-teter" }, 3.985, 85.1],
      [{ lambda: 1 }, 4.0494, 111.6],
    ]) {
      const eos = equationOfState(bulk("Al"), ofdft({ ...options, pseudopotentials }));
      expectNear(Math.cbrt(4 * eos.v0), a, 5e-4);
      expectNear(eos.bulkModulus, modulus, 0.3);
    }
    const { parts, coulombParts } = groundState(bulk("Al", { a: 4.05 }), ofdft({ lambda: 1, pseudopotentials }));
    expectNear(
      [parts["Thomas-Fermi"], parts["von Weizsäcker"], parts.exchange + parts.correlation, Object.values(coulombParts)],
      [21.1673, 1.121, -21.7318, 0.0469, 15.2876, -73.356],
      1e-3,
    );
  });

  test("a file from Windows, or gzipped, reads alike; one that is cut off names its line", () => {
    for (const name of ["al.lda.lps", "Mg_OEPP_PZ.UPF"]) {
      const text = readFileSync(sample(`pseudo/${name}`), "utf8");
      const valueOf = (path) => readPseudopotential(path).potentialAt(0.7);
      const other = folder.write("other.gz", gzipSync(`\uFEFF${text.replaceAll("\n", "\r\n")}`));
      expect(valueOf(other)).toBe(valueOf(sample(`pseudo/${name}`)));
      expect(() => valueOf(folder.write(name, text.slice(0, text.length / 3)))).toThrow(new RegExp(`${name}\\D+\\d+`));
    }
  });
});

describe("the user's own", () => {
  const potential = (r) => HARTREE * goodwinNeedsHeine.potentialAt(r / BOHR);
  const formFactor = (wavenumber) => {
    const q = wavenumber * BOHR;
    const well = (3 - 0.1107 * 1.15) * Math.cos(1.15 * q) + (0.1107 * Math.sin(1.15 * q)) / q;
    return ((-4 * Math.PI * well * Math.exp(-((q / 3.5) ** 6))) / q ** 2) * HARTREE * BOHR ** 3;
  };
  const distances = linspace(0, 6, 301);

  test.each([{ potential }, { formFactor }, { distances, values: distances.map(potential) }])(
    "the built-in one, given in way %#",
    (way) => expectNear(energyWith(customPseudopotential({ valence: 3, ...way })), energyWith("gnh"), 2e-4),
  );

  test("goes to the workers of a sweep", async () => {
    const model = ofdft({ pseudopotentials: { Al: customPseudopotential({ valence: 3, potential }) } });
    const table = await sweep({ row: [0] }, (_, { model }) => evaluate(bulk("Al"), model).energy, {
      shared: { model },
    });
    expectNear(table.array("value"), evaluate(bulk("Al"), model).energy, 1e-7);
  });

  test("a wrong valence or unit, and a singular core, are named", () => {
    expect(() => customPseudopotential({ valence: 2, potential })).toThrow("Check the valence");
    expect(() => customPseudopotential({ valence: 3, potential: (r) => -3 / r })).toThrow();
    expect(() => customPseudopotential({ valence: 1, potential: (r) => -14.4 / r })).toThrow("all-electron");
  });
});

test("what is not local, or is for another element, is refused", () => {
  const radii = linspace(0.01, 25, 500);
  const upf = (type, projector) =>
    folder.write(
      "a.upf",
      `<UPF version="2.0.1">\n<PP_HEADER element="Na" pseudo_type="${type}" core_correction="F" z_valence="1"/>
      <PP_R>\n${radii.join("\n")}\n</PP_R>\n<PP_LOCAL>\n${radii.map((r) => (-2 * Math.tanh(r ** 2)) / r).join("\n")}\n</PP_LOCAL>
      <PP_BETA.1 index="1">\n0 ${projector} 0\n</PP_BETA.1>\n</UPF>\n`,
    );
  const sodium = readPseudopotential(upf("NC", 0));
  expectNear(sodium.potentialAt(BOHR), -Math.tanh(1) * HARTREE, 1e-3);
  expect(() => energyWith(sodium)).toThrow("for Na, not for Al");
  for (const [type, projector] of [
    ["NC", 0.5],
    ["US", 0],
    ["PAW", 0],
  ])
    expect(() => readPseudopotential(upf(type, projector))).toThrow("needs a local pseudopotential");
  expect(() => energyWith("al.recpot")).toThrow("readPseudopotential");
});
