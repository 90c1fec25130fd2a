// The names that cells have besides the library's. The type checker reads this file's declarations.
import { receiveMessageOnPort } from "node:worker_threads";
import { checkOptions } from "../../lib/core/options.ts";
import { answerCount, answers } from "./requests.ts";
import type { Request } from "./messages.ts";
import { report } from "./report.ts";

/** The whole library, also where a cell has declared one of its names anew. */
export * as uc from "../../lib/index.ts";

let questionCount = 0;

/**
 * Asks the user for a line of text, and waits for it.
 *
 * @param options.password Hide what is typed.
 * @example
 * const element = input("Element: ");
 */
export function input(prompt: string = "", options: { password?: boolean } = {}): string {
  checkOptions("input", options, ["password"]);
  const id = ++questionCount;
  report({ type: "input", id, prompt: String(prompt), password: options.password === true });
  for (;;) {
    const seen = Atomics.load(answerCount, 0);
    const answer = receiveMessageOnPort(answers)?.message as (Request & { type: "input" }) | undefined;
    if (!answer) Atomics.wait(answerCount, 0, seen);
    else if (answer.id === id && answer.problem) throw new Error(`input: ${answer.problem}`);
    else if (answer.id === id) return answer.value!;
  }
}
