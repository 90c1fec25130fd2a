// What `help` can find: the entries of docs/reference, the pages of the manual, and the tutorials.
import { readdirSync, readFileSync } from "node:fs";
import { once } from "../core/on-demand.ts";
import { packageFile } from "../core/package-files.ts";

export interface Entry {
  readonly name: string;
  /** In Markdown. */
  readonly text: string;
  /** Its first sentence, or a page's heading. */
  readonly summary: string;
}

function filesIn(folder: string, ending: string): { name: string; content: string }[] {
  return readdirSync(packageFile(folder))
    .filter((file) => file.endsWith(ending))
    .map((file) => ({
      name: file.slice(0, -ending.length),
      content: readFileSync(packageFile(`${folder}/${file}`), "utf8").replaceAll("\r\n", "\n"),
    }));
}

/** The periods of a citation, which stands in parentheses, end no sentence. */
const firstSentence = (text: string): string =>
  text.replaceAll("\n", " ").split(/(?<=[^.]{2}\.)(?<!al\.) (?=[A-Z`])(?![^(]*\))/)[0];

const pageOf = (name: string, text: string): Entry => ({ name, text, summary: /^# (.*)/m.exec(text)?.[1] ?? name });

export const referenceEntries = once((): (Entry & { topic: string })[] =>
  filesIn("docs/reference", ".md").flatMap(({ name: topic, content }) =>
    content
      .split(/^## /m)
      .slice(1)
      .map((text) => {
        const [name, ...parts] = text.trim().split("\n\n");
        const comment = parts.find((part) => !part.startsWith(`\`${name}`) || !part.endsWith("`")) ?? "";
        return { name, topic, text: `### ${text.trim()}`, summary: firstSentence(comment) };
      }),
  ),
);

/** Links between the pages would lead nowhere in a notebook, so only their text is kept. */
export const manualPages = once((): Entry[] =>
  filesIn("docs", ".md").map(({ name, content }) =>
    pageOf(`docs/${name}`, content.replace(/\[([^\]]+)\]\((?!http)[\w./#-]+\)/g, "$1")),
  ),
);

export const tutorials = once((): Entry[] =>
  filesIn("notebooks/tutorials", ".ipynb").map(({ name, content }) => {
    const { cells } = JSON.parse(content) as { cells: { cell_type: string; source: string | string[] }[] };
    const prose = cells.filter((cell) => cell.cell_type === "markdown").map(({ source }) => [source].flat().join(""));
    return pageOf(name, prose.join("\n\n"));
  }),
);
