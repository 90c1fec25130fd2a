// Other words on a chart that is already made.
import { checkText } from "../../core/checks.ts";
import { checkOptions } from "../../core/options.ts";
import { splitUnit } from "../unit-names.ts";
import { titleFor } from "./channel.ts";
import { withScriptLetters } from "./scripts.ts";
import { titleOf, type Spec } from "./spec.ts";

export interface ChartTitles {
  /** The heading; `""` removes it. */
  title?: string;
  /** The words on the horizontal axis, in every panel. The unit stays. */
  xTitle?: string;
  /** The same for the vertical axis. */
  yTitle?: string;
}

const viewsIn = (view: Spec): Spec[] => [
  view,
  ...["layer", "concat", "hconcat", "vconcat", "spec"].flatMap((key) => view[key] ?? []).flatMap(viewsIn),
];

export function retitled(original: Spec, titles: ChartTitles): Spec {
  const caller = "chart.with";
  checkOptions(caller, titles, ["title", "xTitle", "yTitle"]);
  const textOf = (name: keyof ChartTitles): string | undefined =>
    titles[name] === undefined || titles[name] === ""
      ? titles[name]
      : withScriptLetters(checkText(caller, name, titles[name]));
  const spec = structuredClone(original);
  const heading = textOf("title");
  if (heading !== undefined) {
    const notes = [spec.title?.subtitle ?? []].flat();
    delete spec.title;
    Object.assign(spec, titleOf(heading, notes));
  }
  for (const axis of ["x", "y"] as const) {
    const text = textOf(`${axis}Title`);
    if (text === undefined) continue;
    const named = viewsIn(spec)
      .flatMap(({ encoding }) => encoding?.[axis] ?? [])
      .filter((channel) => typeof channel.title === "string" && channel.axis !== null);
    if (named.length === 0) throw new RangeError(`${caller}: this chart has no ${axis} axis with a title to replace.`);
    for (const channel of named) channel.title = titleFor(text, splitUnit(channel.title)[1], text);
  }
  return spec;
}
