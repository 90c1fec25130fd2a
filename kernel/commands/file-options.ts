import type { ReadStructureOptions } from "../../lib/io/index.ts";

/** The flags that say how to read a file of structures. */
export const READ_FLAGS = {
  from: { type: "string" },
  species: { type: "string" },
  units: { type: "string" },
  "atom-style": { type: "string" },
  "allow-cut-off": { type: "boolean" },
} as const;

export function readOptions(values: {
  from?: string;
  species?: string;
  units?: string;
  "atom-style"?: string;
  "allow-cut-off"?: boolean;
}): ReadStructureOptions {
  return {
    format: values.from,
    species: values.species?.trim().split(/[\s,]+/),
    units: values.units,
    atomStyle: values["atom-style"],
    allowCutOff: values["allow-cut-off"],
  };
}

/** The library's message, with its options named as the flags that they are here. */
export function inFlagTerms(error: unknown): Error {
  const message = (error as Error).message
    .replace(/^(read|write)(Structure|Trajectory): /, "")
    .replace("{ allowCutOff: true }", "--allow-cut-off")
    .replace('{ species: ["Na", "Cl"] }', "--species Na,Cl")
    .replace("the species option", "--species")
    .replace("the atomStyle option", "--atom-style")
    .replace("as the format option", "with --from")
    .replace("the format option", "--to");
  return new Error(message, { cause: error });
}
