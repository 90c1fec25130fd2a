import type { Failure } from "../failure.ts";
import type { Content } from "../protocol/message.ts";
import { KERNEL_SPEC, LANGUAGE_INFO } from "../version.ts";
import type { KernelLink } from "./kernel-link.ts";
import { joined, type Cell, type Notebook } from "./notebook-file.ts";

/** Turns a kernel's broadcasts into the outputs of cells, as a notebook program does. */
class OutputRecorder {
  readonly #displays = new Map<string, Content[]>();
  #outputs: Content[] = [];
  #clearsAtNext = false;

  /** Starts the outputs of another cell. */
  begin(): Content[] {
    this.#clearsAtNext = false;
    return (this.#outputs = []);
  }

  receive(type: string, content: Content): void {
    const { transient, ...fields } = content;
    const id: string | undefined = transient?.display_id;
    if (type === "update_display_data") {
      for (const output of this.#displays.get(id!) ?? []) Object.assign(output, fields);
    } else if (type === "clear_output") {
      this.#clearsAtNext = content.wait;
      if (!content.wait) this.#outputs.length = 0;
    } else if (["stream", "display_data", "execute_result", "error"].includes(type)) {
      if (this.#clearsAtNext) this.#outputs.length = 0;
      this.#clearsAtNext = false;
      const last = this.#outputs.at(-1);
      if (type === "stream" && last?.output_type === type && last.name === content.name) last.text += content.text;
      else this.#outputs.push({ output_type: type, ...fields });
      if (id !== undefined) this.#displays.set(id, [...(this.#displays.get(id) ?? []), this.#outputs.at(-1)!]);
    }
  }
}

/** What a finished progress bar leaves behind. */
export const isBlank = ({ data }: Content): boolean => data && Object.values(data).every((form) => form === "");

export interface Stop {
  /** Counts all cells from 1. */
  cellNumber: number;
  failure: Failure;
}

/**
 * Runs the code cells in order, and puts their outputs in `notebook`. It stops at the first error, except in a cell
 * tagged `raises-exception`.
 */
export async function runNotebook(
  notebook: Notebook,
  kernel: KernelLink,
  afterCell: (cell: Cell) => void = () => {},
): Promise<Stop | undefined> {
  Object.assign(notebook.metadata, { kernelspec: KERNEL_SPEC, language_info: LANGUAGE_INFO });
  const cells = notebook.cells.filter((cell) => cell.cell_type === "code");
  for (const cell of cells) Object.assign(cell, { outputs: [], execution_count: null });
  const recorder = new OutputRecorder();
  for (const cell of cells) {
    const code = joined(cell.source);
    if (code.trim() === "") continue;
    const outputs = recorder.begin();
    const reply = await kernel.execute(code, (type, content) => recorder.receive(type, content));
    cell.outputs = outputs.filter((output) => !isBlank(output));
    cell.execution_count = reply.execution_count ?? null;
    afterCell(cell);
    if (reply.status !== "ok" && !cell.metadata.tags?.includes("raises-exception")) {
      return { cellNumber: notebook.cells.indexOf(cell) + 1, failure: reply as Failure };
    }
  }
  return undefined;
}
