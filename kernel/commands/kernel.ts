import { Evaluator } from "../evaluator.ts";
import { readConnection } from "../protocol/connection.ts";
import { parseArguments, TYPE_CHECK_OPTION, typeCheckMode, type Command } from "./command.ts";

const PARENT_POLL_MS = 500;

/** Jupyter names itself in JPY_PARENT_PID when it wants its kernels to end with it. */
function exitWithParent(): void {
  if (!process.env.JPY_PARENT_PID) return;
  const parent = process.ppid;
  setInterval(() => {
    try {
      process.kill(parent, 0);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === "ESRCH") process.exit(1);
    }
    if (process.ppid !== parent) process.exit(1);
  }, PARENT_POLL_MS).unref();
}

export const command: Command = async (args) => {
  // Some Jupyter programs add arguments of their own after the connection file.
  const own = args.slice(0, args[0] === "--type-check" ? 3 : 1);
  const { values, positionals } = parseArguments(own, TYPE_CHECK_OPTION, ["CONNECTION_FILE"]);
  const connection = readConnection(positionals[0]);
  // The compiler and the runner start first, and load while the sockets do.
  const evaluator = new Evaluator(typeCheckMode(values["type-check"]));
  process.on("exit", () => evaluator.stop());
  process.on("SIGINT", () => evaluator.interrupt());
  for (const signal of ["SIGTERM", "SIGHUP"]) process.on(signal, () => process.exit(1));
  exitWithParent();
  const { KernelServer } = await import("../server.ts");
  await new KernelServer(connection, evaluator).serve();
  return 0;
};
