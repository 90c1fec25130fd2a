// Five tasks that no tutorial covers, as cells of a notebook.
import { copyFileSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { useKernel } from "../support/kernel.ts";
import { describeWith, lammpsPotentials, sample, samples, scratchFolder } from "../support/needs.ts";
import { expectNear } from "../support/physics.ts";

const folder = scratchFolder();
const { value } = useKernel({ cwd: folder.path });

/** Runs a cell that declares `answer`, and gives that. */
async function answerOf(code) {
  await value(`${code};\nrequire("node:fs").writeFileSync("answer.json", JSON.stringify(answer))`);
  return JSON.parse(readFileSync(join(folder.path, "answer.json"), "utf8"));
}
const expectRatios = (found, wanted, tolerance) =>
  wanted.forEach((own, k) => expectNear(found[k] / own, 1, tolerance, `item ${k}`));

describeWith([samples, lammpsPotentials], "with real files", () => {
  test("three potentials are ranked by their elastic constants for a crystal from a CIF", async () => {
    const files = ["SiC_1989.tersoff", "SiC_1994.tersoff", "SiC_Erhart-Albe.tersoff"];
    for (const file of files) copyFileSync(join(lammpsPotentials.path, file), join(folder.path, file));
    copyFileSync(sample("cif/SiC_3C_cod1010995.cif"), join(folder.path, "SiC.cif"));
    const [best] = await answerOf(`
      const rows = ${JSON.stringify(files)}.map((file) => {
        const model = readPotential(file);
        const { C11, C12, C44 } = elasticConstants(relax(readStructure("SiC.cif"), model, { relaxCell: true }).structure, model).constants;
        return { file, C11, C12, C44, miss: Math.hypot(C11 / 390 - 1, C12 / 142 - 1, C44 / 256 - 1) };
      });
      const answer = createTable(rows).orderby("miss").objects()`);
    expect(best.file).toBe("SiC_Erhart-Albe.tersoff");
    // Erhart and Albe, 2005, Phys. Rev. B 71, 035211.
    expectRatios([best.C11, best.C12, best.C44], [382, 145, 240], 0.01);
  });

  test("a folder of VASP runs becomes a figure", async () => {
    for (const run of ["Al_metal", "Si_bands", "Si_static"]) {
      mkdirSync(join(folder.path, "runs", run), { recursive: true });
      copyFileSync(sample(`vasprun/${run}.xml.gz`), join(folder.path, "runs", run, "vasprun.xml.gz"));
    }
    const gaps = await answerOf(`
      const runs = await readCalculations("runs", { columns: (run, path) => ({ gap: readBands(path).gap }), units: { gap: "eV" } });
      const figure = panels([plot(runs, { x: "run", y: "gap" }), readBands("runs/Si_bands").plot()], { letters: true });
      await figure.save("figure.svg", { width: 170 });
      const answer = [...runs.array("gap")]`);
    // The values that come with the sample files.
    expectNear(gaps, [0, 0.6143, 1.274], 1e-3);
    expect(readFileSync(join(folder.path, "figure.svg"), "utf8")).toMatch(/width="170mm"[^]*gap \(eV\)[^]*\(b\) Bands/);
  });
});

test("a vacancy's energy gets error bars from the cell's size and from a parameter", async () => {
  const { fit, depth, E } = await answerOf(`
    function vacancy(n, model) {
      const perfect = equationOfState(bulk("Al", { cubic: true }), model).structure.repeat(n);
      return relax(perfect.remove(0), model).energy - evaluate(perfect, model).energy * (1 - 1 / perfect.atomCount);
    }
    const sizes = [3, 4, 5].map((n) => ({ x: 1 / (4 * n ** 3), y: vacancy(n, builtinPotential("ercolessi-adams")) }));
    const fit = fitCurve(sizes, (x, { E, slope }) => E + slope * x, { start: { E: 1, slope: 0 } });
    const laws = { depth: normalLaw({ mean: 0.2703, deviation: 0.01 }), alpha: 1.1646, r0: 3.253 };
    const drawn = sampleParameters(laws, { count: 16, method: "sobol", seed: 1 });
    const energies = await sweep(drawn, (row, { vacancy }) => ({ E: vacancy(2, morse(row)) }), { shared: { vacancy } });
    const answer = { fit: [fit.parameters.E, fit.errors.E], ...summarizeSamples(energies).quantities }`);
  // Ercolessi and Adams, 1994, Europhys. Lett. 26, 583.
  expectNear(fit[0], 0.69, 0.01);
  expect(fit[1]).toBeGreaterThan(0);
  // Every energy of a Morse crystal is in proportion to the depth.
  expectRatios([E.deviation / E.mean], [depth.deviation / depth.mean], 0.01);
});

test("orbital-free and EAM aluminum are compressed as the metal is", async () => {
  const models = await answerOf(`
    const answer = [ofdft({ kinetic: "wang-teter" }), builtinPotential("ercolessi-adams")].map((model) => {
      const [free, below, pressed, above] = [0, 9.5, 10, 10.5].map((pressure) => relax(bulk("Al"), model, { pressure }).structure);
      const { bulkModulus } = elasticConstants(pressed, model).underStress().hill;
      return { ratio: pressed.volume / free.volume, bulkModulus, slope: pressed.volume / (below.volume - above.volume) };
    })`);
  for (const { ratio, bulkModulus, slope } of models) {
    // Vinet's form at 10 GPa, with B = 73 GPa and B′ = 4.54 (Dewaele, Loubeyre and Mezouar, 2004, Phys. Rev. B 70, 094112).
    expectNear(ratio, 0.898, 0.015);
    expectRatios([bulkModulus], [slope], 0.03);
  }
});

test("a clamped tube buckles at the same force as a beam and as a shell", async () => {
  const { asBeam, asShell, EI, GA, EA } = await answerOf(`
    const [carbon, length] = [builtinPotential("brenner-1990-2"), 80];
    const section = beam.calibrate(nanotube(5, 5), carbon);
    const column = beam.solve(beam.rod({ length }), section, {
      supports: [beam.clamp("start"), beam.clamp("end", { slide: "z" })],
      loads: [beam.pointForce("end", [0, 0, -11])],
    });
    const surface = shell.nanotube(5, 5, { length, elements: [10, 12] });
    const tube = shell.stretch(surface, cauchyBorn.material(carbon), { strain: -0.04, steps: 8, buckling: "watch" });
    const { EI1, GA1, EA } = section.stiffnesses;
    const answer = { asBeam: 11 * column.bucklingLoad, asShell: -tube.atBuckling.force, EI: EI1, GA: GA1, EA }`);
  // Euler's load for a beam that shears and shortens (Haringx): P (1 + P/GA − P/EA) = 4π² EI/L².
  expectRatios([asBeam * (1 + asBeam / GA - asBeam / EA)], [(4 * Math.PI ** 2 * EI) / 80 ** 2], 0.01);
  expectRatios([asShell], [asBeam], 0.05);
});
