// The 530 settings of the space groups, found by the names that people and programs give them.
import type { MoyoHallSymbolEntry } from "@spglib/moyo-wasm";
import { once } from "../../core/on-demand.ts";
import { moyo } from "./moyo.ts";

export type Setting = MoyoHallSymbolEntry;

/** The symbols from before the glide plane e, in the order of a group's settings. */
const OLD_SYMBOLS: Record<number, string> = {
  39: "Abm2 Bma2 B2cm C2mb Cm2a Ac2m",
  41: "Aba2 Bba2 B2cb C2cb Cc2a Ac2a",
  64: "Cmca Ccmb Abma Acam Bbcm Bmab",
  67: "Cmma Cmmb Abmm Acmm Bmcm Bmam",
  68: "Ccca Ccca Cccb Cccb Abaa Abaa Acaa Acaa Bbcb Bbcb Bbab Bbab",
};

const SUBSCRIPTS = "₀₁₂₃₄₅₆";
const plain = (symbol: string): string =>
  symbol
    .replace(/(\d)\u0304|(\d)\u0305/g, "-$1$2")
    .replace(/[₀-₆]/g, (digit) => String(SUBSCRIPTS.indexOf(digit)))
    .replace(/[\s_()~]/g, "")
    .toLowerCase();

function namesOf({ number, hm_short, hm_full }: Setting, rank: number): string[] {
  const isMonoclinic = number > 2 && number < 16;
  const old = OLD_SYMBOLS[number]?.split(" ")[rank];
  // The short symbol of a monoclinic group belongs to its standard cell, whatever the setting.
  const short = isMonoclinic ? hm_full.replace(/ 1(?= |$)/g, "") : hm_short;
  const withoutBar = number >= 200 ? short.replace("-3", "3") : short;
  // In the full symbol, the old letter stands where e does now.
  const oldFull = old ? hm_full.replace("e", old[plain(hm_short).indexOf("e")] ?? "e") : hm_full;
  return [hm_full, short, withoutBar, old ?? short, oldFull].map(plain);
}

const allSettings = once(() =>
  Array.from({ length: 230 }, (_, k) => moyo().hall_symbol_entries_from_number(k + 1)).flatMap((settings) =>
    settings.map((setting, rank) => ({ setting, names: namesOf(setting, rank) })),
  ),
);

/** The setting with a Hall symbol, such as `-P 2ybc`. */
export function settingOfHallSymbol(symbol: string): Setting | undefined {
  const tidy = (text: string): string =>
    text
      .trim()
      .replace(/[\s_]+/g, " ")
      .replaceAll('"', "=")
      .toLowerCase();
  return allSettings().find(({ setting }) => tidy(setting.hall_symbol) === tidy(symbol))?.setting;
}

/**
 * The settings that a number or a Hermann-Mauguin symbol may mean, the standard one first. A suffix such as `:2` or `:H`
 * names the origin or the axes.
 */
export function settingsOfName(name: string | number): Setting[] {
  const text = plain(String(name).replace(/\(?\s*origin(?: choice)?\s*([12])\s*\)?/i, ":$1")).replace(
    /^h(?=-?3)(.*)/,
    "r$1:h",
  );
  const named = (symbol: string): Setting[] =>
    allSettings()
      .filter(({ setting, names }) => names.includes(symbol) || String(setting.number) === symbol)
      .map(({ setting }) => setting);
  if (named(text).length > 0) return named(text);
  // Some databases write S and Z for the first and the second origin.
  const [, symbol = "", suffix = ""] = /^([^:]+):(.+)$/.exec(text) ?? /^(.+)([hrsz])$/.exec(text) ?? [];
  const choice = { s: "1", z: "2" }[suffix] ?? suffix;
  return named(symbol).filter(({ setting }) => setting.toLowerCase().startsWith(choice));
}

/** `P6_3/mmc`, as spglib writes it. */
export const shortSymbolOf = (number: number): string => moyo().space_group_type(number).hm_short.replaceAll(" ", "");
