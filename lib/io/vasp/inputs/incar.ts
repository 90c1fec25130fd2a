import { checkText, describeValue } from "../../../core/checks.ts";
import { LineReader } from "../../../core/line-reader.ts";
import { checkChoice, type Choice } from "../../../core/options.ts";
import { writeFileSafely } from "../../../core/write-file.ts";
import { asResult } from "../../../present/result.ts";
import { createTable, type Table } from "../../../present/table.ts";
import { conflictsOf, statementProblems, strayLines } from "./incar-checks.ts";
import { editedText, statementsOf, type IncarChanges, type IncarTags } from "./incar-syntax.ts";
import { TEMPLATES, type IncarTemplateName } from "./incar-templates.ts";

/** The settings of a VASP run. It never changes: `with` gives a new one. */
export interface Incar {
  /** By name, in capitals. `3*0.5` is a list of three numbers. Of a tag that is set twice, the first value, as VASP takes it. */
  readonly tags: IncarTags;
  /** As it will be saved, with its comments. */
  readonly text: string;
  /** A row a tag: `tag` and `value`. */
  readonly table: Table;
  /** Unknown or repeated tags, values of the wrong type, and tags that contradict each other. */
  readonly warnings: string[];
  /** With these tags set, or removed by `null`. Comments and order stay. */
  with(changes: IncarChanges): Incar;
  save(path: string): void;
}

const MOST_CHARACTERS = 1 << 20;
const MOST_STATEMENTS = 2000;

export function incarOf(text: string, name: string = "INCAR"): Incar {
  const statements = statementsOf(text);
  if (statements.length > MOST_STATEMENTS)
    throw new RangeError(`${name} sets more than ${MOST_STATEMENTS} tags. Is it an INCAR?`);
  const firsts = statements.filter(({ tag }, k) => statements.findIndex((other) => other.tag === tag) === k);
  const tags = Object.freeze(Object.fromEntries(firsts.map(({ tag, value }) => [tag, Object.freeze(value)])));
  const lineAt = (start: number): number => text.slice(0, start).split("\n").length;
  const incar: Incar = {
    tags,
    text,
    table: createTable({
      tag: firsts.map(({ tag }) => tag),
      value: firsts.map(({ valueStart, end }) => text.slice(valueStart, end)),
    }),
    warnings: [
      ...[...statementProblems(statements), ...strayLines(text, statements)]
        .slice(0, 50)
        .map(({ start, problem }) => `${name}, line ${lineAt(start)}: ${problem}`),
      ...conflictsOf(tags).map((problem) => `${name}: ${problem}`),
    ],
    with: (changes) => incarOf(editedText("incar.with", text, changes)),
    save: (path) => writeFileSafely(checkText("incar.save", "path", path), text),
  };
  return asResult(incar, () => ({
    title: name,
    facts: incar.table.objects().map(({ tag, value }) => ({ label: tag, value })),
  }));
}

/**
 * An INCAR, checked, and ready to edit.
 *
 * @example
 * readIncar("INCAR").with({ ENCUT: 520, NSW: null }).save("static/INCAR");
 */
export function readIncar(path: string): Incar {
  const reader = new LineReader(checkText("readIncar", "path", path));
  let [text, hasText] = ["", false];
  for (let line; (line = reader.next()) !== undefined;) {
    // Word processors and web pages leave spaces and minus signs that VASP does not read.
    text += `${line.replace(/[^\S\t]/g, " ").replace(/[−–](?=[\d.])/g, "-")}\n`;
    if (text.length > MOST_CHARACTERS) reader.fail("an INCAR may have 1 MB. Is this one?");
    hasText ||= /^\s*[^\s#!]/.test(line);
  }
  const incar = incarOf(text, path);
  if (hasText && incar.table.numRows() === 0) reader.fail("no line is of the form TAG = value. Is this an INCAR?");
  return incar;
}

/**
 * A start for a kind of run, which you must converge: `"static"`, `"relax"`, `"relax-cell"`, `"bands"`, `"dos"`, `"md"`,
 * `"frequencies"`, `"elastic"`, `"optics"`, `"dielectric"`, `"work-function"`, `"bader"`, `"elf"` or `"neb"`. A list adds
 * `"metal"`, `"spin"`, `"soc"`, `"hse06"`, `"r2scan"`, `"d3"` or `"dipole"`; the later name wins.
 * @param changes Your own tags, laid over the template's.
 *
 * @example
 * incarTemplate(["relax", "spin", "d3"], { ENCUT: 520 }).text;
 */
export function incarTemplate(
  names: Choice<IncarTemplateName> | readonly Choice<IncarTemplateName>[],
  changes: IncarChanges = {},
): Incar {
  const caller = "incarTemplate";
  if (typeof names !== "string" && !Array.isArray(names))
    throw new TypeError(`${caller}: expected a name such as "relax", or a list, but got ${describeValue(names)}.`);
  const known = Object.keys(TEMPLATES) as IncarTemplateName[];
  const layers = ["static", names].flat().map((name) => TEMPLATES[checkChoice(caller, "a name", name, known)]);
  return incarOf([...layers, changes].reduce<string>((text, tags) => editedText(caller, text, tags), ""));
}
