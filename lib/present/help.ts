// Lists and searches the reference, the manual and the tutorials.
import { checkText } from "../core/checks.ts";
import { suggestion } from "../core/options.ts";
import { manualPages, referenceEntries, tutorials, type Entry } from "./help-pages.ts";
import { DISPLAY, type Displayable } from "./host.ts";
import { INSPECT } from "./showing.ts";

/** A page of help, which shows itself. */
export interface Help extends Displayable {
  /** The public names that it lists. */
  readonly names: readonly string[];
  /** In Markdown. */
  readonly text: string;
}

const [MOST_FOUND, MOST_NEAR, MOST_PAGES] = [20, 8, 3];
const FILLERS = /^(an?|and|as|at|by|do|for|from|how|i|in|into|is|my|of|on|or|the|to|what|with)$/;
/** The library is written in American spelling. */
const BRITISH: readonly [RegExp, string][] = [
  [/^aluminium/, "aluminum"],
  [/(?<=^col|^neighb|^behavi|^vap)our/, "or"],
  [/(?<=^cent|^fib|met)re(?=s?$)/, "er"],
  [/(?<=.{3}[lmnrt])is(?=e[dsr]?$|ing$|ations?$)/, "iz"],
];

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

const stemsOf = (query: string): string[] =>
  (query.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [])
    .filter((word) => !FILLERS.test(word))
    .map((word) => BRITISH.reduce((own, [theirs, ours]) => own.replace(theirs, ours), word))
    .map((word) => word.replace(/(?<=.{4})(ing|ies|es|s|y)$/, ""));

/**
 * The entries that have the most of the words, the best first. A word counts most in the name, then in the first sentence, and
 * then by how often the text has it.
 */
function search(entries: readonly Entry[], words: readonly string[]): { found: Entry[]; wordCount: number } {
  const scored = entries.map((entry) => {
    const [name, summary, text] = [entry.name, entry.summary, entry.text].map((place) => place.toLowerCase());
    const scores = words.map((word) => {
      const count = text.split(word).length - 1;
      return 2 * Number(name.includes(word)) + Number(summary.includes(word)) + count / (count + 3);
    });
    return { entry, wordCount: scores.filter(Boolean).length, score: scores.reduce((a, b) => a + b, 0) };
  });
  const wordCount = Math.max(0, ...scored.map((own) => own.wordCount));
  const best = scored.filter((own) => own.wordCount === wordCount && wordCount > 0);
  return { found: best.sort((a, b) => b.score - a.score).map(({ entry }) => entry), wordCount };
}

function furtherReading(words: readonly string[]): string[] {
  const section = (heading: string, pages: Entry[], command: (name: string) => string): string[] => {
    const { found, wordCount } = search(pages, words);
    const lines = found.slice(0, MOST_PAGES).map(({ name, summary }) => `- \`${command(name)}\`: ${summary}`);
    return 2 * wordCount > words.length ? [heading, lines.join("\n")] : [];
  };
  return [
    ...section("In the manual:", manualPages(), (name) => `help("${name}")`),
    ...section("In the tutorials, which a shell copies for you:", tutorials(), (name) => `unitcell new ${name}`),
  ];
}

/** @param described Entries that are given whole, before the others. */
function searchPage(asked: string, described: readonly Entry[]): Help {
  const [all, words] = [referenceEntries(), stemsOf(asked)];
  const { found: matches, wordCount } = search(all, words);
  const found = matches.filter((entry) => !described.includes(entry));
  const isPartial = wordCount < words.length;
  const listed = found.slice(0, isPartial || described.length > 0 ? MOST_NEAR : MOST_FOUND);
  const names = all.map(({ name }) => name);
  const parts = [
    ...described.map(({ text }) => text),
    matches.length === 0 && `No name matches.${suggestion(asked, names)} \`help()\` lists them all.`,
    listed.length > 0 && described.length > 0 && "Others with this word:",
    listed.length > 0 && isPartial && "No name has all these words. These have some:",
    listOf(listed),
    !isPartial && found.length > listed.length && `${found.length - listed.length} more match. Add a word.`,
    ...furtherReading(words),
  ];
  return page([...described, ...found], parts.filter(Boolean).join("\n\n"));
}

/**
 * Lists the library by topic. With a topic, a name, a function or a page such as `"docs/elasticity"`, it describes that. With
 * other words, it searches the library, the manual and the tutorials.
 *
 * @example
 * help("thermal expansion");
 */
export function help(query?: string | object): Help {
  const all = referenceEntries();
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
  // A word such as "pressure" may be a name within a namespace by chance.
  if (named.length > 0 && !ofTopic.some(({ name }) => name.includes(".")))
    return typeof query === "function" || named.some(({ name }) => name === asked)
      ? page(named, named.map(({ text }) => text).join("\n\n"))
      : searchPage(asked, named);
  if (ofTopic.length > 0) return page(ofTopic, listOf(ofTopic));
  const manual = manualPages().find(({ name }) => name === asked.replace(/\.md$/, ""));
  return manual ? page([], manual.text) : searchPage(asked, []);
}
