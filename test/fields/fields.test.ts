import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { atom, inBohr } from "../support/electrons.ts";
import { BOHR, bulk, groundState, ofdft, panels, readStructure, vec } from "../support/library.ts";
import { ase, describeWith, scratchFolder } from "../support/needs.ts";
import { expectNear, rippled } from "../support/physics.ts";
import { askPython } from "../support/python.ts";

const folder = scratchFolder();
const dimer = inBohr("Al", [0, 0, 0], [0, 0, 5]);
const crystal = rippled(bulk("Al").repeat([2, 1, 1]), 0.3);
let state;
beforeAll(() => void (state = groundState(dimer, ofdft())));

test("a profile runs through the atoms", () => {
  const rows = state.density.profile({ from: [0, 0, -1], to: [0, 0, 3], points: 5 }).objects();
  expectNear([rows[2].distance, rows[2].density], [2, state.density.at([0, 0, 1])], 1e-12);
  expectNear(state.density.profile().array("distance").at(-1), 6 + 5 * BOHR, 1e-9);
});

test("an isosurface of an atom is a closed sphere at its level", () => {
  const { density } = groundState(atom("Al"), ofdft({ discretization: "radial" }));
  const { corners, faces } = density.isosurface({ level: density.at([2, 0, 0]) });
  const radii = Array.from({ length: corners.length / 3 }, (_, k) => vec.norm(corners.slice(3 * k, 3 * k + 3)));
  expectNear(
    radii.filter((r) => r > 1),
    radii.filter((r) => r > 1).fill(2),
    0.03,
  );
  // Euler's formula, for one surface or, with the hole at the core, two.
  expect([2, 4]).toContain(corners.length / 3 - faces.length / 4);
  expect(() => density.isosurface({ level: 50 })).toThrow("level must be within");
});

test("every picture draws", async () => {
  const charts = [
    state.plot(),
    state.potential.plot(),
    state.density.plotProfile(),
    state.plotMesh(),
    state.plotConvergence(),
  ];
  for (const chart of charts) {
    await chart.save(join(folder.path, "a.svg"));
    expect(readFileSync(join(folder.path, "a.svg"), "utf8")).toContain("Al₂");
  }
});

test("a slice has a color bar, also among panels", async () => {
  await panels([state.plot(), state.potential.plot()]).save(join(folder.path, "a.svg"));
  expect(readFileSync(join(folder.path, "a.svg"), "utf8").match(/role-legend-gradient/g)).toHaveLength(2);
});

test("an XSF file with a grid still reads as its structure", () => {
  state.density.save(join(folder.path, "a.xsf"), { spacing: 0.5 });
  expectNear(readStructure(join(folder.path, "a.xsf")).positions, dimer.positions, 1e-7);
});

describeWith([ase], "ASE reads the fields that we write", () => {
  test("a cube file holds all the electrons", () => {
    const path = join(folder.path, "a.cube");
    state.density.save(path);
    const [[electrons, positions]] = askPython(
      `from ase.io.cube import read_cube_data
def answer(given):
  data, atoms = read_cube_data(given)
  return [data.mean() * atoms.get_volume() / ${BOHR ** 3}, atoms.positions.tolist()]`,
      [path],
    );
    expectNear(electrons, 6, 2e-3);
    expectNear(positions, dimer.positions, 1e-5);
  });

  test("an XSF grid of a skewed cell has its values in their places", () => {
    const [path, { density }] = [join(folder.path, "b.xsf"), groundState(crystal, ofdft())];
    density.save(path, { spacing: 0.3 });
    const [[value, point]] = askPython(
      `from ase.io.xsf import read_xsf
import numpy
def answer(given):
  data, origin, spans, atoms = read_xsf(open(given), read_data=True)
  return [data[2, 5, 7], (origin + (numpy.array([2, 5, 7]) / (numpy.array(data.shape) - 1)) @ spans).tolist()]`,
      [path],
    );
    expectNear(value, density.at(point), 1e-5);
  });
});
