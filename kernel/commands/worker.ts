import { availableParallelism } from "node:os";
import { joinQueue } from "../../lib/parallel/queue/queue-worker.ts";
import { parseArguments, type Command } from "./command.ts";

export const command: Command = async (args) => {
  // The usual complaint about a stray argument would show the address, with its password.
  if (args.some((arg, k) => arg.includes("://") && args[k - 1] !== "--queue" && !arg.startsWith("--queue=")))
    throw new Error("put --queue before the address.");
  const { values } = parseArguments(args, { queue: { type: "string" }, threads: { type: "string" } });
  const [address, threads] = [
    values.queue ?? process.env.UNITCELL_QUEUE,
    Number(values.threads ?? availableParallelism()),
  ];
  if (!address) throw new Error("give the server's address as --queue redis://host:6379, or in UNITCELL_QUEUE.");
  if (!(Number.isInteger(threads) && threads >= 1 && threads <= 1024))
    throw new Error(`--threads must be a whole number from 1 to 1024, but got "${values.threads}".`);
  const { name, leave } = await joinQueue(address, threads, console.error);
  console.log(`Working for the queue at ${name} on ${threads} thread${threads > 1 ? "s" : ""}. Stop with Ctrl-C.`);
  await new Promise((resolve) => process.once("SIGINT", resolve).once("SIGTERM", resolve));
  await Promise.race([leave(), new Promise((resolve) => setTimeout(resolve, 2000))]);
  return 0;
};
