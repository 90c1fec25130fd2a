import { prefixDataFolder, pythonPrefix, userDataFolder, writeKernelSpec } from "../kernel-spec.ts";
import { parseArguments, TYPE_CHECK_OPTION, typeCheckMode, type Command } from "./command.ts";

export const command: Command = (args) => {
  const { values } = parseArguments(args, {
    user: { type: "boolean" },
    "sys-prefix": { type: "boolean" },
    prefix: { type: "string" },
    ...TYPE_CHECK_OPTION,
  });
  if ([values.user, values["sys-prefix"], values.prefix].filter(Boolean).length > 1) {
    throw new Error("give only one of --user, --sys-prefix and --prefix.");
  }
  const prefix = values["sys-prefix"] ? pythonPrefix() : values.prefix;
  if (values["sys-prefix"] && !prefix) {
    throw new Error(
      "--sys-prefix found no Python environment. Activate the one with Jupyter, or give --prefix FOLDER.",
    );
  }
  const folder = prefix ? prefixDataFolder(prefix) : userDataFolder();
  console.log(`Registered the unitcell kernel in ${writeKernelSpec(folder, typeCheckMode(values["type-check"]))}`);
  return 0;
};
