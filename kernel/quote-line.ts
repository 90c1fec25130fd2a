const MOST_CHARACTERS = 160;

/** Stars in place of the password of each address, as in redis://user:password@host. */
const withoutPasswords = (text: string): string =>
  text.replace(/(:\/\/[^\s:/"'`]*:)([^\s"'`]+)@/g, (_, start, password) => `${start}${"*".repeat(password.length)}@`);

/** A line of `source` with its number, and a second line that points at `column`. Both count from 1. */
export function quoteLine(source: string, line: number, column: number, length = 1): string[] {
  const whole = withoutPasswords(source.split(/\r\n?|\n/)[line - 1] ?? "");
  const start = Math.max(0, column - MOST_CHARACTERS / 2);
  const text = whole.slice(start, start + MOST_CHARACTERS);
  const indent = text.slice(0, column - 1 - start).replace(/[^\t]/g, " ");
  const marks = "^".repeat(Math.max(1, Math.min(length, text.length - indent.length)));
  return [`  ${line} | ${text}`, `  ${" ".repeat(String(line).length)} | ${indent}\x1b[31m${marks}\x1b[0m`];
}
