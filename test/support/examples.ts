// The examples in the docs, and the files that they read.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { Random } from "../../dist/lib/numerics/random.js";
import { LIANG_MOS2 } from "../../dist/lib/potentials/rebo-mos.js";
import { referenceEntries } from "../../dist/lib/present/help-pages.js";
import { eigenvalOf, silicon } from "./bands.ts";
import { useKernel } from "./kernel.ts";
import * as uc from "./library.ts";
import { ase, describeWith, root, sample, samples, scratchFolder } from "./needs.ts";

const blocksOf = (text) => [...text.matchAll(/^```ts\n([^]*?)^```/gm)].map((match) => match[1]);

/** The blocks of a page of the manual run in their order. */
export const manual = readdirSync(join(root, "docs"))
  .filter((name) => name.endsWith(".md"))
  .map((name) => ({ name, blocks: blocksOf(readFileSync(join(root, "docs", name), "utf8")) }))
  .filter(({ blocks }) => blocks.length > 0);

/** An example stands alone, but may use what the example of its namespace declares. */
export const reference = referenceEntries().map(({ name, topic, text: entry }, _, entries) => {
  const code = blocksOf(entry).join("");
  const [shared = ""] = name.includes(".") ? blocksOf(entries.find((other) => other.name === topic).text) : [];
  const declared = [...shared.matchAll(/^const (\w+)/gm)].map((match) => match[1]);
  const isUsed = declared.some(
    (variable) => new RegExp(`[( ]${variable}[,).]`).test(code) && !code.includes(`const ${variable} `),
  );
  const options = [...entry.matchAll(/^- `(\w+)`: /gm)].map((match) => match[1]);
  const parameters =
    (entry.match(/^`[\w.]+\((.*)$/m)?.[1] ?? "").replace(/\{[^]*?\}|\([^]*?\)/g, "").match(/\w+(?=\??: )/g) ?? [];
  const optionsIndex = parameters.indexOf("options");
  return {
    name,
    optionsIndex,
    isFunction: entry.includes(`\n\`${name}(`),
    options,
    code,
    blocks: isUsed ? [shared, code] : [code],
  };
});

/** What needs a program's runs, a queue or a package that is not installed. Its types are checked, and other tests run its calls. */
export const needsMore = (code) =>
  /quantumEspresso\(|dBandCenter\(|read(Elastic|Eos|Sheet)Runs\(|UNITCELL_QUEUE|toDanfo\(|readBands\("supercell"\)/.test(
    code,
  );

const copy = (name) => (path) => writeFileSync(path, readFileSync(sample(name)));
const text = (make) => (path) => writeFileSync(path, make());
const atoms =
  (make, options = {}) =>
  (path) =>
    uc.writeStructure(make(), path, options);
const table = (make) => (path) => uc.writeTable(uc.createTable(make()), path);
const [aluminum, eam] = [uc.bulk("Al", { cubic: true }), uc.builtinPotential("ercolessi-adams")];
const shortRun = (options = {}) =>
  uc.molecularDynamics(aluminum, eam, { steps: 20, timestep: 2, temperature: 300, ...options });
const rutile = () =>
  uc.crystalFromSpaceGroup("P42/mnm", {
    a: 4.594,
    c: 2.959,
    sites: [
      ["Ti", [0, 0, 0]],
      ["O", [0.305, 0.305, 0]],
    ],
  });

/** Only the shape of the real files, with made-up numbers. */
const potcar = (name) =>
  text(
    () =>
      `   TITEL  = PAW_PBE ${name} 01Jan2000\n   POMASS = 1.0; ZVAL = 4 mass\n   ENMAX  =  250; ENMIN = 1.0 eV\n End of Dataset\n`,
  );
const oxygen = (height = 10) =>
  text(() =>
    [
      " vasp.6.3.0\n POTCAR: PAW_PBE O 08Apr2002\n ions per type = 2\n POMASS =  16.00\n direct lattice vectors",
      ` 10.0 0.0 0.0 0.1 0.0 0.0\n 0.0 10.0 0.0 0.0 0.1 0.0\n 0.0 0.0 ${height}.0 0.0 0.0 0.1\n E-fermi :  -1.0000`,
      " POSITION   TOTAL-FORCE (eV/Angst)\n ---\n 0.0 0.0 0.0 0.0 0.0 0.0\n 0.0 0.0 1.2 0.0 0.0 0.0",
      " FREE ENERGIE OF THE ION-ELECTRON SYSTEM (eV)\n ---\n free  energy   TOTEN  = -9.86 eV\n energy(sigma->0) = -9.86",
      ...[47, 5, 4, 3, 2, 1].map((value, k) => `   ${k + 1} f  = ${value} THz`),
      " General timing\n",
    ].join("\n"),
  );
const slabPotential = text(() => {
  const values = uc
    .linspace(0, 29.7, 100)
    .flatMap((z) => Array(4).fill((3 - 12 * Math.exp(-(((z - 15) / 3) ** 4))).toExponential(8)));
  return `slab\n1\n10 0 0\n0 10 0\n0 0 30\nO\n2\nCartesian\n0 0 14\n0 0 16\n\n2 2 100\n${values.join("\n")}\n`;
});
const lithium = (path) => {
  const [random, start] = [
    new Random(1).fillNormal(new Float64Array(3 * 16 * 2500)).map((x) => x / 20),
    uc.bulk("Li", { cubic: true }).repeat(2),
  ];
  let positions = start.positions;
  const frames = Array.from({ length: 2500 }, (_, k) =>
    start.with({
      positions: (positions = positions.map((row, atom) => row.map((x, axis) => x + random[48 * k + 3 * atom + axis]))),
    }),
  );
  uc.writeStructure(frames, path);
};
const strains = [-2, -1.5, -1, -0.5, 0, 0.5, 1, 1.5, 2].map((percent) => percent / 100);
const vaspInputs = {
  INCAR: text(() => "ENCUT = 400\nNSW = 10\n"),
  KPOINTS: copy("kpoints/KPOINTS_mesh"),
  POSCAR: atoms(() => uc.bulk("Si")),
  POTCAR: potcar("Si"),
};
const within = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([name, write]) => [`${folder}/${name}`, write]));

const FILES = {
  ...vaspInputs,
  ...within("settings", { INCAR: vaspInputs.INCAR, KPOINTS: vaspInputs.KPOINTS, POTCAR: vaspInputs.POTCAR }),
  ...Object.fromEntries(["Si", "Ti_pv", "Fe", "Fe_pv", "O"].map((name) => [`potpaw_PBE/${name}/POTCAR`, potcar(name)])),
  ...Object.fromEntries(
    ["CHGCAR", "AB/CHGCAR", "A/CHGCAR", "B/CHGCAR", "AECCAR0", "AECCAR2"].map((name) => [
      name,
      copy("chgcar/CHGCAR_spin.gz"),
    ]),
  ),
  ...Object.fromEntries(
    ["encut-400", "encut-500", "alloys/a/relax"].map((name) => [
      `${name}/vasprun.xml`,
      copy("vasprun/Al_metal.xml.gz"),
    ]),
  ),
  ...Object.fromEntries(
    ["O2", "CO-on-Pt", "freq", "slab"].map((name) => [`${name}/OUTCAR`, oxygen(name === "slab" ? 30 : 10)]),
  ),
  "bands/vasprun.xml": copy("vasprun/Si_static.xml.gz"),
  "static/.keep": text(() => ""),
  "slab/LOCPOT": slabPotential,
  "relax/CONTCAR": vaspInputs.POSCAR,
  CONTCAR: copy("poscar/Al2O3.vasp"),
  LOCPOT: copy("locpot/LOCPOT.gz"),
  OUTCAR: copy("outcar/OUTCAR_Li2O_elastic.gz"),
  EIGENVAL: copy("eigenval/EIGENVAL.gz"),
  DOSCAR: copy("doscar/DOSCAR_spin.gz"),
  WAVECAR: copy("wavecar/WAVECAR_N2"),
  XDATCAR: lithium,
  "vasprun.xml": copy("vasprun/Si_static.xml.gz"),
  "scf.in": text(
    () =>
      "&control\n/\n&system\n ecutwfc = 40\n/\n&electrons\n/\nATOMIC_SPECIES\nC 12.011 C.upf\nK_POINTS automatic\n8 8 1 0 0 0\n",
  ),
  "Cu_u3.eam": copy("potentials/Cu_u3.eam"),
  "mg.lda.recpot": copy("pseudo/mg.lda.recpot.gz"),
  "mos2.json": text(() => JSON.stringify(LIANG_MOS2)),
  "e-v.dat": copy("eos/Al_e-v.dat"),
  "glass.dump": copy("lammps-dump/CuZr_glass_forces.dump"),
  "run.dump.gz": copy("lammps-dump/CuZr_glass_forces.dump"),
  "log.lammps": text(
    () =>
      "LAMMPS (2 Aug 2023)\nPer MPI rank memory allocation (min/avg/max) = 1 | 1 | 1 Mbytes\nStep Press\n0 5\n10 7\nLoop time of 1 on 1 procs for 10 steps with 4 atoms\n",
  ),
  "rutile.cif": atoms(rutile),
  "NaCl.cif": atoms(() => uc.bulk("NaCl", { cubic: true })),
  "FeO.cif": atoms(() => uc.bulk("FeO", { lattice: "rocksalt", a: 4.3 })),
  "phosphorene.vasp": atoms(() => uc.monolayer("graphene")),
  "methane.xyz": text(() => "5\n\nC 0 0 0\nH .63 .63 .63\nH -.63 -.63 .63\nH .63 -.63 -.63\nH -.63 .63 -.63\n"),
  "run.xyz": (trajectory) => shortRun({ trajectory }),
  "melt.checkpoint": (checkpoint) =>
    uc.molecularDynamics(uc.bulk("Cu", { cubic: true }), uc.builtinPotential("zhou-2004"), {
      steps: 10,
      timestep: 2,
      checkpoint,
    }),
  "eos.json": (path) => uc.saveResult(uc.equationOfState(aluminum, eam), path),
  "anvil.csv": table(() =>
    uc.linspace(13, 16, 9).map((volume) => ({ volume, P: 19 * ((16.5 / volume) ** 4 - 1), sigma: 0.1 })),
  ),
  "argon-parameters.csv": table(() =>
    uc.sampleLennardJones({ around: { epsilon: 0.0104, sigma: 3.4 }, spread: 0.05, count: 30 }),
  ),
  "scan.txt": table(() =>
    uc
      .linspace(0, 200, 21)
      .flatMap((x) => uc.linspace(0, 200, 21).map((y) => ({ x, y, z: Math.sin(x / 30) + y / 50 }))),
  ),
  "strains.csv": table(() =>
    strains.map((e) => ({
      strain1: e,
      strain4: e,
      stress1: 160 * e,
      stress2: 60 * e,
      stress3: 60 * e,
      stress4: 80 * e,
      stress5: 0,
      stress6: 0,
    })),
  ),
  "stresses.csv": table(() =>
    [
      [1, 0],
      [0, 1],
      [1, 1],
    ].flatMap(([a, b]) =>
      uc.linspace(0, 0.3, 16).map((e) => ({
        strain1: a * e,
        strain2: b * e,
        stress1: (350 * a + 60 * b) * e * (1 - 2.5 * e),
        stress2: (60 * a + 350 * b) * e * (1 - 2.5 * e),
      })),
    ),
  ),
};

const optical = { "vasprun.xml": copy("vasprun/dielectric.xml.gz") };
/** Where an example needs another file under a usual name. */
const OWN_FILES = {
  opticalSpectra: optical,
  readDielectricFunction: optical,
  checkVaspInputs: within("relax", vaspInputs),
  fermiSurface: { "vasprun.xml": copy("vasprun/Al_metal.xml.gz") },
  readBands: { EIGENVAL: text(() => eigenvalOf(uc.computeBands(silicon(), { mesh: 2 }))) },
  writePotcar: { POSCAR: atoms(rutile) },
  unfoldingKpoints: { POSCAR: atoms(() => uc.monolayer("graphene").repeat([3, 3, 1])) },
  waveFunction: { POSCAR: text(() => "N2\n1\n10 0 0\n0 10 0\n0 0 10\nN\n2\nCartesian\n0 0 0\n0 0 1.1\n") },
};

/** One cell, in which each block is a scope within the one before, so that nothing is left to the next example. */
export const cellOf = (blocks, runs = (block) => !needsMore(block)) =>
  `${blocks.reduceRight((rest, block) => (runs(block) ? `{\n${block}${rest}}` : `async () => {\n${block}${needsMore(block) ? `};\n${rest}` : `${rest}};`}`), "")};\nundefined;`;

/** Makes a folder with each file whose first name stands in a string of the example. */
export function writeFilesOf({ name, blocks }, folder) {
  const firstName = (path) => path.split(/[/*]/)[0].replace(/-\d*$/, "");
  const named = new Set([...blocks.join("").matchAll(/"([^"\n]*)"/g)].map((match) => firstName(match[1])));
  mkdirSync(folder, { recursive: true });
  for (const [file, write] of Object.entries({ ...FILES, ...OWN_FILES[name] })) {
    if (!named.has(firstName(file))) continue;
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    write(join(folder, file));
  }
}

export function testExamples(title, examples) {
  describeWith([samples, ase], title, () => {
    const [folder, kernel] = [scratchFolder(), useKernel()];
    test.each(examples)("$name", async (example) => {
      const own = join(folder.path, example.name);
      writeFilesOf(example, own);
      const { error, stderr } = await kernel.run(`process.chdir(${JSON.stringify(own)});\n${cellOf(example.blocks)}`);
      expect(error + stderr).toBe("");
    });
  });
}
