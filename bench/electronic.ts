// The bands and projections of a vasprun.xml and a PROCAR, beside pymatgen on the same files.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { writeLinesSafely } from "../lib/core/write-file.ts";
import { readBands } from "../lib/index.ts";
import { ORBITALS } from "../lib/io/vasp/electron-records.ts";
import { medianTime, type Row } from "./measure.ts";

const PYTHON = process.env.UNITCELL_PYTHON ?? "python3";
const [ATOMS, KPOINTS, BANDS, NAMES] = [24, 100, 96, ORBITALS.slice(0, 9)];

const times = <T>(count: number, make: (index: number) => T | T[]): T[] =>
  Array.from({ length: count }, (_, k) => make(k)).flat() as T[];
const fixed = (values: number[], width: number, digits: number): string =>
  values.map((value) => value.toFixed(digits).padStart(width)).join("");
const pointAt = (k: number): number[] => [k / 200, (k * k) / 3e4, 0];
const levelOf = (k: number, band: number): number[] => [band / 4 - 10 + Math.sin(k) / 10, Number(band < BANDS / 2)];
const sharesOf = (state: number, atom: number): number[] =>
  NAMES.map((_, k) => Math.abs(Math.sin(state + 7 * atom + k)) / 50);

function* procarLines(): Generator<string> {
  yield "PROCAR lm decomposed";
  for (let spin = 0; spin < 2; spin++) {
    yield* [`# of k-points:  ${KPOINTS}         # of bands:   ${BANDS}         # of ions:   ${ATOMS}`, ""];
    for (let k = 0; k < KPOINTS; k++) {
      yield* [` k-point ${String(k + 1).padStart(5)} :   ${fixed(pointAt(k), 11, 8)}     weight = 0.01000000`, ""];
      for (let band = 0; band < BANDS; band++) {
        const [energy, occupation] = levelOf(k, band).map((value) => fixed([value], 13, 8));
        yield* [
          `band ${String(band + 1).padStart(5)} # energy ${energy} # occ.${occupation}`,
          " ",
          `ion${[...NAMES, "tot"].map((name) => name.padStart(7)).join("")}`,
        ];
        yield* times(ATOMS, (atom) => String(atom + 1).padStart(5) + fixed([...sharesOf(k + band, atom), 0.1], 7, 3));
        yield* [`tot  ${fixed([...sharesOf(0, 0), 1], 7, 3)}`, " "];
      }
    }
  }
}

function vasprunLines(): string[] {
  const within = (tag: string, ...lines: (string | string[])[]): string[] => [
    `<${tag}>`,
    ...lines.flat(),
    `</${tag.split(" ")[0]}>`,
  ];
  const varray = (name: string, rows: number[][]): string[] =>
    within(
      `varray name="${name}"`,
      rows.map((row) => `<v>${fixed(row, 17, 8)} </v>`),
    );
  const sets = (name: string, count: number, body: (index: number) => string[]): string[] =>
    times(count, (k) => within(`set comment="${name}${k + 1}"`, body(k)));
  const array = (fields: string[], body: string[]): string[] =>
    within(
      "array",
      fields.map((name) => `<field>${name}</field>`),
      within("set", body),
    );
  const row = (values: number[]): string => `        <r>${fixed(values, 8, 4)} </r>`;
  const geometry = [
    ...within(
      "crystal",
      varray("basis", [
        [9, 0, 0],
        [0, 9, 0],
        [0, 0, 9],
      ]),
    ),
    ...varray(
      "positions",
      Array.from({ length: ATOMS }, (_, atom) => [(atom % 2) / 2, (atom % 3) / 3, Math.floor(atom / 6) / 4]),
    ),
  ];
  const energy = within(
    "energy",
    ["e_fr_energy", "e_wo_entrp", "e_0_energy"].map((name) => `<i name="${name}"> -100.0 </i>`),
  );
  const levels = array(
    ["eigene", "occ"],
    sets("spin ", 2, () =>
      sets("kpoint ", KPOINTS, (k) => times(BANDS, (band) => row([levelOf(k, band)[0] + 10, levelOf(k, band)[1]]))),
    ),
  );
  const shares = array(
    NAMES,
    sets("spin", 2, () =>
      sets("kpoint ", KPOINTS, (k) =>
        sets("band ", BANDS, (band) => times(ATOMS, (atom) => row(sharesOf(k + band, atom)))),
      ),
    ),
  );
  const settings = Object.entries({ NELM: 60, NSW: 0, IBRION: -1, ISPIN: 2 }).map(
    ([name, value]) => `<i type="int" name="${name}"> ${value}</i>`,
  );
  return within(
    "modeling",
    within("generator", '<i name="version" type="string">6.4.2 </i>'),
    within("incar", settings),
    within(
      "kpoints",
      varray(
        "kpointlist",
        Array.from({ length: KPOINTS }, (_, k) => pointAt(k)),
      ),
      varray("weights", new Array(KPOINTS).fill([0.01])),
    ),
    within("parameters", settings),
    within(
      "atominfo",
      within(
        'array name="atoms"',
        within(
          "set",
          times(ATOMS, () => "<rc><c>Si</c><c>1</c></rc>"),
        ),
      ),
      within(
        'array name="atomtypes"',
        within("set", `<rc><c>${ATOMS}</c><c>Si</c><c>28.085</c><c>4</c><c>PAW_PBE Si 05Jan2001</c></rc>`),
      ),
    ),
    within('structure name="initialpos"', geometry),
    within(
      "calculation",
      within("scstep", energy),
      within("structure", geometry),
      energy,
      within("eigenvalues", levels),
      within("projected", within("eigenvalues", levels), shares),
    ),
    within('structure name="finalpos"', geometry),
  );
}

const FILES: [name: string, lines: () => Iterable<string>, pymatgen: string][] = [
  [
    "vasprun.xml",
    vasprunLines,
    "Vasprun(path, parse_projected_eigen=True, parse_potcar_file=False).projected_eigenvalues",
  ],
  ["PROCAR", procarLines, "Procar(path).data"],
];

export async function benchElectronic(): Promise<Row[]> {
  const [folder, rows] = [mkdtempSync(join(tmpdir(), "unitcell-bench-")), [] as Row[]];
  try {
    for (const [name, lines, call] of FILES) {
      const path = join(folder, name);
      writeLinesSafely(path, lines());
      const script = `from pymatgen.io.vasp import Procar, Vasprun; import sys, time
path, times = sys.argv[1], []
for _ in range(5):
    start = time.perf_counter(); data = ${call}; times.append(time.perf_counter() - start)
print(sorted(times)[2], sum(spin.sum() for spin in data.values()))`;
      const [value, theirs] = execFileSync(PYTHON, ["-W", "ignore", "-c", script, path], { encoding: "utf8" })
        .split(" ")
        .map(Number);
      const ours = (await medianTime(5, () => readBands(path))) / 1000;
      const sum = readBands(path).projections!.values.reduce((total, share) => total + share);
      if (!(Math.abs(sum / theirs - 1) < 1e-6))
        throw new Error(`The projections of ${name} differ: ${sum} and ${theirs}.`);
      const quantity = `${name}, ${Math.round(statSync(path).size / 1e6)} MB with projections`;
      rows.push({
        quantity,
        ours,
        peer: { name: "pymatgen", value },
        unit: "s",
        target: "3 times pymatgen",
        isMet: 3 * ours <= value,
      });
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
  return rows;
}
