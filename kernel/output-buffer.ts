import type { Output } from "./runner/messages.ts";

const FLUSH_MS = 50;
/** What one cell may show, counted since it last cleared its outputs. */
const MOST_CHARACTERS = 1_000_000;
const MOST_DISPLAYS = 2000;
/** With this many outputs waiting, those that a `clear_output` would remove are not sent at all. */
const CROWDED = 20;

/** Gathers a cell's outputs into few messages, and cuts off endless ones. */
export class OutputBuffer {
  readonly #publish: (output: Output) => void;
  #pending: Output[] = [];
  #timer: NodeJS.Timeout | undefined;
  #characters = 0;
  #displays = 0;

  constructor(publish: (output: Output) => void) {
    this.#publish = publish;
  }

  add(output: Output): void {
    if (output.type === "stream") {
      this.#addText(output.content.name, output.content.text);
    } else if (output.type === "display_data") {
      if (++this.#displays <= MOST_DISPLAYS) this.#pending.push(output);
      else if (this.#displays === MOST_DISPLAYS + 1) this.#notice(`${MOST_DISPLAYS} outputs`);
    } else if (output.type === "update_display_data") {
      const id = output.content.transient.display_id;
      const isOutdated = ({ type, content }: Output): boolean =>
        type === output.type && content.transient.display_id === id;
      this.#pending = [...this.#pending.filter((waiting) => !isOutdated(waiting)), output];
    } else {
      if (this.#pending.length > CROWDED)
        this.#pending = this.#pending.filter(({ type }) => type === "update_display_data");
      this.#pending.push(output);
      this.#characters = this.#displays = 0;
    }
    // The first output goes at once, and the following ones in batches.
    if (!this.#timer) this.#flushAndWait();
  }

  flush(): void {
    for (const output of this.#pending.splice(0)) this.#publish(output);
  }

  #flushAndWait(): void {
    this.#timer = this.#pending.length > 0 ? setTimeout(() => this.#flushAndWait(), FLUSH_MS) : undefined;
    this.flush();
  }

  #addText(name: string, whole: string): void {
    const room = MOST_CHARACTERS - this.#characters;
    if (room < 0 || whole === "") return;
    this.#characters += whole.length;
    const text = whole.slice(0, room);
    const last = this.#pending.at(-1);
    if (last?.type === "stream" && last.content.name === name) last.content.text += text;
    else this.#pending.push({ type: "stream", content: { name, text } });
    if (whole.length > room) this.#notice(`${MOST_CHARACTERS.toLocaleString("en-US")} characters`);
  }

  #notice(limit: string): void {
    const text = `\nOutput cut off after ${limit}. The cell runs on; interrupt it to stop it.\n`;
    this.#pending.push({ type: "stream", content: { name: "stderr", text } });
  }
}
