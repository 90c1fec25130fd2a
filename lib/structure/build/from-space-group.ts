import { checkNumbers, checkPositive, checkText, describeValue } from "../../core/checks.ts";
import { checkOptions } from "../../core/options.ts";
import { cellOfParameters, parametersOfCell } from "../cell.ts";
import { createStructure, type Structure } from "../structure.ts";
import { idealCell } from "../symmetry/analysis.ts";
import { distinctSites, operationsOfSetting, orbitOf, type Operation } from "../symmetry/operations.ts";
import { settingOfHallSymbol, settingsOfName, type Setting } from "../symmetry/settings.ts";
import { metricOf } from "../symmetry/standard-setting.ts";

export interface CrystalOptions {
  /** One site of each set of equivalent atoms, as an element and fractional coordinates: `[["Na", [0, 0, 0]], …]`. */
  sites: readonly (readonly (string | ArrayLike<number>)[])[];
  /** In Å. The lengths and angles that the group fixes may be left out. */
  a: number;
  b?: number;
  c?: number;
  /** In degrees. */
  alpha?: number;
  beta?: number;
  gamma?: number;
  /** Images of a site that are nearer than this, in Å, are one atom on a special position. Default 0.1. */
  tolerance?: number;
}

const CALLER = "crystalFromSpaceGroup";

/** Whether the operations keep the lengths and angles of a cell, to a part in a thousand. */
export function fitsCell(operations: readonly Operation[], cell: Float64Array): boolean {
  const metric = metricOf(cell);
  const scaleOf = (k: number): number => Math.sqrt(metric[4 * (k % 3)] * metric[4 * Math.floor(k / 3)]);
  return operations.every(({ matrix }) =>
    metricOf(cell, matrix).every((value, k) => Math.abs(value - metric[k]) < 4e-3 * scaleOf(k)),
  );
}

/** The cell of a setting, or what it lacks. */
function cellFor(setting: Setting, options: CrystalOptions): Float64Array | string {
  const operations = operationsOfSetting(setting.hall_number);
  // The group ties some parameters of an arbitrary cell to each other, and fixes others.
  const generic = parametersOfCell(idealCell(cellOfParameters([1, 1.3, 1.7, 71, 79, 101])!, operations));
  const names = ["a", "b", "c", "alpha", "beta", "gamma"] as const;
  const values = names.map((name, k) => {
    const twin = names[generic.findIndex((value) => Math.abs(value - generic[k]) < 1e-9)];
    const fixed = [90, 120].find((angle) => Math.abs(angle - generic[k]) < 1e-9);
    return options[name] ?? fixed ?? options[twin];
  });
  const missing = values.indexOf(undefined);
  if (missing >= 0) return `${setting.hm_full} needs ${names[missing]}.`;
  const cell = cellOfParameters(values.map((value, k) => checkPositive(CALLER, names[k], value)));
  if (!cell) return `no cell has the angles ${values.slice(3).join("°, ")}°.`;
  return fitsCell(operations, cell)
    ? idealCell(cell, operations)
    : `the cell ${values.join(", ")} does not have the symmetry of ${setting.hm_full}.`;
}

/**
 * The conventional cell of a crystal with a given space group and sites.
 * @param group A number, a Hermann-Mauguin symbol in any setting, or a Hall symbol. A group with two origins needs `:1` or
 * `:2` after it. A rhombohedral group has hexagonal axes, unless `alpha` is given.
 *
 * @example
 * crystalFromSpaceGroup("P42/mnm", { a: 4.594, c: 2.959, sites: [["Ti", [0, 0, 0]], ["O", [0.305, 0.305, 0]]] });
 */
export function crystalFromSpaceGroup(group: number | string, options: CrystalOptions): Structure {
  checkOptions(CALLER, options, ["sites", "a", "b", "c", "alpha", "beta", "gamma", "tolerance"]);
  const named = settingsOfName(group);
  const settings = named.length > 0 ? named : [settingOfHallSymbol(String(group)) ?? []].flat();
  if (settings.length === 0)
    throw new RangeError(
      `${CALLER}: ${describeValue(group)} is no space group. Give a number from 1 to 230, or a symbol such as "Fm-3m".`,
    );
  if (!Array.isArray(options.sites) || options.sites.length === 0 || !options.sites.every(Array.isArray))
    throw new TypeError(
      `${CALLER}: sites must be a list such as [["Na", [0, 0, 0]]], but got ${describeValue(options.sites)}.`,
    );
  const cells = settings.map((setting) => cellFor(setting, options));
  const index = cells.findIndex((cell) => typeof cell !== "string");
  if (index < 0) throw new RangeError(`${CALLER}: ${cells[0]}`);
  if (["1", "2"].every((origin) => settings.some(({ setting }) => setting.startsWith(origin))))
    throw new RangeError(
      `${CALLER}: this group has two origins. Write "${group}:1", or "${group}:2" for the one at an inversion center.`,
    );

  const [cell, operations] = [cells[index] as Float64Array, operationsOfSetting(settings[index].hall_number)];
  const tolerance = checkPositive(CALLER, "tolerance", options.tolerance ?? 0.1);
  const orbits = options.sites.map(([element, site], k) => ({
    element: checkText(CALLER, `the element of site ${k}`, element),
    images: orbitOf(
      operations,
      Array.from(checkNumbers(CALLER, `the coordinates of site ${k}`, site, 3)),
      cell,
      tolerance,
    ),
  }));
  orbits.forEach(({ images }, k) => {
    const twin = orbits
      .slice(0, k)
      .findIndex((other) =>
        other.images.some((image) => distinctSites([image, images[0]], cell, tolerance).length < 2),
      );
    if (twin >= 0)
      throw new RangeError(`${CALLER}: sites ${twin} and ${k} are the same by symmetry. Give each set of atoms once.`);
  });
  return createStructure({
    species: orbits.flatMap(({ element, images }) => images.map(() => element)),
    fractional: orbits.flatMap(({ images }) => images),
    cell,
  });
}
