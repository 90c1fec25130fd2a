import { checkText } from "../core/checks.ts";
import { checkOptions } from "../core/options.ts";
import { defineModel, type Model } from "../model/model.ts";
import { withProgress } from "../present/progress.ts";
import { ASE_SERVER } from "./ase-server.ts";
import { LineProcess } from "./line-process.ts";

export interface AseCalculatorOptions {
  /** The Python that has ASE and the calculator. Default: the variable UNITCELL_PYTHON, or else `python3`. */
  python?: string;
  /** For titles and messages. */
  name?: string;
}

export interface AseModel extends Model {
  /** Ends the Python process. Using the model again starts another. */
  close(): void;
}

interface Answer {
  error?: string;
  energy: number;
  forces?: number[];
  strainDerivative?: number[];
}

/** The per-atom columns that ASE's calculators read. */
const PASSED_COLUMNS = ["initial_magmoms", "initial_charges", "masses"];

/** Ends the process of a model that nothing uses any more. */
const abandoned = new FinalizationRegistry<LineProcess>((python) => python.stop());

/**
 * Any calculator of the Atomic Simulation Environment as a model, such as a machine-learned potential. It runs in one
 * Python process of yours, which starts at the first use and stays.
 *
 * @param code Python whose last line is the calculator.
 * @example
 * const emt = aseCalculator("from ase.calculators.emt import EMT; EMT()");
 */
export function aseCalculator(code: string, options: AseCalculatorOptions = {}): AseModel {
  checkText("aseCalculator", "code", code);
  checkOptions("aseCalculator", options, ["python", "name"]);
  const program = checkText(
    "aseCalculator",
    "python",
    options.python ?? process.env.UNITCELL_PYTHON ?? (process.platform === "win32" ? "python" : "python3"),
  );
  const name = checkText("aseCalculator", "name", options.name ?? "an ASE calculator");
  const holder: { python?: LineProcess } = {};

  function ask(request: unknown): Answer {
    const reply = withProgress(`Waiting for ${name}`, (progress) =>
      holder.python!.ask(JSON.stringify(request), () => progress.update(NaN)),
    );
    if ("ending" in reply)
      throw new Error(
        `aseCalculator: ${program} did not answer: ${reply.ending}\nThe python option names the Python that has ASE.`,
      );
    const answer = JSON.parse(reply.line) as Answer;
    if (answer.error === undefined) return answer;
    if (typeof request === "string") holder.python!.stop();
    const remedy = answer.error.includes("No module named")
      ? `. Install it for ${program}, or name another Python in the python option.`
      : "";
    throw new Error(`aseCalculator: ${answer.error}${remedy}`);
  }

  function start(): void {
    if (holder.python?.isRunning) return;
    abandoned.register(holder, (holder.python = new LineProcess(program, ["-c", ASE_SERVER])));
    ask(code);
  }

  return defineModel<AseModel>({
    name,
    recipe: { make: "aseCalculator", args: [code, { python: program, name }] },
    close: () => holder.python?.stop(),
    prepare(structure) {
      const { species, pbc, charge, columnNames, atomCount } = structure;
      const columns = Object.fromEntries(
        columnNames
          .filter((column) => PASSED_COLUMNS.includes(column))
          .map((column) => [column, structure.column(column)]),
      );
      return {
        warnings: new Set(),
        // Many calculators work in single precision, or iterate.
        resolution: { force: 1e-3, stress: 1e-3, energy: 1e-7 },
        compute({ positions, cell }, need) {
          start();
          const wanted = {
            forces: need !== "energy",
            stress: (need === "stress" || need === "atoms") && pbc.includes(true),
          };
          const answer = ask({
            fixed: { species, pbc, charge, columns },
            positions: [...positions],
            cell: cell ? [...cell] : null,
            ...wanted,
          });
          return {
            energy: answer.energy,
            forces: Float64Array.from(answer.forces ?? new Float64Array(3 * atomCount)),
            strainDerivative: Float64Array.from(answer.strainDerivative ?? new Float64Array(6)),
          };
        },
      };
    },
  });
}
