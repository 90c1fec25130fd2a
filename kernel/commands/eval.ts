import { Evaluator } from "../evaluator.ts";
import { isBlank } from "../notebook/run-notebook.ts";
import type { Content } from "../protocol/message.ts";
import { parseArguments, TYPE_CHECK_OPTION, typeCheckMode, type Command } from "./command.ts";
import { printFailure, printOutput } from "./terminal.ts";

export const command: Command = async (args) => {
  // Code such as "-1 + 2" is no option.
  const isCode = (arg: string): boolean => /^-(?!-[a-z])/.test(arg);
  const spaced = args.map((arg) => (isCode(arg) ? ` ${arg}` : arg));
  const { values, positionals } = parseArguments(spaced, TYPE_CHECK_OPTION, ["CODE"]);
  const evaluator = new Evaluator(typeCheckMode(values["type-check"]));
  process.on("exit", () => evaluator.stop());
  process.on("SIGINT", () => evaluator.interrupt());
  const isProgressBar = ({ data }: Content): boolean => data?.["text/html"]?.includes("<progress ");
  evaluator.listener = {
    output: ({ content }) => void (isBlank(content) || isProgressBar(content) || printOutput(content)),
    input: () => Promise.reject(new Error("nobody can be asked here.")),
  };
  const { result, failure } = await evaluator.evaluate(positionals[0], "cell[1]");
  if (result) printOutput({ data: result });
  if (failure) printFailure(failure);
  return failure ? 1 : 0;
};
