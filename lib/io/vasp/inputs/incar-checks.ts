// Mistakes in an INCAR that VASP passes over in silence, or finds only after the wait in a queue.
import { describeValue } from "../../../core/checks.ts";
import { suggestion } from "../../../core/options.ts";
import type { Structure } from "../../../structure/structure.ts";
import { withoutVacuumPeriods } from "../../../structure/vacuum.ts";
import type { IncarTags, Statement } from "./incar-syntax.ts";
import { INCAR_TAGS } from "./incar-tags.ts";

const KNOWN = new Set(INCAR_TAGS);
const words = (text: string): string[] => text.split(" ");
const WHOLE = words(
  "IBRION ICHARG IDIPOL ISIF ISMEAR ISPIN ISTART ISYM IVDW KPAR LMAXMIX LORBIT NBANDS NBLOCK NCORE NEDOS NELM NELMIN NFREE NPAR NSW",
);
const REAL = words(
  "AEXX AMIX BMIX EDIFF EDIFFG EMAX EMIN ENCUT HFSCREEN KSPACING NELECT POTIM PSTRESS SIGMA TEBEG TEEND",
);
const LOGICAL = words(
  "ADDGRID LAECHG LASPH LCHARG LDAU LDIPOL LELF LEPSILON LHFCALC LNONCOLLINEAR LOPTICS LSORBIT LVHAR LVTOT LWAVE",
);
const POSITIVE = words("EDIFF ENCUT KSPACING NBANDS NELM");
const RANGES: Record<string, number[]> = { ISPIN: [1, 2], ISIF: [0, 8], ISTART: [0, 3], ISYM: [-1, 3], IDIPOL: [1, 4] };

const isNoncollinear = (tags: IncarTags): boolean => tags.LNONCOLLINEAR === true || tags.LSORBIT === true;
export const hasSpin = (tags: IncarTags): boolean => tags.ISPIN === 2 || isNoncollinear(tags);

function valueProblem({ tag, value }: Statement): string | undefined {
  const must = (what: string): string => `${tag} must be ${what}, but is ${describeValue(value)}.`;
  if (!KNOWN.has(tag) && !tag.includes("/") && !tag.startsWith("ML_"))
    return `${tag} is not a known tag, and VASP ignores those that it does not know.${suggestion(tag, INCAR_TAGS)}`;
  if (value === "" && tag !== "SYSTEM") return `${tag} has no value.`;
  if (typeof value === "string" && /^[+-]?\d+,\d/.test(value)) return must("written with decimal points and spaces");
  if (WHOLE.includes(tag) && !Number.isInteger(value)) return must("a whole number");
  if (REAL.includes(tag) && typeof value !== "number") return must("a number");
  if (LOGICAL.includes(tag) && typeof value !== "boolean") return must(".TRUE. or .FALSE.");
  if (POSITIVE.includes(tag) && Number(value) < 0) return must("positive");
  const [least, most] = RANGES[tag] ?? [];
  return Number(value) < least || Number(value) > most ? must(`from ${least} to ${most}`) : undefined;
}

/** What is wrong with single statements, by where they start. */
export function statementProblems(statements: readonly Statement[]): { start: number; problem: string }[] {
  const seen = new Set<string>();
  return statements.flatMap((statement) => {
    const { tag, start } = statement;
    const problem = seen.has(tag) ? `${tag} is set again. VASP takes the first value.` : valueProblem(statement);
    seen.add(tag);
    return problem ? { start, problem } : [];
  });
}

/** Lines that look like settings, but hold no statement. */
export function strayLines(text: string, statements: readonly Statement[]): { start: number; problem: string }[] {
  return [...text.matchAll(/^[ \t]*([^\s#!(][^\n#!(]*)/gm)]
    .filter(([, line]) => line.includes("=") || KNOWN.has(/^(\w+)[\s:]+[-.\d]/.exec(line)?.[1].toUpperCase() ?? ""))
    .slice(0, 5000)
    .filter(({ 0: line, index }) => !statements.some(({ start, end }) => start < index + line.length && end > index))
    .map(({ index }) => ({ start: index, problem: "this is not of the form TAG = value, and is passed over." }));
}

const found = (rules: [unknown, string][]): string[] => rules.flatMap(([applies, problem]) => (applies ? problem : []));

/** Tags that contradict each other. */
export function conflictsOf(tags: IncarTags): string[] {
  const { NSW = 0, IBRION, ICHARG = 0, ISMEAR = 1, ISYM = 1, LMAXMIX = 2, LDAUL = [] } = tags as Record<string, number>;
  const moves = NSW > 0 && IBRION !== -1;
  const highestShell = [LDAUL].flat().reduce((most: number, shell) => Math.max(most, shell), 0);
  return found([
    [NSW > 0 && IBRION === -1, "NSW is above 0, but with IBRION = -1 the atoms do not move."],
    [NSW === 0 && [0, 1, 2, 3].includes(IBRION), `IBRION = ${IBRION} moves nothing while NSW is 0.`],
    [
      NSW > 0 && IBRION === undefined,
      "With NSW and no IBRION, VASP runs molecular dynamics. To relax, set IBRION = 2.",
    ],
    [moves && IBRION === 0 && tags.POTIM === undefined, "Molecular dynamics needs its time step, POTIM, in fs."],
    [moves && IBRION === 0 && ISYM > 0, "Molecular dynamics should not keep the symmetry. Set ISYM = 0."],
    [moves && ICHARG >= 10, `ICHARG = ${ICHARG} freezes the density, so the forces that move the atoms are wrong.`],
    [moves && ISMEAR === -5, "With ISMEAR = -5, the forces in a metal are wrong. Use it only if there is a gap."],
    [tags.LHFCALC === true && ICHARG >= 10, "A hybrid functional cannot run on a frozen density. Remove ICHARG."],
    [
      tags.LHFCALC === true && /^[fv]/i.test(String(tags.ALGO)),
      `ALGO = ${tags.ALGO} does not suit a hybrid functional. Use All or Damped.`,
    ],
    [tags.MAGMOM !== undefined && !hasSpin(tags), "MAGMOM has no effect without ISPIN = 2."],
    [tags.LDAUU !== undefined && tags.LDAU === undefined, "LDAUU has no effect without LDAU = .TRUE."],
    [tags.LDAU === true && LMAXMIX < 2 * highestShell, `A U on this shell needs LMAXMIX = ${2 * highestShell}.`],
    [tags.LDIPOL === true && tags.IDIPOL === undefined, "LDIPOL needs the direction, IDIPOL."],
    [tags.NPAR !== undefined && tags.NCORE !== undefined, "NPAR overrides NCORE. Set only one."],
  ]);
}

/** Tags that do not fit the atoms, or the largest ENMAX of their potentials in eV. */
export function misfitsOf(tags: IncarTags, structure: Structure, kinds: string[], largestCutoff: number = 0): string[] {
  const { ENCUT = largestCutoff, NSW = 0, ISIF = 2, IBRION = 0 } = tags as Record<string, number>;
  const countProblem = (tag: string, wanted: number, what: string): [unknown, string] => {
    const count = [tags[tag]].flat().length;
    return [tag in tags && count !== wanted, `${tag} has ${count} values, but ${what} need ${wanted}.`];
  };
  const { atomCount } = structure;
  const relaxesVolume = NSW > 0 && IBRION >= 1 && IBRION <= 3 && [3, 6, 7, 8].includes(ISIF);
  return found([
    countProblem("MAGMOM", atomCount * (isNoncollinear(tags) ? 3 : 1), `the ${atomCount} atoms`),
    ...words("LDAUL LDAUU LDAUJ RWIGS POMASS LANGEVIN_GAMMA").map((tag) =>
      countProblem(tag, kinds.length, `the kinds ${kinds.slice(0, 10).join(" ")}`),
    ),
    [ENCUT < largestCutoff, `ENCUT = ${ENCUT} is below the largest ENMAX of the POTCAR, ${largestCutoff} eV.`],
    [
      relaxesVolume && ENCUT >= largestCutoff && ENCUT < 1.3 * largestCutoff - 1,
      `The volume relaxes, so the Pulay stress matters. Raise ENCUT to 1.3 ENMAX, ${Math.ceil(1.3 * largestCutoff)} eV.`,
    ],
    [
      relaxesVolume && !tags.LATTICE_CONSTRAINTS && withoutVacuumPeriods(structure.data).pbc.includes(false),
      `With ISIF = ${ISIF}, the vacuum may collapse. Use ISIF = 2.`,
    ],
  ]);
}
