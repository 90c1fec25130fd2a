import { mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import {
  bulk,
  checkVaspInputs,
  incarTemplate,
  kMesh,
  kPath,
  monolayer,
  readIncar,
  readPotcar,
  writeKpoints,
  writePotcar,
  writeVaspInputs,
} from "../support/library.ts";
import { ase, describeWith, scratchFolder } from "../support/needs.ts";
import { expectNear } from "../support/physics.ts";
import { askPython } from "../support/python.ts";

const folder = scratchFolder();
const at = (name) => join(folder.path, name);
const incar = (text) => readIncar(folder.write("INCAR", text));

/** Only the shape of a potential's header, with made-up numbers. */
const mock = (name, valence, enmax) =>
  ` PAW_PBE ${name} 01Jan2000\n   TITEL  = PAW_PBE ${name} 01Jan2000\n   POMASS = 1.0; ZVAL = ${valence} mass\n   ENMAX  =  ${enmax}; ENMIN = 1.0 eV\n End of Dataset\n`;
const library = at("library");
for (const name of ["Na_pv", "Na", "Ti_pv"]) mkdirSync(join(library, name), { recursive: true });
folder.write("library/Na_pv/POTCAR", mock("Na_pv", 7, 260));
folder.write("library/Na/POTCAR", mock("Na", 1, 100));
folder.write("library/Ti_pv/POTCAR", mock("Ti_pv", 10, 220));
folder.write("library/POTCAR.Cl.gz", gzipSync(mock("Cl", 7, 280)));

describe("INCAR", () => {
  const TEXT = `Global parameters
SYSTEM = 2 atoms of Fe # a comment = 3
  encut = 520      (Cut-off, default = 400)
ISMEAR = -1; SIGMA = 0.05 ! smearing
ISPIN=2
MAGMOM = 2*3.0 \\
   -1 2*2*0.5
LWAVE = .FALSE.  do not write it
LREAL = Auto
EDIFF = 1D-6
KERNEL_TRUNCATION {
  LTRUNCATE = T
}
`;

  test.each([TEXT, `\ufeff${TEXT.replaceAll("\n", "\r\n")}`, gzipSync(TEXT)])("is read as VASP reads it (%#)", (text) =>
    expect([incar(text).tags, incar(text).warnings]).toEqual([
      {
        ...{ SYSTEM: "2 atoms of Fe", ENCUT: 520, ISMEAR: -1, SIGMA: 0.05, ISPIN: 2, LWAVE: false, LREAL: "Auto" },
        ...{ MAGMOM: [3, 3, -1, 0.5, 0.5, 0.5, 0.5], EDIFF: 1e-6, "KERNEL_TRUNCATION/LTRUNCATE": true },
      },
      [],
    ]),
  );

  test("edits keep the comments and the order", () => {
    const edited = incar(TEXT).with({ Encut: 600, ISMEAR: null, LWAVE: null, MAGMOM: [1, 1, 2], NELM: 99 });
    expect(edited.text).toBe(
      `${TEXT.replace("520", "600")
        .replace("ISMEAR = -1; ", "")
        .replace(/LWAVE.*\n/, "")
        .replace(/2\*3.0[^]*0\.5/, "2*1 1*2")}NELM = 99\n`,
    );
    expect(edited.with({ SYSTEM: "a; NSW = 5 # b" }).tags).toEqual({ ...edited.tags, SYSTEM: "a; NSW = 5 # b" });
    expect(() => edited.with({ ENCUT: NaN })).toThrow("ENCUT must be");
  });

  test.each([
    ["\nENCUTT = 500", /line 2: ENCUTT is not a known tag.*"ENCUT"/],
    ["ENCUT = 400\nENCUT = 500", /line 2: ENCUT is set again/],
    ["SIGMA = 0,05", /decimal points/],
    ["NELM = 90\nENCUT: 500", /line 2: this is not of the form/],
    ["NELM = 90\n1ENCUT = 500", /line 2: this is not of the form/],
    ["NELM = 1.5", /whole number/],
    ["LWAVE = no", /\.TRUE\./],
    ["ISPIN = 3", /from 1 to 2/],
    ["NSW = 50", /molecular dynamics/],
    ["MAGMOM = 2*1", /without ISPIN/],
    ["LHFCALC = T; ICHARG = 11", /frozen density/],
    ["LDAU = T; LDAUL = 2 -1", /LMAXMIX = 4/],
  ])("%j is doubted", (text, message) => expect(incar(text).warnings).toEqual([expect.stringMatching(message)]));

  test("every template passes the checks", () => {
    const names =
      "static relax relax-cell bands dos md frequencies elastic optics dielectric work-function bader elf neb";
    for (const name of `${names} metal spin soc hse06 r2scan d3 dipole`.split(" "))
      expect(incarTemplate(name).warnings, name).toEqual([]);
    expect(incarTemplate(["bands", "hse06"], { encut: 300 }).tags).toMatchObject({ LHFCALC: true, ENCUT: 300 });
    expect(() => incarTemplate("relx")).toThrow('Did you mean "relax"');
    expect(() => incar("Si\n1.0\n")).toThrow("Is this an INCAR?");
  });
});

test("a POTCAR is joined in the order of the atoms", () => {
  const potcar = writePotcar(bulk("NaCl"), at("POTCAR"), { library });
  expect(readFileSync(at("POTCAR"), "utf8")).toBe(mock("Na_pv", 7, 260) + mock("Cl", 7, 280));
  expect([potcar.enmax, readPotcar(at("POTCAR")).table.array("valence")]).toEqual([280, [7, 7]]);
  expect(writePotcar(bulk("Na"), at("POTCAR"), { library, potentials: { Na: "Na" } }).enmax).toBe(100);
  expect(() => writePotcar(bulk("Ti"), at("POTCAR"), { library })).toThrow(/no potential Ti_sv. It has Ti_pv/);
  expect(() => writePotcar(bulk("Ti"), at("POTCAR"), { library, potentials: { Ti: "Na" } })).toThrow("not for Ti");
  expect(() => readPotcar(folder.write("cut", mock("Na", 1, 100).slice(0, -16)))).toThrow("cut off");
});

test("a folder of inputs is written, and checked as a whole", () => {
  const salt = bulk("NaCl").with({ charge: 1, columns: { initial_magmoms: [0, 1] } });
  const inputs = writeVaspInputs(salt, at("salt"), { incar: incarTemplate(["relax-cell", "spin"]), library });
  expect(inputs).toMatchObject({ electronCount: 14, warnings: [], incar: { tags: { NELECT: 13, MAGMOM: [0, 1] } } });
  expect(() => writeVaspInputs(salt, at("salt"))).toThrow("exists already");
  inputs.incar.with({ ENCUT: 300, MAGMOM: [1, 1, 1], KSPACING: 0.3 }).save(at("salt/INCAR"));
  writePotcar(salt.sort(["Cl"]), at("salt/POTCAR"), { library });
  expect(checkVaspInputs(at("salt")).warnings).toEqual(
    ["KSPACING has no effect", "MAGMOM has 3 values", "Pulay", "POTCAR has Cl Na, but the POSCAR has Na Cl"].map(
      (part) => expect.stringContaining(part),
    ),
  );
  const cube = bulk("Si", { cubic: true });
  expect(() => writeVaspInputs(cube, at("bands"), { kpoints: kPath(cube) })).toThrow("path.structure");
  const path = kPath(cube);
  expect(writeVaspInputs(path.structure, at("bands"), { kpoints: path }).warnings).toEqual([
    "There is no POTCAR.",
    expect.stringContaining("ICHARG = 11"),
  ]);
});

describeWith([ase], "pymatgen reads", () => {
  test("our KPOINTS and INCAR", () => {
    const [sheet, path] = [monolayer("graphene"), kPath(bulk("Cu"))];
    writeKpoints(kMesh(sheet, { spacing: 2 * Math.PI * 0.04 }), at("K0"));
    writeKpoints(kMesh(bulk("Cu"), { size: 4, centering: "monkhorst-pack" }), at("K1"));
    writeKpoints(path, at("K2"), { pointsPerSegment: 7 });
    writeKpoints(path, at("K3"), { pointsPerSegment: 7, mesh: kMesh(path.structure, { size: 8 }) });
    const settings = incarTemplate(["relax", "spin"], { MAGMOM: [1, 1, -2] });
    settings.save(at("INCAR"));
    const script = `
from pymatgen.io.vasp import Incar, Kpoints
def answer(path):
    if path.endswith("INCAR"): return dict(Incar.from_file(path))
    k = Kpoints.from_file(path)
    return dict(style=k.style.name, points=k.kpts, labels=k.labels, weights=k.kpts_weights, count=k.num_kpts)`;
    const [gamma, shifted, line, hybrid, tags] = askPython(script, ["K0", "K1", "K2", "K3", "INCAR"].map(at));
    expect(gamma).toMatchObject({ style: "Gamma", points: [[12, 12, 1]] });
    expect(shifted).toMatchObject({ style: "Monkhorst", points: [[4, 4, 4]] });
    expect([line.count, line.labels.join(" ")]).toEqual([7, "GAMMA X X U K GAMMA GAMMA L L W W X"]);
    expectNear(line.points[3], [0.625, 0.25, 0.625], 1e-10);
    expect([hybrid.count, hybrid.weights.reduce((sum, weight) => sum + weight)]).toEqual([29 + 6 * 7, 512]);
    expectNear(hybrid.points[29 + 3], [0.25, 0, 0.25], 1e-10);
    expect(tags).toEqual(settings.tags);
  });
});
