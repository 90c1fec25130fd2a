import { readFileSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { withWarnings } from "../support/files.ts";
import { elasticTensor, readCalculation, readStructure, readTrajectory, spaceGroup, vec } from "../support/library.ts";
import { describeWith, sample, samples, scratchFolder } from "../support/needs.ts";
import { expectedOf, expectNear } from "../support/physics.ts";

const folder = scratchFolder();
const textOf = (path) =>
  (path.endsWith(".gz") ? gunzipSync(readFileSync(sample(path))) : readFileSync(sample(path))).toString("latin1");
/** These belong to the readers of bands and spectra. */
const ELECTRONIC = /^(nspin|band_gap|vbm|direct|dielectric|eps\d)/;

/** How to find each quantity of expected.json, and to what tolerance it is printed. */
const QUANTITIES: Record<string, [(file: any) => unknown, number?]> = {
  natoms: [({ last }) => last.atomCount],
  sites: [({ last }) => last.atomCount],
  formula: [({ last }) => last.hillFormula],
  volume: [({ last }) => last.volume, 1e-4],
  first_volume: [({ frames }) => frames[0].volume, 1e-4],
  spacegroup: [({ last }) => spaceGroup(last).number],
  declared_spacegroup: [({ last }) => spaceGroup(last).number],
  last_position: [({ last }) => last.positions.at(-1), 1e-5],
  last_fractional: [({ last }) => last.fractional.at(-1), 1e-6],
  cell_parameters: [({ last }) => last.cellParameters, 1e-4],
  pbc: [({ last }) => last.pbc.map((flag) => (flag ? "T" : "F")).join("")],
  frames: [({ frames }) => frames.length],
  ionic_steps: [({ run }) => run.steps.length],
  fixed_components: [({ last }) => last.column("fixed").flat().filter(Boolean).length],
  first_velocity_A_per_fs: [({ last }) => last.column("velocities")[0], 1e-9],
  count_by_type: [({ last }) => last.table.groupby("type").count().orderby("type").array("count"), 0],
  composition_by_occupancy: [
    ({ last }) =>
      ["Mo", "P", "H", "C", "I", "O"]
        .map(
          (symbol) =>
            symbol +
            Math.round(
              last
                .select(symbol)
                .column("occupancy")
                .reduce((a, b) => a + b),
            ),
        )
        .join(" "),
  ],
  energy: [({ run, last }) => run?.energy ?? last.info.energy, 1e-4],
  energy_Ry: [({ run }) => run.energy / 13.605693123, 1e-7],
  free_energy: [({ run }) => run.freeEnergy, 1e-6],
  stress_GPa: [({ run, last }) => run?.stress ?? last.info.stress, 1e-3],
  pressure_kbar: [({ run }) => 10 * run.table.array("pressure").at(-1), 0.006],
  max_force: [({ run, last }) => Math.max(...(run?.forces ?? last.column("forces")).map(vec.norm)), 1e-4],
  efermi: [({ run }) => run.fermiEnergy, 1e-5],
  nelect: [({ run }) => run.electronCount],
  ...Object.fromEntries(
    ["11", "12", "33", "44", "55", "66"].map((ij) => [
      `C${ij}_GPa`,
      [({ run }) => run.stiffness[+ij[0] - 1][+ij[1] - 1], 1e-4],
    ]),
  ),
  K_hill_GPa: [({ run }) => elasticTensor(run.stiffness).hill.bulkModulus, 1e-3],
  G_hill_GPa: [({ run }) => elasticTensor(run.stiffness).hill.shearModulus, 1e-3],
};

describeWith([samples], "real files", () => {
  test("every sample meets every expected value, also under a name that says nothing", () => {
    const entries = expectedOf(/^(poscar|cif|extxyz|lammps-\w+|xdatcar|outcar|vasprun|qe)\//);
    expect(entries).toHaveLength(48);
    for (const [path, expected] of entries) {
      const [frames] = withWarnings(() => [...readTrajectory(sample(path))]);
      const run = /^(outcar|vasprun|qe)/.test(path) ? readCalculation(sample(path)) : undefined;
      if (run) expect([run.complete, run.warnings], path).toEqual([true, []]);
      for (const [key, value] of Object.entries(expected).filter(([key]) => !ELECTRONIC.test(key))) {
        const [find, tolerance] = QUANTITIES[key];
        const found = find({ frames, last: frames.at(-1), run });
        // Without carbon, Hill's order is the alphabet's, as this file's own formula has it. The table puts H first.
        if (value === "H4Al2F6O4Pb2") expect(found).toBe("Al2F6H4O4Pb2");
        // The table has the first of this file's ten Fermi energies, though it promises the last.
        else if (key === "efermi" && path.includes("h2o_md")) expect(found).toBe(-6.6311);
        else if (tolerance === undefined) expect(found, `${path} ${key}`).toBe(value);
        else expectNear(found, value, tolerance, `${path} ${key}`);
      }
      const [nameless] = withWarnings(() => readStructure(folder.write("nameless", readFileSync(sample(path)))));
      expect(nameless.positions, path).toEqual(frames.at(-1).positions);
    }
  }, 120_000);

  test("a run that is cut off anywhere gives its first steps unchanged, and says so", () => {
    for (const path of ["outcar/OUTCAR_h2o_md.gz", "vasprun/md.xml.gz", "qe/As.vc-relax.out"]) {
      const [text, whole] = [textOf(path), readCalculation(sample(path))];
      const counts = new Set();
      for (let cut = Math.floor(0.5 * text.length); cut < 0.93 * text.length; cut += Math.floor(text.length / 170)) {
        const run = readCalculation(folder.write("cut", text.slice(0, cut)));
        counts.add(run.steps.length);
        expect([run.complete, run.warnings[0]]).toEqual([false, expect.stringContaining("cut off")]);
        expect(run.table.objects(), `${path} at ${cut}`).toEqual(whole.table.objects().slice(0, run.steps.length));
      }
      expect(counts.size).toBeGreaterThan(3);
      const packed = gzipSync(text);
      expect(readCalculation(folder.write("cut.gz", packed.subarray(0, 0.8 * packed.length))).complete).toBe(false);
      expect(() => readCalculation(folder.write("cut", text.slice(0, 1500)))).toThrow(
        /cut, line \d+: .*no complete ionic step/,
      );
    }
  }, 120_000);

  test("a damaged output gives an error with its line, or finite numbers, or a warning", () => {
    const inserts = fc.constantFrom(
      "",
      "\n",
      "x",
      "-",
      "9",
      " ",
      "=",
      "<",
      ">",
      "</",
      "1e999",
      "NaN",
      "999999999999",
      "****",
    );
    for (const path of ["outcar/OUTCAR_merged_numbers", "vasprun/Si_static.xml.gz", "qe/As.vc-relax.out"]) {
      const text = textOf(path);
      const marks = Array.from(
        text.matchAll(
          /POSITION|in kB|direct lat|ions per|TOTEN|<(structure|varray|energy|atominfo)|! +total|Forces|stress|CELL_|axes|tau|atoms\/cell/g,
        ),
        ({ index }) => index,
      );
      const property = fc.property(
        fc.constantFrom(...marks),
        fc.noBias(fc.nat(250)),
        fc.nat(40),
        inserts,
        (mark, offset, length, insert) => {
          let run;
          try {
            run = readCalculation(
              folder.write("bad", text.slice(0, mark + offset) + insert + text.slice(mark + offset + length)),
            );
          } catch (error) {
            return void expect(error.message).toMatch(/bad, line \d+: /);
          }
          const numbers = run.steps.flatMap(({ energy, forces = [], stress = [] }) => [
            energy,
            ...forces.flat(),
            ...stress,
          ]);
          expect(numbers.every(Number.isFinite) || run.warnings.length > 0).toBe(true);
        },
      );
      fc.assert(property, { seed: 2, numRuns: 500 });
    }
  }, 120_000);

  test("an overflow spoils one number and is announced", () => {
    const xml = textOf("vasprun/md.xml.gz").replace(
      /(<varray name="forces" >\s*)<v>.*<\/v>/,
      "$1<v> 1.0 ******** 3.0 </v>",
    );
    const run = readCalculation(folder.write("vasprun.xml", xml));
    expect([run.steps[0].forces[0], run.steps.length, run.warnings]).toEqual([
      [1, NaN, 3],
      10,
      [expect.stringMatching(/line \d+: a force is "\*+"/)],
    ]);
    const outcar = textOf("outcar/OUTCAR_h2o_md.gz").replace(
      /in kB .*/,
      "in kB  -12345.67890123456.12345************     1.00000     2.00000     3.00000",
    );
    expectNear(
      readCalculation(folder.write("OUTCAR", outcar)).steps[0].stress.toSpliced(2, 1),
      [1234.56789, -12345.612345, -0.2, -0.3, -0.1],
      1e-9,
    );
    expect(readCalculation(folder.path).warnings[0]).toMatch("the stress");
  });

  test("an OUTCAR's shear order is XY, YZ, ZX", () => {
    const rows = [
      [1600, 900, 700],
      [900, 1600, 700],
      [700, 700, 1800],
      [0, 0, 0, 350],
      [0, 0, 0, 0, 450],
      [0, 0, 0, 0, 0, 450],
    ];
    const table = rows.map(
      (row, k) =>
        ` ${["XX", "YY", "ZZ", "XY", "YZ", "ZX"][k]} ${Array.from({ length: 6 }, (_, j) => (row[j] ?? 0).toFixed(4)).join(" ")}\n`,
    );
    const run = readCalculation(
      folder.write(
        "OUTCAR",
        `${textOf("outcar/OUTCAR_Al.gz")} TOTAL ELASTIC MODULI (kBar)\n Direction\n -----\n${table.join("")}`,
      ),
    );
    expect(run.stiffness.map((row, k) => row[k])).toEqual([160, 160, 180, 45, 45, 35]);
  });

  test("electrons that did not converge are named", () => {
    expect(
      readCalculation(folder.write("OUTCAR", textOf("outcar/OUTCAR_Al.gz").replace(/NELM += +\d+/, "NELM   = 12")))
        .warnings[0],
    ).toMatch("did not converge");
    expect(
      readCalculation(folder.write("a.xml", textOf("vasprun/Si_static.xml.gz").replace(/(name="NELM">) *\d+/g, "$1 3")))
        .warnings[0],
    ).toMatch("did not converge");
  });

  test("the steps of a long run are read again on demand, in any order", () => {
    const text = textOf("vasprun/md.xml.gz");
    const [start, end] = [text.indexOf(" <calculation>"), text.lastIndexOf(" <calculation>")];
    const steps = text.slice(start, end).replace(/<scstep>[^]*?<\/scstep>/g, "");
    const run = readCalculation(folder.write("long.xml", text.slice(0, start) + steps.repeat(400) + text.slice(end)));
    expect(run.steps).toHaveLength(3601);
    for (const index of [3590, 3591, 3500]) expect(run.steps[index].forces).toEqual(run.steps[index % 9].forces);
  }, 60_000);
});
