import { describeFile } from "../../lib/io/describe-file.ts";
import { parseArguments, type Command } from "./command.ts";
import { inFlagTerms, READ_FLAGS, readOptions } from "./file-options.ts";

export const command: Command = (args) => {
  const { values, positionals } = parseArguments(args, { ...READ_FLAGS, tolerance: { type: "string" } }, ["FILE"]);
  const tolerance = values.tolerance === undefined ? undefined : Number(values.tolerance);
  if (tolerance !== undefined && !(tolerance > 0 && tolerance < Infinity))
    throw new Error(`--tolerance must be a positive number of Å, but got "${values.tolerance}".`);
  try {
    for (const [label, text] of describeFile(positionals[0], readOptions(values), tolerance))
      console.log(`${label.padEnd(13)}${text.replace(/\p{Cc}/gu, "?")}`);
  } catch (error) {
    throw inFlagTerms(error);
  }
  return 0;
};
