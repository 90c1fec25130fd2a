import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { cubic } from "../support/elastic.ts";
import {
  builtinPotential,
  bulk,
  elasticConstants,
  equationOfState,
  linspace,
  monolayer,
  readElasticRuns,
  readEosRuns,
  readSheetRuns,
  readStructure,
  relax,
  sheetElasticity,
  writeElasticRuns,
  writeEosRuns,
  writeSheetRuns,
} from "../support/library.ts";
import { scratchFolder } from "../support/needs.ts";
import { expectNear } from "../support/physics.ts";

const scratch = scratchFolder();
const at = (...names) => join(scratch.path, ...names);
const sw = builtinPotential("stillinger-weber");
const silicon = relax(bulk("Si"), sw, { relaxCell: true }).structure;
const text = (...path) => readFileSync(join(...path), "utf8");

/** The lines of an OUTCAR that are read, with VASP's digits, signs and order. */
function outcarOf({ structure, energy, forces, stress }, { converged = true } = {}) {
  const kinds = [...new Set(structure.species)];
  const row = (values, digits) => values.map((value) => value.toFixed(digits).padStart(16)).join("");
  return [
    " vasp.6.4.2",
    ...kinds.map((kind) => ` POTCAR:    PAW_PBE ${kind} 05Jan2001`),
    `   ions per type = ${kinds.map((kind) => structure.species.filter((symbol) => symbol === kind).length).join(" ")}`,
    `------------------------ aborting loop ${converged ? "because EDIFF is reached" : "EDIFF was not reached (unconverged)"} ------`,
    `  in kB ${row(
      [0, 1, 2, 5, 3, 4].map((k) => -10 * stress[k]),
      5,
    )}`,
    "      direct lattice vectors                 reciprocal lattice vectors",
    ...structure.cell.map((vector) => row([...vector, 0, 0, 0], 9)),
    " POSITION                                       TOTAL-FORCE (eV/Angst)\n -----",
    ...structure.positions.map((position, atom) => row([...position, ...forces[atom]], 6)),
    "  FREE ENERGIE OF THE ION-ELECTRON SYSTEM (eV)\n  -----",
    `  free  energy   TOTEN  = ${energy.toFixed(8)} eV\n`,
    `  energy  without entropy= ${energy.toFixed(8)}  energy(sigma->0) = ${energy.toFixed(8)}\n`,
    " General timing and accounting informations for this job:\n",
  ].join("\n");
}

const solved = (path, model, options = {}) => relax(readStructure(path), model, { forceTolerance: 1e-7, ...options });
const standInForVasp = ({ paths }, model) =>
  paths.forEach((path) => writeFileSync(join(path, "OUTCAR"), outcarOf(solved(join(path, "POSCAR"), model))));

describe("folders for VASP", () => {
  test.each(["stress", "energy"])("by %s they give the constants, in the frame of the cell", (method) => {
    const turned = silicon.rotate([1, 2, 3], 50);
    standInForVasp(writeElasticRuns(turned, at(method), { method }), sw);
    const result = readElasticRuns(at(method));
    expect([result.method, result.skipped, result.warnings]).toEqual([method, [], []]);
    expectNear(result.stiffness, elasticConstants(turned, sw).stiffness, 0.02);
    expectNear(result.inStandardFrame().stiffness, cubic(151.42, 76.42, 56.45), 0.02);
  });

  test("runs that are missing, cut off, unconverged or mixed up are named, and the rest serve", () => {
    const written = writeElasticRuns(silicon, at("faults"), { method: "energy" });
    standInForVasp(written, sw);
    const [gone, cut, rough, foreign, zipped, lazy] = [1, 3, 10, 15, 18, 24].map((k) => written.paths[k]);
    rmSync(gone, { recursive: true });
    writeFileSync(join(cut, "OUTCAR"), text(cut, "OUTCAR").replace(/ General.*/, ""));
    writeFileSync(
      join(rough, "OUTCAR"),
      outcarOf({ ...solved(join(rough, "POSCAR"), sw), energy: 0 }, { converged: false }),
    );
    cpSync(join(written.paths[16], "OUTCAR"), join(foreign, "OUTCAR"));
    writeFileSync(join(zipped, "OUTCAR.gz"), gzipSync(text(zipped, "OUTCAR")));
    rmSync(join(zipped, "OUTCAR"));
    const result = readElasticRuns(at("faults"));
    expect(result.skipped).toEqual(
      [
        [gone, "no output"],
        [cut, "cut off"],
        [rough, "not converge"],
        [foreign, "its cell"],
      ].map(([path, reason]) => ({ run: basename(path), reason: expect.stringContaining(reason) })),
    );
    expect(result.warnings).toEqual(result.skipped.map(({ run }) => expect.stringContaining(run)));
    expectNear(result.stiffness, cubic(151.42, 76.42, 56.45), 0.1);
    writeFileSync(join(lazy, "OUTCAR"), outcarOf(solved(join(lazy, "POSCAR"), sw, { maxSteps: 0 })));
    expect(readElasticRuns(at("faults")).warnings.join()).toContain(
      `not relaxed, with forces above 0.01 eV/Å, in ${basename(lazy)}`,
    );
    for (const path of written.paths.filter((path) => path.includes("deformation-23")))
      rmSync(path, { recursive: true });
    expect(() => readElasticRuns(at("faults"))).toThrow(/do not determine C44[^]*deformation-23_-0.02/);
  });

  test("a sheet and an equation of state", () => {
    const model = builtinPotential("tersoff-bn");
    const direct = sheetElasticity(monolayer("h-BN"), model, { strains: linspace(0, 0.24, 13) });
    standInForVasp(writeSheetRuns(direct.structure.rotate([0, 0, 1], 20).with({ pbc: true }), at("sheet")), model);
    rmSync(at("sheet", "zigzag_+0.1"), { recursive: true });
    const fit = readSheetRuns(at("sheet"));
    expectNear([fit.stress([0.1, 0.05, 0.02]), fit.skipped.length], [direct.stress([0.1, 0.05, 0.02]), 1], 0.01);

    const written = writeEosRuns(silicon, at("eos"));
    standInForVasp(written, sw);
    const [found, wanted] = [
      readEosRuns(at("eos"), { form: "vinet" }),
      equationOfState(silicon, sw, { form: "vinet", range: 0.06 }),
    ];
    expectNear([found.bulkModulus, found.structure.volume], [wanted.bulkModulus, wanted.v0], 0.01);
    expect(() => readElasticRuns(at("eos"))).toThrow("are for readEosRuns");
  });

  test("the user's settings are copied, unless they would undo the strains", () => {
    mkdirSync(at("settings"));
    writeFileSync(at("settings", "POTCAR"), "the user's own");
    writeFileSync(at("settings", "INCAR"), "ENCUT = 400; NSW = 20 ! ISIF = 2\r\nISIF = 3\r\n");
    expect(() => writeElasticRuns(silicon, at("own"), { template: at("settings") })).toThrow("Set ISIF = 2");
    expect(existsSync(at("own"))).toBe(false);
    writeFileSync(at("settings", "INCAR"), "ENCUT = 400\n");
    const { paths, warnings } = writeElasticRuns(silicon, at("own"), { template: at("settings") });
    expect([
      text(paths[3], "INCAR"),
      text(paths[3], "POTCAR"),
      new Set(paths.map((path) => text(path, "KPOINTS"))).size,
    ]).toEqual(["ENCUT = 400\n", "the user's own", 1]);
    expect(warnings).toEqual([expect.stringContaining("does not relax the atoms")]);
    writeFileSync(at("settings", "POTCAR"), "   TITEL  = PAW_PBE As 22Sep2009\n   TITEL  = PAW_PBE Ga_d 06Jul2010\n");
    expect(() => writeElasticRuns(bulk("GaAs"), at("mixed"), { template: at("settings") })).toThrow(
      "in the order Ga As",
    );
    expect(text(writeEosRuns(bulk("Mg"), at("shape"), { relaxShape: true }).paths[0], "INCAR")).toContain("ISIF = 4");
  });
});

test("an input of pw.x keeps the template's settings, and relaxes only what it should", () => {
  mkdirSync(at("pseudo"));
  const template = scratch.write(
    "scf.in",
    "&control\n calculation='vc-relax', pseudo_dir='pseudo', outdir='/shared'\n/\n&system\n ibrav=2, a=5, nat=2, ntyp=1, ecutwfc=33\n/\n&electrons\n/\nATOMIC_SPECIES\nSi 28 mine.upf\nK_POINTS automatic\n5 5 5 0 0 0\n",
  );
  const input = text(writeElasticRuns(silicon, at("pw"), { program: "espresso", template }).paths[1], "pw.in");
  for (const part of [
    "calculation = 'relax'",
    `pseudo_dir = '${at("pseudo")}'`,
    "outdir = './scratch'",
    "ecutwfc = 33",
    "&IONS",
    "mine.upf",
    "5 5 5 0 0 0",
    "tstress = .true.",
  ])
    expect(input).toContain(part);
  expect(() => readElasticRuns(at("pw"))).toThrow("none of the 7 runs");
});

test("nothing is overwritten, and a failure leaves nothing behind", () => {
  mkdirSync(at("busy", "unstrained"), { recursive: true });
  expect(() => writeElasticRuns(silicon, at("busy"))).toThrow("exists already");
  expect(() => writeEosRuns(silicon, at("busy"), { program: "other", fileName: "cell.unknown" })).toThrow("no format");
  expect(readdirSync(at("busy"))).toEqual(["unstrained"]);
  writeEosRuns(silicon, at("busy"));
  expect(() => writeEosRuns(silicon, at("busy"), { range: 0.1 })).toThrow("unitcell-runs.json exists already");
  expect(() => writeEosRuns(silicon, at("busy", "unitcell-runs.json"))).toThrow("is a file");
});

test("fixed atoms, magnetic moments and vacuum are named before anything is run", () => {
  const held = writeElasticRuns(silicon.with({ columns: { fixed: [true, true] } }), at("held"), { points: 3 });
  expect(held.warnings).toEqual([expect.stringContaining("fixed")]);
  const flat = monolayer("graphene").with({ columns: { fixed: [0, 1].map(() => [false, false, true]) } });
  expect(writeSheetRuns(flat, at("flat"), { strains: [0.1] }).warnings).toEqual([]);
  expect(writeElasticRuns(flat, at("plane"), { points: 3 })).toMatchObject({ warnings: [], paths: { length: 3 } });
  const thick = monolayer("MoS2").with({ columns: { fixed: [0, 1, 2].map(() => [false, false, true]) } });
  expect(writeSheetRuns(thick, at("thick"), { strains: [0.1] }).warnings).toEqual([expect.stringContaining("fixed")]);

  const iron = bulk("Fe").with({ columns: { initial_magmoms: [2.2] } });
  for (const program of ["vasp", "espresso"])
    expect(writeEosRuns(iron, at(`iron-${program}`), { program }).warnings).toEqual([
      expect.stringContaining("no spin"),
    ]);
  mkdirSync(at("magnet"));
  writeFileSync(at("magnet", "INCAR"), "ENCUT = 400; ISPIN = 2\n");
  expect(writeEosRuns(iron, at("iron"), { template: at("magnet") }).warnings).toEqual([]);

  const periodic = monolayer("graphene").with({ pbc: true });
  for (const result of [
    writeEosRuns(periodic, at("vacuum")),
    writeElasticRuns(periodic, at("layers"), { dimension: 3, points: 3 }),
    equationOfState(periodic, builtinPotential("lindsay-broido")),
  ])
    expect(result.warnings).toEqual([expect.stringContaining("has vacuum")]);
});

test("any other program fills in a table", () => {
  const { paths } = writeElasticRuns(silicon, at("other"), {
    program: "other",
    fileName: "cell.vasp",
  });
  const energies = paths.map((path) => solved(join(path, "cell.vasp"), sw).energy);
  const [heading, ...rows] = text(at("other", "results.csv")).trim().split("\n");
  writeFileSync(
    at("other", "results.csv"),
    [heading, ...rows.map((row, k) => (k === 2 ? row : row.replace(",", `,${energies[k]}`)))].join("\n"),
  );
  const result = readElasticRuns(at("other"));
  expectNear(result.stiffness, cubic(151.42, 76.42, 56.45), 0.02);
  expect(result.skipped).toEqual([{ run: basename(paths[2]), reason: "it has no energy" }]);
  const stresses = paths.map((path) => solved(join(path, "cell.vasp"), sw).stress);
  const asVaspPrints = paths.map((path, k) => ({
    run: basename(path),
    ...Object.fromEntries(stresses[k].map((value, c) => [`stress${c + 1}`, -value])),
  }));
  expect(readElasticRuns(at("other"), { results: asVaspPrints, method: "stress" }).warnings.join()).toContain("sign");
  expect(() => readElasticRuns(at("other"), { results: { run: ["unstrained", "stranger"], energy: [1, 2] } })).toThrow(
    'no run "stranger"',
  );
});

describe("the manifest", () => {
  const stored = (kind) => join(import.meta.dirname, "runs-format-1", kind);

  test("of version 1 is read", () => {
    expectNear(readElasticRuns(stored("elastic")).stiffness, cubic(151.42, 76.42, 56.45), 0.02);
    expectNear(readSheetRuns(stored("sheet")).constants.C11, 277.04, 0.02);
    expectNear(readEosRuns(stored("eos")).bulkModulus, 101.42, 0.05);
  });

  test("is refused if it is newer, damaged, or points out of its folder", () => {
    cpSync(stored("eos"), at("copy"), { recursive: true });
    const original = text(stored("eos"), "unitcell-runs.json");
    for (const [changed, message] of [
      [original.replace('"version": 1', '"version": 2'), "Update unitcell"],
      [original.slice(0, 200), "is damaged"],
      [original.replace('"volume_', '"../volume_'), "is damaged"],
      [original.replace('"runs"', '"walks"'), "is damaged"],
    ]) {
      writeFileSync(at("copy", "unitcell-runs.json"), changed);
      expect(() => readEosRuns(at("copy"))).toThrow(message);
    }
    expect(() => readEosRuns(scratch.path)).toThrow("writeEosRuns made");
  });
});
