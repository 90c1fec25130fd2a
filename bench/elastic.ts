// The elastic constants of Stillinger-Weber silicon, beside matscipy's fit on the same crystal.
import { execFileSync } from "node:child_process";
import { builtinPotential, bulk, elasticConstants } from "../lib/index.ts";
import { medianTime, type Row } from "./measure.ts";

const PYTHON = process.env.UNITCELL_ELASTIC_PYTHON ?? process.env.UNITCELL_PYTHON ?? "python3";
const LATTICE_CONSTANT = 5.43095;

/** It takes five strains of each pattern: six patterns by default, and one if it is told that the crystal is cubic. */
const MATSCIPY = `
import json, statistics, sys, time
from ase.build import bulk
from ase.optimize import BFGS
from ase.units import GPa
from matscipy.calculators.manybody import Manybody
from matscipy.calculators.manybody.explicit_forms.stillinger_weber import StillingerWeber, Stillinger_Weber_PRB_31_5262_Si
from matscipy.elasticity import fit_elastic_constants

atoms = bulk("Si", a=${LATTICE_CONSTANT})
atoms.calc = Manybody(**StillingerWeber(Stillinger_Weber_PRB_31_5262_Si))
times = []
for _ in range(8):
    start = time.perf_counter()
    C, _ = fit_elastic_constants(atoms, symmetry=sys.argv[1], optimizer=BFGS, fmax=1e-4, logfile=None, verbose=False)
    times.append(1000 * (time.perf_counter() - start))
print(json.dumps([statistics.median(times[1:]), [C[0, 0] / GPa, C[0, 1] / GPa, C[3, 3] / GPa]]))`;

export async function benchElastic(): Promise<Row[]> {
  const [silicon, model] = [bulk("Si", { a: LATTICE_CONSTANT }), builtinPotential("stillinger-weber")];
  const work = (): number[] => Object.values(elasticConstants(silicon, model).constants);
  await medianTime(300, work);
  const rows = [];
  for (const [symmetry, quantity] of [
    ["triclinic", "Si constants, neither told the class"],
    ["cubic", "Si constants, matscipy told it is cubic"],
  ]) {
    const [value, theirs] = JSON.parse(execFileSync(PYTHON, ["-c", MATSCIPY, symmetry], { encoding: "utf8" })) as [
      number,
      number[],
    ];
    if (work().some((constant, k) => Math.abs(constant / theirs[k] - 1) > 0.01))
      throw new Error(`The constants differ: ${work()} and ${theirs}.`);
    const ours = await medianTime(101, work);
    rows.push({
      quantity,
      ours,
      peer: { name: "matscipy", value },
      unit: "ms",
      target: "under 50 ms, and 10 times matscipy",
      isMet: ours < 50 && 10 * ours <= value,
    });
  }
  return rows;
}
