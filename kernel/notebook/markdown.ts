import { Marked, type TokenizerAndRendererExtension } from "marked";
import temml from "temml";
import { joined, type Cell } from "./notebook-file.ts";

/** TeX between dollar signs, as MathML, which browsers draw with no script or font to fetch. */
const math: TokenizerAndRendererExtension = {
  name: "math",
  level: "inline",
  start: (text) => text.indexOf("$"),
  tokenizer(text) {
    const match = text.match(/^\$\$([^$]+)\$\$|^\$([^$\n]+)\$/);
    return match ? { type: "math", raw: match[0], tex: match[1] ?? match[2], isBlock: Boolean(match[1]) } : undefined;
  },
  renderer: ({ tex, isBlock }) => temml.renderToString(tex, { displayMode: isBlock }),
};

/** The HTML of Jupyter's Markdown, with the images that were pasted into its cell. */
export function markdownHtml(text: string, attachments: Cell["attachments"] = {}): string {
  const marked = new Marked({
    extensions: [math],
    walkTokens(token) {
      if (token.type !== "image" || !token.href.startsWith("attachment:")) return;
      const name = token.href.slice("attachment:".length);
      const key = Object.keys(attachments).find((key) => key === name || encodeURI(key) === name);
      const [type, data] = Object.entries(key === undefined ? {} : attachments[key])[0] ?? [];
      if (type) token.href = `data:${type};base64,${joined(data).replace(/\s/g, "")}`;
    },
  });
  return marked.parse(text, { async: false });
}
