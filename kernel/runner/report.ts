import { Console } from "node:console";
import { writeSync } from "node:fs";
import { StringDecoder } from "node:string_decoder";
import type { Host } from "../../lib/present/host.ts";
import { REPORT_FD, type Report } from "./messages.ts";

/** Tells the kernel at once, without the event loop. The first line break ends a report that an interrupt cut short. */
export function report(message: Report): void {
  const bytes = Buffer.from(`\n${JSON.stringify(message)}\n`);
  let written = 0;
  while (written < bytes.length) {
    try {
      written += writeSync(REPORT_FD, bytes, written);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === "EPIPE") return;
      if (code !== "EAGAIN") throw error;
    }
  }
}

export const host: Host = {
  display(data, id) {
    const transient = id === undefined ? {} : { display_id: id };
    report({ type: "display_data", content: { data, metadata: {}, transient } });
  },
  update: (data, id) =>
    report({ type: "update_display_data", content: { data, metadata: {}, transient: { display_id: id } } }),
  clear: (wait) => report({ type: "clear_output", content: { wait } }),
};

/** Sends what is written to `process.stdout` and `process.stderr` as reports, in order with the other outputs. */
export function captureStreams(): void {
  for (const name of ["stdout", "stderr"] as const) {
    const decoder = new StringDecoder("utf8");
    process[name].write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
      report({ type: "stream", content: { name, text: typeof chunk === "string" ? chunk : decoder.write(chunk) } });
      const callback = rest.at(-1);
      if (typeof callback === "function") process.nextTick(callback);
      return true;
    };
  }
  // The usual console passes a callback with each write. Queued, those of an endless loop would fill the memory.
  Object.assign(console, new Console({ stdout: process.stdout, stderr: process.stderr, ignoreErrors: false }));
}
