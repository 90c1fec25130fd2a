import { checkBoolean, checkFinite } from "../../../core/checks.ts";
import { checkOptions } from "../../../core/options.ts";
import { panels, plot, type Chart } from "../../../present/plot.ts";
import { withProgress } from "../../../present/progress.ts";
import { asResult } from "../../../present/result.ts";
import { createTable, unitsOf, type Row, type Table } from "../../../present/table.ts";
import { termsOf } from "../assembly/system.ts";
import { atomisticMesh } from "../mesh/build.ts";
import { checkMesh, type Mesh } from "../mesh/mesh.ts";
import type { Site } from "../problem/lattice.ts";
import { checkFunction, checkList } from "../problem/read-options.ts";
import { allAtoms } from "../rules/all-atoms.ts";
import { checkRule, Unsuitable, type Rule } from "../rules/rule.ts";
import type { Solution } from "../solve/solution.ts";
import { solve, type SolveOptions } from "../solve/solve.ts";
import { errors } from "./errors.ts";
import { patchTest } from "./patch-test.ts";
import { stabilityLimit, type StabilityOptions } from "./stability.ts";

export interface CompareOptions extends Omit<SolveOptions, "start" | "refine"> {
  /** Whether the errors are measured, against full atomistics. Default: if there are at most 300,000 atoms. */
  reference?: boolean;
  /** Whether the stability limit is sought, and how. Default: if there are at most 3,000 unknowns. */
  stability?: boolean | StabilityOptions;
}

export interface RuleComparison {
  /**
   * A row for each rule: `nodes`, `sampled`, `ghostForce`, `relaxationEnergy`, the largest `error` of displacement, its
   * `interpolationError` and `summationError`, `stabilityLimit`, `seconds` and `converged`.
   */
  readonly table: Table;
  /** In the order of the rules; `null` for one that cannot take the problem. */
  readonly solutions: readonly (Solution | null)[];
  readonly reference: Solution | undefined;
  readonly warnings: string[];
  plot(): Chart;
}

const [MOST_REFERENCE_ATOMS, MOST_STABILITY_UNKNOWNS] = [300_000, 3000];
const UNITS = {
  ghostForce: "eV/Å",
  relaxationEnergy: "eV",
  error: "Å",
  interpolationError: "Å",
  summationError: "Å",
  seconds: "s",
};
const PLOTTED = {
  error: "largest error",
  ghostForce: "ghost force",
  sampled: "sampled atoms",
  stabilityLimit: "stability limit",
};

function chartOf(table: Table): Chart {
  const charts = Object.entries(PLOTTED).flatMap(([name, xTitle]) => {
    const isLog = name === "error" || name === "ghostForce";
    const rows = [...table]
      .filter((row) => Number.isFinite(row[name]))
      .map((row) => ({ rule: row.rule, value: isLog ? Math.max(row[name], 1e-16) : row[name] }));
    const frame = {
      x: "value",
      y: "rule",
      xTitle,
      yTitle: "",
      logX: isLog,
      mark: "bar",
      width: 220,
      height: 22 * rows.length + 20,
    };
    return rows.length > 0 ? [plot(createTable(rows, { units: { value: unitsOf(table)[name] } }), frame)] : [];
  });
  return panels(charts, { columns: 2, title: "The rules compared" });
}

/**
 * Solves one problem on one mesh by several rules, and tabulates and plots how they do. The error against full atomistics is
 * split in two: that of the mesh, which exact summation has too, and that of the rule against exact summation.
 *
 * @example
 * qc.compare(mesh, [qc.central(), qc.cluster({ radius: 3 }), qc.quadrature(), qc.consistent(), qc.forceBased()]);
 */
export function compare(mesh: Mesh, rules: readonly Rule[], options: CompareOptions = {}): RuleComparison {
  const caller = "qc.compare";
  checkMesh(caller, mesh);
  if (checkList(caller, "rules", rules).length === 0) throw new RangeError(`${caller}: give at least one rule.`);
  for (const rule of rules) checkRule(caller, rule);
  checkOptions(caller, options, ["reference", "stability", "load", "forceTolerance", "maxSteps", "method"]);
  const {
    reference: hasReference = mesh.atomCount <= MOST_REFERENCE_ATOMS,
    stability = mesh.nodeCount * mesh.problem.components <= MOST_STABILITY_UNKNOWNS,
    ...settings
  } = options;
  const warnings: string[] = [];
  const solveBy = (own: Mesh, rule: Rule, name: string): Solution => {
    const solution = solve(own, rule, settings);
    warnings.push(...solution.warnings.map((warning) => `${name}: ${warning}`));
    return solution;
  };
  function unlessUnsuitable<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof Unsuitable)) throw error;
      if (!warnings.includes(error.message)) warnings.push(error.message);
      return undefined;
    }
  }
  return withProgress("Comparing rules", (progress) => {
    const [reference, exact] = checkBoolean(caller, "reference", hasReference)
      ? [solveBy(atomisticMesh(mesh), allAtoms(), "Full atomistics"), solveBy(mesh, allAtoms(), "Exact summation")]
      : [];
    const interpolationError = reference && errors(exact!, reference).max;
    const solutions: (Solution | null)[] = [];
    const rows = rules.map((rule, k): Row => {
      progress.update(k / rules.length, rule.name);
      const [started, name] = [
        performance.now(),
        rules.findIndex((own) => own.name === rule.name) < k ? `${rule.name} (${k})` : rule.name,
      ];
      const solution = unlessUnsuitable(() => solveBy(mesh, rule, name));
      const seconds = (performance.now() - started) / 1000;
      solutions.push(solution ?? null);
      if (!solution) return { rule: name, nodes: mesh.nodeCount };
      return {
        ...{ rule: name, nodes: mesh.nodeCount, sampled: solution.sampledCount },
        ...{
          ghostForce: unlessUnsuitable(() => patchTest(mesh, rule).maxForce),
          relaxationEnergy: solution.relaxationEnergy,
        },
        ...(reference && {
          error: errors(solution, reference).max,
          interpolationError,
          summationError: errors(solution, exact!).max,
        }),
        ...(stability && {
          stabilityLimit: unlessUnsuitable(() => stabilityLimit(mesh, rule, stability === true ? {} : stability)),
        }),
        ...{ seconds, converged: solution.converged },
      };
    });
    if (solutions.every((solution) => !solution)) throw new RangeError(`${caller}: ${warnings.join(" ")}`);
    const table = createTable(rows, {
      units: Object.fromEntries(Object.entries(UNITS).filter(([name]) => rows.some((row) => name in row))),
    });
    const facts = [
      { label: "atoms", value: mesh.atomCount },
      ...(reference ? [{ label: "atomistic relaxation energy", value: reference.relaxationEnergy, unit: "eV" }] : []),
    ];
    const comparison: RuleComparison = { table, solutions, reference, warnings, plot: () => chartOf(table) };
    return asResult(comparison, () => ({ title: "Quasicontinuum rules", facts, table, chart: comparison.plot() }));
  });
}

/**
 * A rule's weighted sum of any function over its sampled atoms, in place of the sum over all.
 *
 * @example
 * qc.sum(mesh, qc.quadrature(), ([x]) => x * x);
 */
export function sum(mesh: Mesh, rule: Rule, value: (position: number[]) => number): number {
  checkMesh("qc.sum", mesh);
  checkRule("qc.sum", rule);
  checkFunction("qc.sum", "value", value ?? null);
  const terms = termsOf(mesh, rule, mesh.problem.deformationAt(0), new Float64Array(3 * mesh.nodeCount));
  if (
    terms.bonds.length +
      terms.crystals.elements.length +
      terms.relaxedCrystals.elements.length +
      terms.bondedElements.elements.length >
    0
  )
    terms.refuse("sum a function, since it has other terms than atoms");
  let total = 0;
  terms.sites.forEach((site: Site, weight) => {
    if (!mesh.problem.vacancies.has(site))
      total += weight * checkFinite("qc.sum", "each value", value(mesh.positionOf(site)));
  });
  return total;
}
