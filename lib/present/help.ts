// Lists and searches the pages of docs/reference.
import { readdirSync, readFileSync } from "node:fs";
import { checkText } from "../core/checks.ts";
import { once } from "../core/on-demand.ts";
import { suggestion } from "../core/options.ts";
import { packageFile } from "../core/package-files.ts";
import { DISPLAY, type Displayable } from "./host.ts";
import { INSPECT } from "./showing.ts";

interface Entry {
  readonly name: string;
  readonly topic: string;
  /** In Markdown. */
  readonly text: string;
  /** Its first sentence. */
  readonly summary: string;
}

/** A page of help, which shows itself. */
export interface Help extends Displayable {
  /** The public names that it lists. */
  readonly names: readonly string[];
  /** In Markdown. */
  readonly text: string;
}

const MOST_FOUND = 20;

const entries = once((): Entry[] =>
  readdirSync(packageFile("docs/reference")).flatMap((file) =>
    readFileSync(packageFile(`docs/reference/${file}`), "utf8")
      .replaceAll("\r\n", "\n")
      .split(/^## /m)
      .slice(1)
      .map((text) => {
        const [name, ...parts] = text.trim().split("\n\n");
        const comment = parts.find((part) => !part.startsWith(`\`${name}`) || !part.endsWith("`")) ?? "";
        const summary = comment.replaceAll("\n", " ").split(/(?<=[^.]{2}\.)(?<!al\.) (?=[A-Z`])/)[0];
        return { name, topic: file.replace(/\.md$/, ""), text: `### ${text.trim()}`, summary };
      }),
  ),
);

function page(found: readonly Entry[], text: string): Help {
  const shown: Help = {
    names: found.map(({ name }) => name),
    text,
    [DISPLAY]: () => ({ "text/markdown": text, "text/plain": text }),
  };
  return Object.defineProperty(shown, INSPECT, { value: () => text });
}

const listOf = (found: readonly Entry[]): string =>
  found.map(({ name, summary }) => `- \`${name}\`: ${summary}`).join("\n");

/** A word counts most in the name, then in the first sentence. Every word must be somewhere. */
function scoreOf({ name, summary, text }: Entry, words: readonly string[]): number {
  const scores = words.map((word) =>
    [name, name, summary, text].reduce((sum, place) => sum + Number(place.toLowerCase().includes(word)), 0),
  );
  return scores.includes(0) ? 0 : scores.reduce((a, b) => a + b, 0);
}

/**
 * Lists the library by topic. With a topic, a name or a function, it describes that; with other words, it searches for them.
 *
 * @example
 * help("thermal expansion");
 */
export function help(query?: string | object): Help {
  const all = entries();
  if (query === undefined) {
    const lines = [...new Set(all.map(({ topic }) => topic))].map((topic) => {
      const members = all.flatMap(({ name }) => (name.startsWith(`${topic}.`) ? name.slice(topic.length + 1) : []));
      const globals = all.flatMap((entry) => (entry.topic === topic ? entry.name : []));
      return members.length > 0 ? `- **${topic}.** ${members.join(", ")}` : `- **${topic}** ${globals.join(", ")}`;
    });
    return page(
      all,
      ['`help("name")` describes a name or a topic, and `help("some words")` searches.\n', ...lines].join("\n"),
    );
  }
  const asked = checkText("help", "query", typeof query === "function" ? query.name : query)
    .slice(0, 200)
    .trim();
  const ofTopic = all.filter(({ topic }) => topic === asked.replace(/\.$/, ""));
  const named = all.filter(({ name }) => name === asked || name.endsWith(`.${asked}`));
  if (named.length > 0 && !ofTopic.some(({ name }) => name.includes(".")))
    return page(named, named.map(({ text }) => text).join("\n\n"));
  if (ofTopic.length > 0) return page(ofTopic, listOf(ofTopic));
  const words = (asked.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? []).map((word) =>
    word.replace(/(?<=.{4})(ing|es|s)$/, ""),
  );
  const found = all
    .map((entry) => ({ entry, score: scoreOf(entry, words) }))
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score)
    .map(({ entry }) => entry);
  const more = found.length > MOST_FOUND ? `\n\n${found.length - MOST_FOUND} more match. Add a word.` : "";
  const nothing = `Nothing matches.${suggestion(
    asked,
    all.map(({ name }) => name),
  )} \`help()\` lists every name.`;
  return page(found, found.length > 0 ? listOf(found.slice(0, MOST_FOUND)) + more : nothing);
}
