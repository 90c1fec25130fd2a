import { notebookText, type Notebook } from "../kernel/notebook/notebook-file.ts";
import { smallPng } from "./small-png.ts";

export const MOST_BYTES = 500_000;

/**
 * Keeps what GitHub draws: an image, or else a table, and the text. Running a cell brings the live forms back.
 * The images get fewer colors as long as the notebook is too large.
 */
export function slimOutputs(notebook: Notebook): void {
  const forms = notebook.cells.flatMap(({ outputs = [] }) => outputs).flatMap(({ data }) => data ?? []);
  for (const data of forms) {
    const kept = ["text/plain", data["image/png"] ? "image/png" : "text/html"];
    for (const type of Object.keys(data)) if (!kept.includes(type)) delete data[type];
  }
  const images = forms.flatMap((data) =>
    data["image/png"] ? { data, png: Buffer.from(data["image/png"], "base64") } : [],
  );
  for (const colors of [256, 64, 32]) {
    for (const { data, png } of images) data["image/png"] = smallPng(png, colors).toString("base64");
    if (Buffer.byteLength(notebookText(notebook)) <= MOST_BYTES) return;
  }
}
