import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { farthest, sum } from "../support/bands.ts";
import * as uc from "../support/library.ts";
import { ase, describeWith, sample, samples, scratchFolder } from "../support/needs.ts";
import { askPython } from "../support/python.ts";

const folder = scratchFolder();
const vasprun = (name) => sample(`vasprun/${name}.xml.gz`);

describeWith([samples], "real files", () => {
  const expected = Object.entries<any>(JSON.parse(readFileSync(sample("expected.json"), "utf8")));
  const within = (...folders) => expected.filter(([name]) => folders.includes(name.split("/")[0]));

  test.each(within("vasprun", "eigenval", "procar", "wavecar"))("%s has its bands", (name, facts) => {
    const bands = uc.readBands(sample(name));
    const { energies, projections } = bands;
    expect([energies.length, energies[0].length, energies[0][0].length]).toEqual(facts.nspin_nk_nbands);
    const width = projections && projections.atomCount * projections.orbitals.length;
    const ours = {
      band_gap: () => bands.gap,
      vbm: () => bands.vbm.energy,
      direct: () => bands.direct,
      efermi: () => bands.fermiEnergy,
      nelect: () => bands.electronCount,
      lowest_eigenvalue: () => Math.min(...energies.flat(2)),
      first_eigenvalue: () => energies[0][0][0],
      nions: () => projections.atomCount,
      orbitals: () => projections.orbitals.length,
      sum_k1_band1: () => sum(projections.values.subarray(0, width)),
      sum_all_spin1: () => sum(projections.values.subarray(0, projections.values.length / 2)),
      stored_plane_waves: () => uc.planeWaves(bands, { band: 0 }).storedCount,
      norm2_band1: () => uc.planeWaves(bands, { band: 0 }).norm,
      encut: () => uc.planeWaves(bands, { band: 0 }).cutoff,
      volume: () =>
        bands.structure?.volume ?? Math.abs(uc.vec.dot(bands.cell[0], uc.vec.cross(bands.cell[1], bands.cell[2]))),
    };
    for (const key of Object.keys(ours).filter((key) => key in facts))
      expect(Number(ours[key]()), key).toBeCloseTo(Number(facts[key]), 4);
  });

  test.each(expected.filter(([, facts]) => facts.dielectric_blocks))(
    "%s has its dielectric function",
    (name, facts) => {
      const { energies, real, imaginary } = uc.readDielectricFunction(sample(name));
      const peak = Math.max(...imaginary[0]);
      expect([energies.length, real[0][0], peak, energies[imaginary[0].indexOf(peak)]]).toEqual([
        facts.dielectric_points,
        facts.eps1_xx_at_0,
        facts.eps2_xx_peak,
        facts.eps2_xx_peak_eV,
      ]);
      expect(() => uc.readDielectricFunction(sample(name), { block: facts.dielectric_blocks })).toThrow(
        `from 0 to ${facts.dielectric_blocks - 1}`,
      );
    },
  );

  test.each(within("doscar"))("%s", (name, facts) => {
    const { projections, energies, fermiEnergy, total, integrated } = uc.readDos(sample(name));
    expect({
      natoms: projections.atomCount,
      nedos: energies.length,
      efermi: fermiEnergy,
      total_dos_channels: total.length,
      max_total_dos: Math.max(...total.flat()),
      integrated_at_top: integrated.map((curve) => curve.at(-1)),
      projected_columns: projections.orbitals.length * projections.componentCount,
    }).toEqual(facts);
  });

  test.each(within("kpoints"))("%s", (name, facts) => {
    const { style, count, size, length, points, cartesian } = uc.readKpoints(sample(name));
    expect({
      style: {
        line: "Line_mode",
        "monkhorst-pack": "Monkhorst",
        automatic: "Automatic",
        explicit: cartesian && "Cartesian",
      }[style],
      count_line: count,
      ...(style === "line" ? { segments: points.length / 2 } : { first: size ?? (length ? [length] : points[0]) }),
    }).toEqual(facts);
  });

  test("a path has the labels and the jump of its KPOINTS, and gives masses", () => {
    const bands = uc.readBands([vasprun("Si_bands"), sample("kpoints/KPOINTS_Si_bands")]);
    expect(bands.path.corners.map(({ label }) => label).join(" ")).toBe("Γ X W K Γ L U W L K|U X");
    expect(bands.path.corners[1].distance).toBeCloseTo((2 * Math.PI) / Math.cbrt(4 * bands.structure.volume), 4);
    expect(bands.path.distances[144]).toBe(bands.path.distances[143]);
    // PBE gives about 0.95, and the experiment 0.92.
    expect(uc.effectiveMass(bands).mass).toBeCloseTo(0.95, 1);
    const bottom = uc.projectedBands(bands).table.object(0);
    expect([bottom.s, bottom.p]).toEqual([2 * 0.2119, 0]);
    expect(() => uc.densityOfStates(bands)).toThrow("sample the whole zone");
    expect(uc.readBands(sample("eigenval/EIGENVAL.gz")).path.segments).toHaveLength(9);
  });

  test("files of different runs are named", () => {
    for (const [other, cause] of [
      ["kpoints/KPOINTS_Si_bands", "the number of k-points is 10 in the first and 160"],
      ["procar/PROCAR_simple", "the number of atoms is 2 in the first and 3"],
      ["poscar/Ge_cartesian.vasp", "the formula is Si2 in the first and Ge2"],
      ["wavecar/WAVECAR_H2", "the number of spins"],
    ])
      expect(() => uc.readBands([vasprun("Si_static"), sample(other)])).toThrow(
        `${vasprun("Si_static")} and ${sample(other)} do not belong together: ${cause}`,
      );
  });

  test("our density of states counts the electrons as VASP's does, also of spinors", () => {
    for (const name of ["Si_static", "Al_metal", "dielectric", "dielectric_6.0.8"]) {
      const bands = uc.readBands(vasprun(name));
      const middle = bands.metal ? 0 : (bands.vbm.energy + bands.cbm.energy) / 2 - bands.fermiEnergy;
      const { integrated } = uc.densityOfStates(bands, { width: 0.05, range: [-60, middle] });
      expect(sum(integrated.map((curve) => curve.at(-1))) / bands.electronCount).toBeCloseTo(1, bands.metal ? 1 : 6);
    }
    const [ours, theirs] = [uc.densityOfStates(uc.readBands(vasprun("Al_metal"))), uc.readDos(vasprun("Al_metal"))].map(
      (dos) => uc.dBandCenter(dos, { orbitals: "s", range: [-13, 0] }),
    );
    expect(ours.center).toBeCloseTo(theirs.center, 1);
    expect(ours.states).toBeCloseTo(theirs.states, 1);
  });

  test("aluminum's Fermi surface holds its three electrons", () => {
    const bands = uc.readBands(vasprun("Al_metal"));
    const rows = uc.fermiSurface(bands, { color: { orbitals: "p" } }).table.objects();
    expect(2 + sum(rows.map(({ filled }) => filled))).toBeCloseTo(3, 2);
    expect(uc.fermiSurface({ ...bands, meshSize: undefined }).meshSize).toEqual([13, 13, 13]);
    const surface = uc.bandSurface(bands, { bands: 0, points: 5 }).table;
    expect(surface.get("energy", 12)).toBeCloseTo(bands.energies[0][0][0] - bands.fermiEnergy, 8);
  });

  test("the arms of aluminum's third zone are too thin for its mesh, and the second zone is not", () => {
    expect(uc.fermiSurface(uc.readBands(vasprun("Al_metal"))).warnings).toEqual([
      expect.stringContaining("pockets of band 2 are"),
    ]);
  });

  test("a mesh with a hexagonal path of no weight gives both, and slants the corners that have no name", () => {
    const bands = uc.readBands(sample("eigenval/EIGENVAL.gz"));
    expect([bands.path.segments.length, bands.path.corners[1].label]).toEqual([9, "(0.5, 0, 0)"]);
    expect(uc.densityOfStates(bands, { range: [-30, 3] }).integrated[0].at(-1)).toBeCloseTo(16, 4);
    expect(bands.plot().spec.layer.find(({ mark }) => mark.type === "text").mark.angle).toBe(315);
  });

  test("a Fermi level in the conduction band is named", () => {
    const path = vasprun("LiH_bad_efermi");
    expect(uc.readBands(path).warnings).toEqual([expect.stringContaining("fermiEnergy: -0.2178")]);
    expect(uc.readBands(path, { fermiEnergy: -0.2178 }).warnings).toEqual([]);
  });

  test("projections are drawn without a path too, with one scale for both spins", () => {
    const bands = uc.readBands(sample("procar/PROCAR_phase_5.4.4.gz"));
    const { spec } = uc.projectedBands(bands, "shell").plot();
    const [up, down] = spec.hconcat ?? spec.concat;
    expect(up.encoding.y.scale.domain).toEqual(down.encoding.y.scale.domain);
    expect(new Set(up.data.values.map(({ series }) => series))).toEqual(new Set(["s", "p", "d"]));
  });

  test("silicon's optics", () => {
    const dielectric = uc.readDielectricFunction(vasprun("dielectric"));
    expect(uc.opticalSpectra(dielectric).table.get("refraction", 0)).toBeCloseTo(Math.sqrt(13.3974), 3);
    expect(uc.kramersKronig(dielectric.energies, dielectric.imaginary[0])[0] / 13.3974).toBeCloseTo(1, 2);
    const bands = uc.readBands(vasprun("dielectric"));
    const joint = uc.jointDensityOfStates(bands);
    expect(joint.integral).toBeCloseTo(2 * 4 * 12, 2);
    expect(joint.onset).toBe(bands.directGap);
    expect(uc.effectiveMassMap(bands).warnings.join()).toContain("denser k-points");
    expect(() => uc.sheetOptics(dielectric)).toThrow("is no sheet");
  });

  test("a Γ-only WAVECAR gives what its twin gives", () => {
    const [whole, half] = ["H2", "H2_gamma"].map((name) => {
      const path = sample(`wavecar/WAVECAR_${name}`);
      return uc.readBands(path, {
        structure: uc.createStructure({ species: ["H"], positions: [[0, 0, 0]], cell: uc.readBands(path).cell }),
      });
    });
    for (const band of [0, 1]) {
      const [a, b] = [whole, half].map((bands) => uc.waveFunction(bands, { band }));
      expect(b.integral).toBeCloseTo(1, 10);
      expect(farthest(a.values, b.values) / Math.max(...a.values)).toBeLessThan(2e-3);
    }
    expect(Math.max(...uc.waveFunction(half, { band: 1, part: "imaginary" }).values)).toBeLessThan(1e-9);
    const [a, b] = [whole, half].map((bands) => uc.transitionDipoles(bands).table.get("square"));
    expect(a / b).toBeCloseTo(1, 2);
    expect(uc.bandDensity(half).integral).toBeCloseTo(2, 6);
    expect(uc.dielectricFunction(whole).real[0][0]).toBeCloseTo(uc.dielectricFunction(half).real[0][0], 2);
    const unfolded = uc.unfoldBands(half, {
      matrix: [2, 1, 1],
      path: [
        ["Γ", [0, 0, 0]],
        ["X", [0.5, 0, 0]],
      ],
      points: 2,
    });
    expect(
      sum(
        unfolded.table
          .objects()
          .filter(({ band }) => band === 0)
          .map(({ weight }) => weight),
      ),
    ).toBeCloseTo(1, 10);
  });

  test("projections that are negative, large or overflowed", () => {
    const text = gunzipSync(readFileSync(vasprun("Si_bands"))).toString();
    const odd = ["-0.2119", "12.2119", "*******"].reduce(
      (own, field) => own.replace("<r>  0.2119", `<r> ${field}`),
      text,
    );
    const [plain, changed] = [text, odd].map((own) => uc.readBands(folder.write("odd.xml", own)));
    expect([...changed.projections.values].filter((value, k) => value !== plain.projections.values[k])).toEqual([
      -0.2119,
      12.2119,
      NaN,
    ]);
    expect(changed.warnings).toEqual([
      expect.stringContaining(`line ${odd.slice(0, odd.indexOf("<r> ***")).split("\n").length}:`),
    ]);
  });

  test("the bands of KPOINTS_OPT are filled as the mesh is, and have its Fermi level", () => {
    const textOf = (name) => gunzipSync(readFileSync(vasprun(name))).toString();
    const part = (text, tag) => text.slice(text.indexOf(`<${tag}>`), text.indexOf(`</${tag}>`) + tag.length + 3);
    /** The run `mesh`, with the levels of the run `other` as VASP writes those of KPOINTS_OPT: without occupations. */
    const joined = (mesh, other) => {
      const levels = part(other, "eigenvalues")
        .replace("<field>occ</field>", "")
        .replace(/(<r>\s*\S+)\s+\S+/g, "$1");
      const shares = part(other, "projected").replace(/projected>/g, "projected_kpoints_opt>");
      const added = `<eigenvalues_kpoints_opt comment="kpoints_opt">\n${part(other, "kpoints")}\n${levels}\n</eigenvalues_kpoints_opt>`;
      return mesh.replace("</calculation>", `${added}\n${other.includes("<projected>") ? shares : ""}\n</calculation>`);
    };
    for (const name of ["Si_bands", "Si_static", "Al_metal"]) {
      const [plain, text] = [uc.readBands(vasprun(name)), textOf(name)];
      const bands = uc.readBands(folder.write("opt.xml", joined(text, text)), { kpointsOpt: true });
      for (const key of ["energies", "gap", "metal", "fermiEnergy", "path", "meshSize", "projections"])
        expect(bands[key], `${name} ${key}`).toEqual(plain[key]);
    }
    const mesh = textOf("Si_bands").replace(/<generation[^]*?<\/generation>/, "");
    const raised = textOf("Si_bands").replace(/<r>\s*(\S+)(\s+\S+\s*<\/r>)/g, (_, e, rest) => `<r> ${2 * e}${rest}`);
    const run = dirname(folder.write("vasprun.xml", joined(mesh, raised)));
    folder.write("KPOINTS_OPT", readFileSync(sample("kpoints/KPOINTS_Si_bands"), "utf8"));
    expect(uc.readBands(run)).toMatchObject({
      gap: expect.closeTo(0.6143, 4),
      warnings: [expect.stringContaining("kpointsOpt: true")],
    });
    const bands = uc.readBands(run, { kpointsOpt: true });
    expect([bands.gap, bands.path.segments.length]).toEqual([expect.closeTo(2 * 0.6143, 4), 10]);
    expect(bands.warnings).toEqual([expect.stringContaining("outside the gap")]);
    expect(() => uc.readBands(vasprun("Si_bands"), { kpointsOpt: true })).toThrow("no bands of KPOINTS_OPT");
  });

  test("single orbitals on an irreducible mesh get a warning, and whole shells none", () => {
    const dos = uc.densityOfStates(uc.readBands(vasprun("Si_static")));
    expect(uc.projectedDos(dos, "shell").warnings).toEqual([]);
    for (const { warnings } of [uc.projectedDos(dos, "orbital"), uc.dBandCenter(dos, { orbitals: "px" })])
      expect(warnings).toEqual([expect.stringContaining("reduced by symmetry")]);
  });

  test("a vasprun.xml that is cut off, or on one line", () => {
    const text = gunzipSync(readFileSync(vasprun("Si_static"))).toString();
    const cut = uc.readBands(folder.write("cut.xml", text.slice(0, -20000)));
    expect([cut.gap.toFixed(3), cut.projections, cut.warnings.join()]).toEqual([
      "1.274",
      undefined,
      expect.stringContaining("cut off"),
    ]);
    expect(() => uc.readBands(folder.write("early.xml", text.slice(0, text.indexOf("<eigenvalues>") + 900)))).toThrow(
      "cut off",
    );
    const flat = uc.readBands(folder.write("flat.xml", text.replace(/\n/g, "")));
    expect(flat.projections).toEqual(uc.readBands(vasprun("Si_static")).projections);
  });
});

describeWith([samples, ase], "pymatgen", () => {
  test("has every projection in the same place", () => {
    const script = `
import numpy as np
from pymatgen.io.vasp import Procar, Vasprun
def answer(q):
    if "PROCAR" in q: return [np.array(list(Procar(q).data.values())).ravel()]
    run = Vasprun(q, parse_projected_eigen=True, parse_potcar_file=False)
    dos = np.array([[list(orbital.values()) for orbital in atom.values()] for atom in run.pdos])
    return [np.array(list(run.projected_eigenvalues.values())).ravel(), dos.transpose(2, 3, 0, 1).ravel()]`;
    const paths = [vasprun("LiH_bad_efermi"), sample("procar/PROCAR_phase_5.4.4.gz")];
    askPython(script, paths).forEach(([states, dos], k) => {
      expect(farthest(uc.readBands(paths[k]).projections.values, states)).toBe(0);
      if (dos) expect(farthest(uc.readDos(paths[k]).projections.values, dos)).toBe(0);
    });
  });
});
