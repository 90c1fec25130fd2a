import type { Notebook } from "../kernel/notebook/notebook-file.ts";
import { smallPng } from "./small-png.ts";

/** Keeps what GitHub draws: an image, or else a table, and the text. Running a cell brings the live forms back. */
export function slimOutputs({ cells }: Notebook): void {
  for (const { data = {} } of cells.flatMap(({ outputs = [] }) => outputs)) {
    const kept = ["text/plain", data["image/png"] ? "image/png" : "text/html"];
    for (const type of Object.keys(data)) if (!kept.includes(type)) delete data[type];
    if (data["image/png"]) data["image/png"] = smallPng(Buffer.from(data["image/png"], "base64")).toString("base64");
  }
}
