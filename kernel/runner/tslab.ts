// What a cell gets from `import * as tslab from "tslab"`: the public display functions of the tslab kernel.
import { randomUUID } from "node:crypto";
import { currentHost } from "../../lib/present/host.ts";
import { VERSION } from "../version.ts";

/** Shows content of one MIME type. */
export interface Display {
  javascript(code: string): void;
  html(markup: string): void;
  markdown(text: string): void;
  latex(text: string): void;
  svg(markup: string): void;
  png(bytes: Uint8Array): void;
  jpeg(bytes: Uint8Array): void;
  gif(bytes: Uint8Array): void;
  pdf(bytes: Uint8Array): void;
  text(text: string): void;
  raw(mimeType: string, content: string | Uint8Array | object): void;
}

function createDisplay(id?: string): Display {
  let isShown = false;
  const raw: Display["raw"] = (mimeType, content) => {
    const bundle = { [mimeType]: content instanceof Uint8Array ? Buffer.from(content).toString("base64") : content };
    if (isShown && id !== undefined) currentHost()?.update(bundle, id);
    else currentHost()?.display(bundle, id);
    isShown = true;
  };
  return {
    javascript: (code) => raw("text/javascript", code),
    html: (markup) => raw("text/html", markup),
    markdown: (text) => raw("text/markdown", text),
    latex: (text) => raw("text/latex", text),
    svg: (markup) => raw("image/svg+xml", markup),
    png: (bytes) => raw("image/png", bytes),
    jpeg: (bytes) => raw("image/jpeg", bytes),
    gif: (bytes) => raw("image/gif", bytes),
    pdf: (bytes) => raw("application/pdf", bytes),
    text: (text) => raw("text/plain", text),
    raw,
  };
}

/** Each call adds an output. */
export const display: Display = createDisplay();

/** A display whose later calls replace the output of its first. */
export function newDisplay(): Display {
  return createDisplay(randomUUID());
}

export const versions: { tslab: string; typescript: string; node: string } = {
  tslab: `unitcell ${VERSION}`,
  typescript: "6",
  node: process.version,
};
