import { expect, test } from "vitest";
import { join } from "node:path";
import { readFileSync } from "node:fs";
import { shortestBond } from "../support/crystals.ts";
import { linesOf, skewed, withWarnings } from "../support/files.ts";
import {
  bulk,
  evaluate,
  lennardJones,
  readStructure,
  readTrajectory,
  spaceGroup,
  writeStructure,
} from "../support/library.ts";
import { scratchFolder } from "../support/needs.ts";
import { expectNear } from "../support/physics.ts";

const folder = scratchFolder();
const read = (name, text, options?) => readStructure(folder.write(name, linesOf(text)), options);
const cifCell = (...values) =>
  `data_x / ${["length_a", "length_b", "length_c", "angle_alpha", "angle_beta", "angle_gamma"].map((name, k) => `_cell_${name} ${values[k]}`).join(" / ")}`;
const SITES = "loop_ / _atom_site_label / _atom_site_fract_x / _atom_site_fract_y / _atom_site_fract_z";

test("rounded CIF coordinates do not multiply the atoms", () => {
  const operations = "x,y,z / -y,x-y,z / -x+y,-x,z / -x,-y,-z / y,-x+y,-z / x-y,x,-z";
  const magnesium = read(
    "a.cif",
    `${cifCell(3.21, 3.21, 5.21, 90, 90, 120)} / loop_ / _symmetry_equiv_pos_as_xyz / ${operations} / ${SITES} / Mg 0.333 0.667 0.25`,
  );
  expectNear(
    [magnesium.atomCount, magnesium.volume, spaceGroup(magnesium, { tolerance: 0.01 }).number],
    [2, 46.492, 194],
    1e-3,
  );
});

test("a CIF with only the name of its group", () => {
  const cubic = (group, sites) =>
    withWarnings(() => read("a.cif", `${cifCell("5.43(1)", 5.43, 5.43, 90, 90, 90)} / ${group} / ${SITES} / ${sites}`));
  expect(cubic("_symmetry_space_group_name_H-M 'F m 3 m'", "NA1 0 0 0 / CL1 .5 .5 .5")[0].formula).toBe("Na4Cl4");
  expect(cubic("_space_group_IT_number 229", "Fe 0 0 0")[0].formula).toBe("Fe2");
  expect(cubic("_space_group_name_Hall '-F 4vw 2vw 3'", "Si 0 0 0")[0].formula).toBe("Si16");
  for (const [site, origin] of [
    ["0 0 0", ":1"],
    ["0.125 0.125 0.125", ":2"],
  ]) {
    const [silicon, warning] = cubic("_symmetry_space_group_name_H-M Fd-3m", `Si ${site}`);
    expect([silicon.formula, warning]).toEqual(["Si8", expect.stringContaining(origin)]);
  }
  const bismuth = (...cell) =>
    read(
      "a.cif",
      `${cifCell(...cell)} / _symmetry_space_group_name_H-M 'R -3 m' / ${SITES} / Bi ${cell[5] === 120 ? "0 0" : "0.234 0.234"} 0.234`,
    );
  expect([
    bismuth(4.55, 4.55, 11.86, 90, 90, 120).formula,
    bismuth(4.75, 4.75, 4.75, 57.2, 57.2, 57.2).formula,
  ]).toEqual(["Bi6", "Bi2"]);
  expect(() => cubic("_symmetry_space_group_name_H-M 'P 63/m m c'", "Mg 0 0 0")).toThrow(
    /line 8: the cell does not have the shape/,
  );
  expect(() => cubic("_symmetry_space_group_name_H-M 'Q 7'", "Mg 0 0 0")).toThrow("not known");
});

test("CIF's syntax, blocks, labels and occupancies", () => {
  const text = `data_notes / _title / ;a text / loop_ / ; / _name 'it's a "name"' # remark / ${cifCell(4, 4, 4, 90, 90, 90)} / _chemical_formula_sum 'C D O' / ${SITES} / _atom_site.occupancy _atom_site_U_iso_or_equiv / CA1 0 0 0 1. 0.01(2) D1 .5 0 0 . 0.02 / OW 1/2 .5 0 / 0.25(3) 0.03`;
  const [structure, warning] = withWarnings(() => read("a.cif", text));
  expect([
    structure.species,
    structure.column("occupancy"),
    structure.column("U_iso_or_equiv"),
    structure.column("masses")[1],
  ]).toEqual([["C", "H", "O"], [1, 1, 0.25], [0.01, 0.02, 0.03], 2.014102]);
  expect(warning).toMatch("1 of the 3 sites are partly occupied");
  expect(() => evaluate(structure, lennardJones({ epsilon: 1, sigma: 1 }))).toThrow("partly occupied");
  expect(() => writeStructure(structure, join(folder.path, "POSCAR"))).toThrow("partly occupied");
  withWarnings(() => writeStructure(structure, join(folder.path, "b.cif")));
  expect(withWarnings(() => readStructure(join(folder.path, "b.cif")))[0].column("occupancy")).toEqual([1, 1, 0.25]);
  expect(() =>
    read("a.cif", `${cifCell(4, 4, 4, 90, 90, 90)} / ${SITES} / H 0 0 0 / H 0 0 / H .5 .5 .5 / _end 1`),
  ).toThrow(/line 15: the loop .* needs 4 values/);
  expect(
    read(
      "a.cif",
      `#\\#CIF_2.0 / ${cifCell(4, 4, 4, 90, 90, 90)} / _list [1 'a ]' / [2]] / _text """a / b""" / ${SITES} / H 0 0 0`,
    ).formula,
  ).toBe("H");
});

const DUMP =
  "ITEM: TIMESTEP / 0 / ITEM: NUMBER OF ATOMS / 2 / ITEM: BOX BOUNDS xy xz yz pp pp pp / -1 6 -1 / 0 5 2 / 0 4 1";

test("the bounds of a tilted dump are not its cell", () => {
  const frame = read("a.dump", `${DUMP} / ITEM: ATOMS id type xs ys zs / 2 1 0.5 0.5 0.5 / 1 1 0 0 0`);
  expect([frame.cell, frame.volume, frame.positions[1], frame.formula]).toEqual([
    [
      [4, 0, 0],
      [-1, 4, 0],
      [2, 1, 4],
    ],
    64,
    [2.5, 2.5, 2],
    "(type1)2",
  ]);
});

test("a dump's types, units, images and other columns", () => {
  const text = `${DUMP} / ITEM: ATOMS id type x y z ix iy iz fx fy fz c_s[1] c_s[2] v_a / 7 3 0 0 0 0 1 0 23.060548 0 0 1 2 3 / 5 1 1 1 1 0 0 0 0 0 0 4 5 6`;
  const frame = read("a.dump", text, { species: { 1: "Ni", 3: "Al" }, units: "real", unwrap: true });
  expect([frame.species, frame.positions[1], frame.column("c_s"), frame.column("v_a"), frame.column("id")]).toEqual([
    ["Ni", "Al"],
    [-1, 4, 0],
    [
      [4, 5],
      [1, 2],
    ],
    [6, 3],
    [5, 7],
  ]);
  expectNear(frame.column("forces")[1], [1, 0, 0], 1e-7);
  expect(() => read("a.dump", text, { species: ["Ni"] })).toThrow('no element for the type "3"');
  const cut = `${text} / ${text.slice(0, -20)}`;
  expect(() => read("a.dump", cut)).toThrow(/line \d+: .*cut off.*allowCutOff/);
  expect(withWarnings(() => read("a.dump", cut, { allowCutOff: true }).atomCount)).toEqual([
    2,
    expect.stringContaining("after 1 whole"),
  ]);
});

test("the atom style of a data file is found, or asked for", () => {
  const data = (atoms, options?) =>
    read(
      "a.data",
      `t / 2 atoms / 2 atom types / 0 4 xlo xhi / 0 4 ylo yhi / 0 4 zlo zhi /  / Masses /  / 1 12.011 # CA / 2 1.0 /  / Atoms /  / ${atoms}`,
      options,
    );
  expect(data("1 1 -0.5 0 0 0 / 2 2 0.5 1 1 1").table.object(0)).toMatchObject({
    species: "C",
    charges: -0.5,
    masses: 12.011,
  });
  expect(data("2 7 2 0 0 0 / 1 7 1 1 1 1").table.object(1)).toMatchObject({ species: "type2", mol: 7, x: 0 });
  expect(() => data("1 1 1 0 0 0 / 2 2 2 1 1 1")).toThrow("both charge and molecular");
  expect(data("1 1 1 0 0 0 / 2 2 2 1 1 1", { atomStyle: "charge" }).column("charges")).toEqual([1, 2]);
  expect(() => data("1 1 0 0 0 / 2 2 1 1 1 / 3 2 2 2 2")).toThrow("counts in the header");
});

test("pw.x inputs: Bravais lattices, units, arithmetic, flags and space groups", () => {
  const input = (system, cards) =>
    read("pw.in", `&control /  / &SYSTEM ${system} ! note / &end / ${cards}`.replace("&control /", "&control\n/"));
  const silicon = input(
    "ibrav=2, celldm(1) =10.2d0, nat=2, tot_charge=1",
    "ATOMIC_POSITIONS {alat} / Si1 0 0 0 0 0 1 / Si2 1/4 1/2^2 (1+1)/8",
  );
  expectNear([silicon.volume, silicon.charge, spaceGroup(silicon).number], [39.3137, 1, 227], 1e-4);
  expect([silicon.formula, silicon.column("label"), silicon.column("fixed")[0]]).toEqual([
    "Si2",
    ["Si1", "Si2"],
    [true, true, false],
  ]);
  const groups = {
    1: 221,
    2: 225,
    3: 229,
    "-3": 229,
    4: 191,
    5: 166,
    "-5": 166,
    6: 123,
    7: 139,
    8: 47,
    9: 65,
    "-9": 65,
    91: 65,
    10: 69,
    11: 71,
    12: 10,
    "-12": 10,
    13: 12,
    "-13": 12,
    14: 2,
  };
  for (const [ibrav, number] of Object.entries(groups))
    expect(
      spaceGroup(
        input(
          `ibrav=${ibrav}, A=4, B=5, C=6.3, cosAB=0.1, cosAC=0.17, cosBC=0.23, nat=1`,
          "ATOMIC_POSITIONS crystal / H 0 0 0",
        ),
      ).number,
      ibrav,
    ).toBe(number);
  expectNear(
    input("ibrav=14, celldm=4.0,1.25,1.5,0.5,0.0,-0.5 nat=1", "ATOMIC_POSITIONS bohr / H 0 0 0").cellParameters.slice(
      3,
    ),
    [60, 90, 120],
    1e-9,
  );
  const rutile = input("space_group=136, A=4.594, C=2.959, nat=2", "ATOMIC_POSITIONS crystal_sg / Ti 2a / O 4f 0.305");
  expectNear([rutile.atomCount, shortestBond(rutile)], [6, 1.948], 1e-3);
  expect(() => input("ibrav=4, A=3, nat=1", "ATOMIC_POSITIONS / H 0 0 0")).toThrow("ibrav = 4");
});

test("a template gives its settings to a new pw.x input", () => {
  const template = folder.write(
    "old.pwi",
    "&control\n outdir='./a/b'\n/\n&system\n ibrav=2, celldm(1)=7, nat=1, ntyp=2, ecutwfc=33\n/\nATOMIC_SPECIES\nAs 75 as.upf\nGa 70 ga.upf\nATOMIC_POSITIONS\nGa 0 0 0\nK_POINTS gamma\n",
  );
  const path = join(folder.path, "new.pwi");
  writeStructure(bulk("GaAs").repeat(2), path, { template });
  expect(readFileSync(path, "utf8")).toMatch(
    /outdir = '.\/a\/b'[^]*nat = 16[^]*ecutwfc = 33[^]*As 75 as.upf\nGa[^]*K_POINTS gamma/,
  );
  expectNear(readStructure(path).positions, bulk("GaAs").repeat(2).positions, 1e-10);
  expect(() => writeStructure(skewed, path, { template })).toThrow("does not list O");
});

test("PDB's elements come from their columns, or from how the name is aligned", () => {
  const atom = (record, name, residue, tail = "") =>
    `${record.padEnd(6)}    1 ${name} ${residue} A   7      11.104  -6.134-100.504  1.00 20.00${tail}`;
  const lines = [
    atom("ATOM", " CA ", "ALA"),
    atom("HETATM", "CA  ", " CA"),
    atom("ATOM", "HG21", "THR"),
    atom("ATOM", "1HB ", "ALA"),
    atom("HETATM", " X1 ", "UNL", "          CL1-"),
  ];
  const [protein, warning] = withWarnings(() =>
    read("a.pdb", ["CRYST1   52.000   58.600   61.900  90.00  90.00  90.00 P 21 21 21    8", ...lines].join(" / ")),
  );
  expect([protein.species, protein.positions[0], warning]).toEqual([
    ["C", "Ca", "H", "H", "Cl"],
    [11.104, -6.134, -100.504],
    expect.stringContaining("P 21 21 21"),
  ]);
  expect(protein.table.object(4)).toMatchObject({
    record: "HETATM",
    label: "X1",
    residue: "UNL",
    chain: "A",
    residueNumber: 7,
    bFactor: 20,
    formalCharge: "1-",
  });
  writeStructure(protein, join(folder.path, "b.pdb"));
  expect(readStructure(join(folder.path, "b.pdb")).table.objects()).toEqual(protein.table.objects());
});

test("XSF: slabs, animations with one cell, and grids", () => {
  const text =
    "# c / ANIMSTEPS 2 / SLAB / PRIMVEC / 3 0 0 / 0 3 0 / 0 0 9 / CONVVEC / 6 0 0 / 0 6 0 / 0 0 9 / PRIMCOORD 1 / 1 1 / 29 0 0 0 / PRIMCOORD 2 / 1 1 / Cu 0 0 1 0.01 0 0 / BEGIN_BLOCK_DATAGRID_3D / g / BEGIN_DATAGRID_3D_g / 1 1 1 / END_DATAGRID_3D / END_BLOCK_DATAGRID_3D";
  const frames = [...readTrajectory(folder.write("a.axsf", linesOf(text)))];
  expect(frames.map(({ formula, pbc, volume }) => [formula, pbc, volume])).toEqual(
    new Array(2).fill(["Cu", [true, true, false], 81]),
  );
  expectNear(frames[1].column("forces"), [0.272114, 0, 0], 1e-6);
});

test("a spinel is read in either origin, and a CIF that contradicts itself says so", () => {
  const cubic = (a, rest, sites) =>
    withWarnings(() => read("a.cif", `${cifCell(a, a, a, 90, 90, 90)} / ${rest} / ${SITES} / ${sites}`));
  for (const sites of [
    "Mg .125 .125 .125 / Al .5 .5 .5 / O .2624 .2624 .2624",
    "Mg 0 0 0 / Al .625 .625 .625 / O .387 .387 .387",
  ])
    expect(cubic(8.08, "_symmetry_space_group_name_H-M 'F d -3 m'", sites)[0].formula).toBe("Mg8Al16O32");
  expect(cubic(5.64, "_chemical_formula_sum 'Cl Na' / _cell_formula_units_Z 4", "Na 0 0 0 / Cl .5 .5 .5")[1]).toMatch(
    "means Cl4 Na4",
  );
  expect(cubic(5, "loop_ / _symmetry_equiv_pos_as_xyz / x,y,z / -y,x,z / -x,-y,z", "Na .1 .2 0")[1]).toMatch(
    "no group",
  );
  expect(cubic(6, "_space_group_IT_number 47", "H .11 .47 .27")[1]).toMatch("moved 0.18 Å");
  expect(cubic(9, "_chemical_formula_sum 'NA SI O C'", "Si1 0 0 0 / NA1 .5 0 0 / Co1 0 .5 0")[0].formula).toBe(
    "SiNaCo",
  );
});

test("elements are not guessed from what only looks like them", () => {
  const old = (title, counts) =>
    `${title} / 1 / 4 0 0 / 0 4 0 / 0 0 4 / ${counts} / Direct / 0 0 0 / .5 .5 .5 / .5 0 0`;
  for (const [title, counts] of [
    ["iron at 300 K", "3"],
    ["diamond, V = 45", "3"],
    ["TiO2", "2 1"],
  ])
    expect(() => read("POSCAR", old(title, counts))).toThrow("does not name");
  expect(withWarnings(() => read("POSCAR", old("t", "TI o / 1 2"), { species: ["O", "Ti"] }).formula)).toEqual([
    "TiO2",
    expect.stringContaining("keeps them"),
  ]);
  const dumped = "2 / Atoms. Timestep: 0 / 1 0 0 0 / 2 1 1 1";
  expect([read("a.xyz", dumped).species, read("a.xyz", dumped, { species: ["Cu", "Zr"] }).species]).toEqual([
    ["type1", "type2"],
    ["Cu", "Zr"],
  ]);
  expect(read("a.xyz", "1 / fcc lattice constant a=3.6 / Cu 0 0 0").info.comment).toMatch("a=3.6");
  expect(
    withWarnings(() => read("a.dump", `${DUMP} / ITEM: ATOMS type element x y z / 1 C 0 0 0 / 2 C 1 1 1`))[1],
  ).toMatch("species option");
  expect(
    read("a.data", "t / 1 atoms / 1 atom types / 0 4 xlo xhi / 0 4 ylo yhi / Masses / 1 14.027 / Atoms / 1 1 0 0 0")
      .species,
  ).toEqual(["type1"]);
  const ions = [
    [" Si ", "MOL"],
    [" NA ", " NA"],
    [" ZN ", "ZN2"],
    [" CLA", "CLA"],
  ].map(([name, residue]) => `ATOM      1 ${name} ${residue}     1       0.000   0.000   0.000`);
  expect(read("a.pdb", ions.join(" / ")).species).toEqual(["Si", "Na", "Zn", "Cl"]);
});

test("VASP's flags refer to cell vectors, and what a format lacks is named", () => {
  const held = read("POSCAR", "t / 1 / 0 0 4 / 4 0 0 / 0 4 0 / H / 1 / Selective / Direct / 0 0 0 F T T");
  expect([held.column("fixed"), held.rotate([1, 0, 0], 90).column("fixed")]).toEqual([
    [[false, false, true]],
    [[false, true, false]],
  ]);
  writeStructure(held, join(folder.path, "POSCAR"));
  expect(readFileSync(join(folder.path, "POSCAR"), "utf8")).toMatch(" F T T");
  expect(withWarnings(() => writeStructure(held, join(folder.path, "b.cif")))[1]).toMatch("does not hold the fixed");
});

const dumpOf = (names, ...rows) =>
  `ITEM: TIMESTEP / 0 / ITEM: NUMBER OF ATOMS / ${rows.length} / ITEM: BOX BOUNDS pp pp pp / 0 20 / 0 20 / 0 20 / ITEM: ATOMS ${names} / ${rows.join(" / ")}`;

test("a dump that mixes kinds of coordinates does not lose z", () => {
  for (const names of ["xu yu z", "x y zu"])
    expect(read("a.dump", dumpOf(`id type ${names}`, "1 1 1.5 2.5 7")).positions[0]).toEqual([1.5, 2.5, 7]);
  expect(read("a.dump", dumpOf("id type x y", "1 1 1.5 2.5")).positions[0]).toEqual([1.5, 2.5, 0]);
  expect(() => read("a.dump", dumpOf("id type xs ys z", "1 1 0.5 0.5 7"))).toThrow(/line 10: .*xs ys zs/);
  expect(() => read("a.dump", dumpOf("id type x y z xu yu", "1 1 1 2 7 21 2"), { unwrap: true })).toThrow(
    /image flags/,
  );
});

test("a dump's names of elements survive the species option, and its labels are not taken for elements", () => {
  for (const name of ["element", "type"])
    expect(
      read("a.dump", dumpOf(`id ${name} x y z`, "1 Zr 0 0 0", "2 Cu 1 1 1"), { species: ["Cu", "Zr"] }).species,
    ).toEqual(["Zr", "Cu"]);
  const unnamed = dumpOf("id element x y z", "1 C 0 0 0");
  expect(withWarnings(() => read("a.dump", unnamed, { species: ["Cu"] }))[1]).toMatch(
    /names the element C, and keeps it/,
  );
  expect(read("a.dump", unnamed, { species: { C: "Cu" } }).formula).toBe("Cu");
  expect(() => read("a.dump", dumpOf("id x y z", "1 0 0 0"), { species: ["Cu", "Zr"] })).toThrow(/no types/);
  expect(read("a.dump", dumpOf("id type x y z", "1 CA 0 0 0", "2 ho 1 1 1")).species).toEqual(["CA", "ho"]);
  expect(
    read("a.dump", dumpOf("id type typelabel mass x y z", "1 1 CA 12.011 0 0 0", "2 2 ho 1.008 1 1 1")).species,
  ).toEqual(["C", "H"]);
});

test("the extra sections of a data file are kept, or named", () => {
  const atoms =
    "t /  / 2 atoms / 1 atom types / 0 9 xlo xhi / 0 9 ylo yhi / 0 9 zlo zhi /  / Atoms /  / 1 1 0 0 0 / 2 1 1 1 1";
  const sections =
    "Bond Coeffs /  / 1 300 1.5 /  / CS-Info /  / 1 1 / 2 1 /  / Charges /  / 2 -0.5 / 1 0.5 /  / Molecules /  / 1 3 / 2 7";
  const [pair, warnings] = withWarnings(() => read("a.data", `${atoms} /  / ${sections}`));
  expect([[...pair.column("charges")], [...pair.column("mol")]]).toEqual([
    [0.5, -0.5],
    [3, 7],
  ]);
  expect(warnings).toMatch(/^[^\n]*line 18: the section "CS-Info" is left out.$/);
});

test("a trajectory that is cut within its last number says so", () => {
  const files = {
    "a.xyz": "1 /  / H 1 1 13.25 / 1 /  / H 1 1 13.25",
    "a.dump": `${dumpOf("id type x y z", "1 1 1 1 13.25")} / ${dumpOf("id type x y z", "1 1 1 1 13.25")}`,
    XDATCAR:
      "x / 1 / 1 0 0 / 0 1 0 / 0 0 1 / H / 1 / Direct configuration= 1 / 1 1 13.25 / Direct configuration= 2 / 1 1 13.25",
  };
  for (const [name, text] of Object.entries(files)) {
    expect(withWarnings(() => read(name, text))[1]).toBe("");
    const path = folder.write(name, linesOf(text).slice(0, -5));
    expect(withWarnings(() => readStructure(path))[1]).toMatch(/last value may be incomplete/);
    const [last, warnings] = withWarnings(() => readStructure(path, { allowCutOff: true }));
    expect([last.positions[0][2], warnings]).toEqual([13.25, expect.stringMatching(/cut off after 1 whole/)]);
  }
});

test("sheets and wires without cell vectors across them, as ASE writes them", () => {
  const atoms = "C 0 0 0 / C 1 1 2";
  const cases = [
    [
      "a.xyz",
      `2 / Lattice="3 0 0 0 4 0 0 0 0" pbc="T T F" / ${atoms}`,
      [3, 0, 0, 0, 4, 0, 0, 0, 17],
      [true, true, false],
    ],
    [
      "a.xyz",
      `2 / Lattice="0 0 0 0 0 0 0 0 4" pbc="F F T" / ${atoms}`,
      [16, 0, 0, 0, 16, 0, 0, 0, 4],
      [false, false, true],
    ],
    ["a.xyz", `2 /  / ${atoms} / VEC1 3 0 0 / VEC2 0 4 0`, [3, 0, 0, 0, 4, 0, 0, 0, 17], [true, true, false]],
    [
      "a.xsf",
      `POLYMER / PRIMVEC / 4 0 0 / 0 0 0 / 0 0 0 / PRIMCOORD / 2 1 / ${atoms}`,
      [4, 0, 0, 0, 16, 0, 0, 0, 17],
      [true, false, false],
    ],
  ];
  for (const [name, text, cell, pbc] of cases) {
    const found = read(name, text);
    expect([found.cell.flat(), found.pbc, found.positions[1]]).toEqual([cell, pbc, [1, 1, 2]]);
  }
  expect(() => read("a.xyz", `2 / Lattice="3 0 0 0 4 0 0 0 0" / ${atoms}`)).toThrow(/no volume/);
});

test("numbered atoms in plain XYZ, an XSF that does not say CRYSTAL, and the branches of a ligand", () => {
  const molecule = read("a.xyz", "3 / title / C1 0 0 0 / H12 1 0 0 / FE2 0 2 0");
  expect([molecule.species, [...molecule.column("label")]]).toEqual([
    ["C", "H", "Fe"],
    ["C1", "H12", "FE2"],
  ]);
  expect(
    read("a.xsf", "INFO / nunit 1 1 1 / END_INFO / PRIMVEC / 4 0 0 / 0 4 0 / 0 0 4 / PRIMCOORD / 1 1 / 29 0 0 0").pbc,
  ).toEqual([true, true, true]);
  const atom = (x) => `ATOM      1  C   UNL     1       ${x}.000   1.000   1.000  1.00  0.00`;
  expect(read("a.pdb", `ROOT / ${atom(1)} / ENDROOT / BRANCH 1 2 / ${atom(2)} / ENDBRANCH 1 2`).atomCount).toBe(2);
});

test("a CIF whose statements of symmetry or occupancy disagree says so", () => {
  const cif = (symmetry, sites = `${SITES} / C1 0.11 0.23 0.37`) =>
    withWarnings(() => read("a.cif", `${cifCell(17, 18, 20, 90, 90, 90)} / ${symmetry} / ${sites}`));
  const named = (symbol) => `_symmetry_space_group_name_H-M '${symbol}'`;
  expect(cif(`${named("P n m a")} / loop_ / _symmetry_equiv_pos_as_xyz / x,y,z`)[1]).toMatch(/lists one operation/);
  expect(cif(`${named("P 1")} / _symmetry_Int_Tables_number 62`)[1]).toMatch(/means number 1, .* gives "62"/);
  expect(cif(`${named("P n m a")} / _space_group_name_Hall '-P 2ac 2n (x,y,z+1/4)'`)[1]).toMatch(/Hall symbol/);
  expect(cif(named("P 1"), `${SITES} / _atom_site_occupancy / C1 0 0 0 50`)[1]).toMatch(/occupancy 50/);
  const [old, warnings] = cif(`${named("C 2/m 2/c 21/a")} / _symmetry_Int_Tables_number 64`);
  expect([spaceGroup(old).number, warnings]).toEqual([64, ""]);
});

test("the cube of 1 Å in an mmCIF is no cell", () => {
  const loop =
    "loop_ / _atom_site.type_symbol / _atom_site.Cartn_x / _atom_site.Cartn_y / _atom_site.Cartn_z / _atom_site.pdbx_PDB_model_num";
  const [models, warnings] = withWarnings(() =>
    read("a.cif", `${cifCell(1, 1, 1, 90, 90, 90)} / ${loop} / C 0 0 0 1 / C 1 1 0 2`),
  );
  expect([models.atomCount, models.cell]).toEqual([2, undefined]);
  expect(warnings).toMatch(/2 models/);
});

test("vasprun.xml's flags refer to cell vectors, as a POSCAR's do", () => {
  const rows = (name, ...lines) =>
    `<varray name="${name}"> / ${lines.map((line) => `<v> ${line} </v>`).join(" / ")} / </varray>`;
  const geometry = `<crystal> / ${rows("basis", "0 0 4", "5 0 0", "0 6 0")} / </crystal> / ${rows("positions", "0 0 0")}`;
  const run = [
    '<modeling> / <atominfo> / <array name="atoms"> / <set> / <rc><c>Cu</c><c>1</c></rc> / </set> / </array> / </atominfo>',
    `<structure name="initialpos"> / ${geometry} / ${rows("selective", "F T T")} / </structure>`,
    `<calculation> / <structure> / ${geometry} / </structure>`,
    '<energy> / <i name="e_fr_energy"> -1 </i> / <i name="e_0_energy"> -1 </i> / </energy> / </calculation> / </modeling>',
  ];
  expect(read("vasprun.xml", run.join(" / ")).column("fixed")).toEqual([[false, false, true]]);
});

test("a log that is read as a structure is named", () => {
  expect(() => read("log.lammps", "LAMMPS (29 Aug 2024) / units metal")).toThrow(/line 1: .*readLammpsLog/);
});
