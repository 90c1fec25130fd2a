import { accessSync, constants, existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { afterAll, describe, test } from "vitest";

export const root = resolve(import.meta.dirname, "../..");

/** Something that a test needs and a fresh clone lacks. */
export interface Need {
  name: string;
  path: string | undefined;
}

const folder = (name, path): Need => ({ name, path: existsSync(path) ? path : undefined });

function isExecutable(path) {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** The first of these programs that is on the PATH. */
export function program(...names: string[]): Need {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return { name: names[0], path: names.flatMap((name) => folders.map((dir) => join(dir, name))).find(isExecutable) };
}

/** A package of test/peers, which `npm ci --prefix test/peers` installs. */
export const peer = (name: string) => folder(`${name} in test/peers`, join(root, "test/peers/node_modules", name));

export const lammps = program("lmp", "lmp_serial");
export const lammpsPotentials = folder(
  "LAMMPS's potential files",
  process.env.LAMMPS_POTENTIALS ?? "/usr/share/lammps/potentials",
);
export const ase = folder("a Python with ASE in UNITCELL_PYTHON", process.env.UNITCELL_PYTHON ?? "");

export const phonopy = folder(
  "a Python with phonopy and matscipy in UNITCELL_ELASTIC_PYTHON",
  process.env.UNITCELL_ELASTIC_PYTHON ?? "",
);
export const pwx = program("pw.x");
export const pseudopotentials = folder("SSSP's pseudopotentials in ESPRESSO_PSEUDO", process.env.ESPRESSO_PSEUDO ?? "");

export const samples = folder("../shared/samples", resolve(root, "../shared/samples"));
export const sample = (path: string) => join(samples.path!, path);

/** A suite that says it was skipped when something it needs is absent; with UNITCELL_NO_SKIP set, it fails instead. */
export function describeWith(needs: Need[], title: string, body: () => void) {
  const absent = needs.filter((need) => !need.path).map((need) => need.name);
  if (absent.length === 0) return describe(title, body);
  const message = `${title}: skipped, because it needs ${absent.join(" and ")} (see environment.md)`;
  test(title, (context) => {
    if (process.env.UNITCELL_NO_SKIP) throw new Error(message);
    process.stderr.write(`${message}\n`);
    context.skip(message);
  });
}

/** A folder that is removed after the test file. Call it at the top of the file or of a suite. */
export function scratchFolder() {
  const path = mkdtempSync(join(tmpdir(), "unitcell-test-"));
  afterAll(() => rmSync(path, { recursive: true, force: true }));
  return {
    path,
    write(name: string, content: string | Uint8Array) {
      writeFileSync(join(path, name), content);
      return join(path, name);
    },
  };
}
