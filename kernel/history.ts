import type { Content } from "./protocol/message.ts";

interface Entry {
  count: number;
  code: string;
  output: string | null;
}

/** Only this run of the kernel is remembered, so all entries have the same session number. */
const SESSION = 1;

/** Whether `text` matches a pattern with `*` and `?`, in time proportional to the product of their lengths. */
function matchesGlob(text: string, pattern: string): boolean {
  let [t, p, star, resume] = [0, 0, -1, 0];
  while (t < text.length) {
    if (pattern[p] === "*") [star, resume] = [p++, t];
    else if (pattern[p] === "?" || pattern[p] === text[t]) [t, p] = [t + 1, p + 1];
    else if (star >= 0) [t, p] = [++resume, star + 1];
    else return false;
  }
  return /^\**$/.test(pattern.slice(p));
}

/** The cells that were run, for Jupyter's `history_request`. */
export class History {
  readonly #entries: Entry[] = [];

  add(entry: Entry): void {
    this.#entries.push(entry);
  }

  find(request: Content): unknown[] {
    let entries = this.#entries;
    if (request.hist_access_type === "range") {
      const isThisSession = !request.session || request.session === SESSION;
      entries = entries.filter(
        ({ count }) => isThisSession && count >= (request.start ?? 0) && count < (request.stop || Infinity),
      );
    } else {
      if (request.hist_access_type === "search")
        entries = entries.filter(({ code }) => matchesGlob(code, request.pattern ?? "*"));
      if (request.unique) {
        const latest = new Map(entries.map((entry) => [entry.code, entry]));
        entries = entries.filter((entry) => latest.get(entry.code) === entry);
      }
      if (typeof request.n === "number") entries = entries.slice(Math.max(0, entries.length - request.n));
    }
    return entries.map(({ count, code, output }) => [SESSION, count, request.output ? [code, output] : code]);
  }
}
