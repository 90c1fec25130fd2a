import { CompilerThread } from "./compiler/compiler-thread.ts";
import type { TypeCheckMode } from "./compiler/type-check-modes.ts";
import { failure, INTERRUPTED } from "./failure.ts";
import type { Outcome } from "./runner/messages.ts";
import { Runner, type RunnerListener } from "./runner/runner.ts";

export type EvaluatorListener = Pick<RunnerListener, "output" | "input">;

/** Compiles cells and runs them, one at a time. It replaces a runner that has ended. */
export class Evaluator {
  readonly compiler: CompilerThread;
  /** Set before the first cell. */
  listener!: EvaluatorListener;
  #runner: Runner | undefined;
  #abandonCompiling: (() => void) | undefined;

  constructor(mode: TypeCheckMode) {
    this.compiler = new CompilerThread(mode);
    this.#runner = this.#startRunner();
  }

  /** @param name What stack traces call the cell. */
  async evaluate(code: string, name: string): Promise<Outcome> {
    const runner = (this.#runner ??= this.#startRunner());
    const cell = await Promise.race([
      this.compiler.call("compile", code, name).catch((error: Error) => failure("Error", error.message)),
      new Promise<typeof INTERRUPTED>((resolve) => (this.#abandonCompiling = (): void => resolve(INTERRUPTED))),
    ]);
    this.#abandonCompiling = undefined;
    if ("ename" in cell) return { failure: cell };
    if (runner !== this.#runner) return this.evaluate(code, name);
    // If this fails, later cells say that they do not know the names.
    this.compiler.call("keep").catch(() => {});
    return runner.run(cell);
  }

  interrupt(): void {
    if (this.#abandonCompiling) this.#abandonCompiling();
    else this.#runner?.interrupt();
  }

  stop(): void {
    this.#runner?.stop();
  }

  #startRunner(): Runner {
    return new Runner({
      output: (output) => this.listener?.output(output),
      input: (prompt, password) => this.listener.input(prompt, password),
      ended: (cause, isReported) => {
        this.#runner = undefined;
        this.compiler.call("forgetCells").catch(() => {});
        if (!isReported)
          this.listener?.output({ type: "stream", content: { name: "stderr", text: `${cause.evalue}\n` } });
      },
    });
  }
}
