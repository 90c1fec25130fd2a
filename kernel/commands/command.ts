import { parseArgs, type ParseArgsConfig } from "node:util";
import { suggestion } from "../../lib/core/options.ts";
import { TYPE_CHECK_MODES, type TypeCheckMode } from "../compiler/type-check-modes.ts";

/** Runs a subcommand with its arguments, and gives the exit code. What it throws is shown as one line. */
export type Command = (args: string[]) => number | Promise<number>;

type Options = NonNullable<ParseArgsConfig["options"]>;

/**
 * @param positionals The names of the arguments that must be given, such as `NOTEBOOK`.
 * @param most How many may be given.
 */
export function parseArguments<T extends Options>(
  args: string[],
  options: T,
  positionals: string[] = [],
  most: number = positionals.length,
): ReturnType<typeof parseArgs<{ options: T; allowPositionals: true }>> {
  const known = Object.keys(options).map((name) => `--${name}`);
  for (const token of parseArgs({ args, options, strict: false, tokens: true }).tokens) {
    if (token.kind === "option" && !Object.hasOwn(options, token.name)) {
      throw new Error(`unknown option ${token.rawName}.${suggestion(token.rawName, known)}`);
    }
  }
  const parsed = parseArgs({ args, options, allowPositionals: true });
  const given = parsed.positionals;
  if (given.length < positionals.length)
    throw new Error(`${positionals[given.length]} is missing. See unitcell --help.`);
  if (given.length > most) throw new Error(`unexpected argument "${given[most]}". See unitcell --help.`);
  return parsed;
}

export const TYPE_CHECK_OPTION = { "type-check": { type: "string" } } as const;

export function typeCheckMode(given: string | undefined): TypeCheckMode {
  const mode = TYPE_CHECK_MODES.find((name) => name === (given ?? "lenient"));
  if (!mode) throw new Error(`--type-check must be one of ${TYPE_CHECK_MODES.join(", ")}, but got "${given}".`);
  return mode;
}
