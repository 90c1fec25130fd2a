// A notebook as one HTML page that needs no other file and no network.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { escapeMarkup, scriptJson } from "../../lib/present/format.ts";
import type { Content } from "../protocol/message.ts";
import { markdownHtml } from "./markdown.ts";
import { joined, type Cell, type Notebook } from "./notebook-file.ts";

const STYLE = `
body { max-width: 56rem; margin: 2rem auto; padding: 0 1rem; font: 16px/1.55 system-ui, sans-serif; color: #1c2127; }
pre, code { font: 13.5px/1.45 ui-monospace, Menlo, Consolas, monospace; }
pre { margin: 0.5rem 0; white-space: pre-wrap; overflow-wrap: anywhere; }
.source { padding: 0.7rem 0.9rem; background: #f4f6f8; border-left: 3px solid #4c78a8; margin-top: 1rem; }
.output { margin: 0.5rem 0 0.5rem 1rem; overflow-x: auto; }
.problem { padding: 0.5rem; background: #fdeeee; }
table { border-collapse: collapse; font-size: 14px; }
th, td { padding: 0.2rem 0.7rem; text-align: right; }
thead { border-bottom: 1px solid #999; }
tbody tr:nth-child(odd) { background: #f7f7f7; }
img { max-width: 100%; }
math[display="block"] { margin: 0.8rem 0; }`;

/** Replaces each chart's image by the live chart. If that fails, the image stays. */
const CHART_SCRIPT = `
for (const holder of document.querySelectorAll(".chart")) {
  Promise.resolve().then(async () => {
    const spec = vegaLite.compile(JSON.parse(holder.querySelector("script").textContent)).spec;
    const container = document.createElement("div");
    holder.append(container);
    await new vega.View(vega.parse(spec), { renderer: "canvas", container, hover: true }).runAsync();
    holder.querySelector("img, pre")?.remove();
  });
}`;

function chartScripts(): string {
  const require = createRequire(import.meta.url);
  const sources = ["vega", "vega-lite"].map((name) =>
    readFileSync(join(dirname(require.resolve(name)), `${name}.min.js`), "utf8")
      .replace(/^\/\/# sourceMappingURL=.*$/m, "")
      .replaceAll("</script", "<\\/script"),
  );
  return [...sources, CHART_SCRIPT].map((source) => `<script>${source}</script>\n`).join("");
}

const preformatted = (text: string, kind = ""): string =>
  `<pre${kind && ` class="${kind}"`}>${escapeMarkup(stripVTControlCharacters(text))}</pre>`;

function staticHtml(data: Content): string {
  const text = joined(data["text/plain"] ?? "");
  const image = (type: string, base64: string): string =>
    `<img alt="${escapeMarkup(text.slice(0, 200))}" src="data:${type};base64,${escapeMarkup(base64.replace(/\s/g, ""))}">`;
  if ("text/html" in data) return joined(data["text/html"]);
  if ("image/svg+xml" in data)
    return image("image/svg+xml", Buffer.from(joined(data["image/svg+xml"])).toString("base64"));
  const type = ["image/png", "image/jpeg", "image/gif"].find((name) => name in data);
  if (type) return image(type, joined(data[type]));
  const markup = data["text/markdown"] ?? data["text/latex"];
  if (markup !== undefined) return markdownHtml(joined(markup));
  return preformatted(text || (JSON.stringify(data["application/json"], undefined, 2) ?? ""));
}

const VEGA_LITE = "application/vnd.vegalite.v5+json";

function outputHtml(output: Content): string {
  if (output.output_type === "stream")
    return preformatted(joined(output.text), output.name === "stderr" ? "problem" : "");
  if (output.output_type === "error") return preformatted(output.traceback.join("\n"), "problem");
  const spec = output.data[VEGA_LITE];
  if (!spec) return staticHtml(output.data);
  return `<div class="chart">${staticHtml(output.data)}<script type="application/json">${scriptJson(spec)}</script></div>`;
}

function cellHtml(cell: Cell): string {
  const source = joined(cell.source);
  if (cell.cell_type === "markdown") return markdownHtml(source, cell.attachments);
  if (source.trim() === "") return "";
  const outputs = (cell.outputs ?? []).map((output) => `<div class="output">${outputHtml(output)}</div>`);
  return [preformatted(source, "source"), ...outputs].join("\n");
}

/** @param name The page's title, if the notebook has no heading. */
export function htmlPage(notebook: Notebook, name: string): string {
  const prose = notebook.cells.filter((cell) => cell.cell_type === "markdown").map((cell) => joined(cell.source));
  const title = prose.join("\n").match(/^# +(.+)/m)?.[1] ?? name;
  const hasCharts = notebook.cells.some((cell) => cell.outputs?.some((output) => output.data?.[VEGA_LITE]));
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeMarkup(title)}</title>
<style>${STYLE}</style>
</head>
<body>
${notebook.cells.map(cellHtml).join("\n")}
${hasCharts ? chartScripts() : ""}</body>
</html>
`;
}
