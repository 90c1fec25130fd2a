import { stripVTControlCharacters } from "node:util";
import type { Failure } from "../failure.ts";
import { joined } from "../notebook/notebook-file.ts";
import type { Content } from "../protocol/message.ts";

/** Prints a stream, or the text form of a display or a result. */
export function printOutput({ name, text, data }: Content): void {
  if (text !== undefined) return void (name === "stderr" ? process.stderr : process.stdout).write(joined(text));
  if (!data) return;
  const plain = joined(data["text/plain"] ?? `[${Object.keys(data).join(", ")}]`);
  if (plain) console.log(plain);
}

export function printFailure({ traceback = [] }: Failure): void {
  const text = traceback.join("\n");
  console.error(process.stderr.isTTY ? text : stripVTControlCharacters(text));
}
