import { existsSync, statSync } from "node:fs";
import { FORMATS } from "../../lib/io/formats.ts";
import { readStructure, readTrajectory, writeStructure } from "../../lib/io/index.ts";
import { formatToWrite } from "../../lib/io/write-structure.ts";
import { parseArguments, type Command } from "./command.ts";
import { inFlagTerms, READ_FLAGS, readOptions } from "./file-options.ts";

export const command: Command = (args) => {
  const flags = {
    ...READ_FLAGS,
    to: { type: "string" },
    frame: { type: "string" },
    force: { type: "boolean" },
  } as const;
  const {
    values,
    positionals: [input, output],
  } = parseArguments(args, flags, ["IN", "OUT"]);
  if (!values.force && existsSync(output) && statSync(output).isFile())
    throw new Error(`${output} exists. Give --force to replace it.`);
  if (values.frame !== undefined && !/^(\d+|last)$/.test(values.frame))
    throw new Error(`--frame must be a number from 0, or "last", but got "${values.frame}".`);
  try {
    const [format, options] = [formatToWrite(output, values.to), readOptions(values)];
    const writer = FORMATS[format].writer!;
    const frame = values.frame === undefined || values.frame === "last" ? -1 : Number(values.frame);
    const frames =
      writer.writeAll && values.frame === undefined
        ? readTrajectory(input, options)
        : readStructure(input, { ...options, frame });
    writeStructure(frames, output, {
      format,
      ...Object.fromEntries((writer.options ?? []).map((name) => [name, { ...options, template: undefined }[name]])),
    });
  } catch (error) {
    throw inFlagTerms(error);
  }
  return 0;
};
