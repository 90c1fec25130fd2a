// Tables, structures and results in a file: one line of JSON, as parallel/parcel-text.ts writes it. It never holds code.
import { constants } from "node:buffer";
import { checkText } from "../core/checks.ts";
import { fileChunks } from "../core/file-chunks.ts";
import { FileError } from "../core/line-reader.ts";
import { mathjs } from "../core/mathjs.ts";
import type { Recipe } from "../core/recipe.ts";
import { writeFileSafely } from "../core/write-file.ts";
import { cauchyBorn, shell } from "../continuum/index.ts";
import { empiricalPseudopotential, tightBinding } from "../electronic/index.ts";
import { planarWall, sumOfModels, uniformField } from "../model/index.ts";
import { customPseudopotential, ofdft } from "../ofdft/index.ts";
import { fromJson, parcelText } from "../parallel/parcel-text.ts";
import { pack, unpack, type Carrier } from "../parallel/parcel.ts";
import {
  buckingham,
  builtinPotential,
  embeddedAtom,
  lennardJones,
  morse,
  pairPotential,
  reboMos,
  stillingerWeber,
  tersoff,
} from "../potentials/index.ts";
import { chartFromSpec, type Chart } from "../present/chart.ts";
import type { Spec } from "../present/chart/spec.ts";
import { asResult, descriptionOf, type Description } from "../present/result.ts";
import { createTable } from "../present/table.ts";
import { gammaLaw, lennardJonesLaws, logNormalLaw, normalLaw, uniformLaw } from "../stochastic/index.ts";
import { createStructure } from "../structure/structure.ts";

const FORMAT = "unitcell-result";
const VERSION = 1;

const SHELL_MAKERS = [
  ...(["flatSurface", "trench", "holeArray", "heightMap", "substrate", "substrateField"] as const),
  ...(["plate", "disk", "tube", "nanotube", "patch", "graphene", "stVenantKirchhoff", "material"] as const),
];

/** It loads the namespace only when it is called. A height map is saved as its heights, never as a path to read. */
const shellMaker =
  (name: (typeof SHELL_MAKERS)[number]) =>
  (...args: unknown[]): unknown => {
    if (typeof args[0] === "string") throw new RangeError(`it would have shell.${name} read a file`);
    return (shell[name] as (...own: unknown[]) => unknown)(...args);
  };

/** What a file may have rebuilt: functions that take only data, and touch neither files nor programs. */
const MAKERS = {
  ...{ createTable, createStructure, gammaLaw, lennardJonesLaws, logNormalLaw, normalLaw, uniformLaw },
  ...{ buckingham, builtinPotential, embeddedAtom, lennardJones, morse, reboMos, stillingerWeber, tersoff },
  ...{ customPseudopotential, ofdft, pairPotential, planarWall, sumOfModels, uniformField },
  ...{ empiricalPseudopotential, tightBinding },
  cauchyBorn: {
    material: (...args: Parameters<typeof cauchyBorn.material>) => cauchyBorn.material(...args),
    meshfreeTube: (...args: Parameters<typeof cauchyBorn.meshfreeTube>) => cauchyBorn.meshfreeTube(...args),
  },
  shell: Object.fromEntries(SHELL_MAKERS.map((name) => [name, shellMaker(name)])),
};
const ELEMENTARY = /^(exp|log|log10|sqrt|cbrt|pow|abs|erf|a?(sin|cos|tan)h?)$/;

/** The formula of a pair potential could call all of mathjs, which is as good as code. */
function checkFormulas({ make, args: [options] }: Recipe): void {
  if (make !== "pairPotential") return;
  for (const set of [options, ...Object.values((options as { pairs?: object }).pairs ?? {})]) {
    if (typeof set.energy !== "string") continue;
    mathjs()
      .parse(set.energy.replaceAll("**", "^"))
      .traverse((node) => {
        const { name = "" } = node as { name?: string };
        if (node.type === "FunctionNode" && !ELEMENTARY.test(name))
          throw new RangeError(`a saved formula may call only elementary functions, such as exp, and not ${name}`);
      });
  }
}

const CARRIER: Carrier = { caller: "saveResult", journey: "be saved", library: MAKERS, checkRecipe: checkFormulas };

interface Stored {
  format: string;
  version: number;
  value: unknown;
  /** Of a result: what it shows, and the chart of its `plot`. */
  shown?: Omit<Description, "chart"> & { chart?: Spec };
  plot?: Spec;
}

function pictureOf(value: unknown): Pick<Stored, "shown" | "plot"> {
  const description = descriptionOf(value);
  if (!description) return {};
  const { plot } = value as { plot?(): Chart };
  return {
    shown: pack({ ...description, chart: description.chart?.spec }, CARRIER, "its summary") as Stored["shown"],
    plot: description.chart ? undefined : plot?.call(value).spec,
  };
}

/**
 * Saves a table, a structure, a result, or any object or list of those and of plain data, with every digit and unit. Of a
 * result, the data, the summary and the chart are kept, but no other method. A name that ends in `.gz` is compressed.
 *
 * @example
 * saveResult(equationOfState(bulk("Al"), builtinPotential("ercolessi-adams")), "eos.json");
 */
export function saveResult(value: unknown, path: string): void {
  if (typeof value === "string" && typeof path !== "string")
    throw new TypeError("saveResult: give the value first, and then the path.");
  checkText("saveResult", "path", path);
  const stored: Stored = {
    format: FORMAT,
    version: VERSION,
    value: pack(value, CARRIER, "value"),
    ...pictureOf(value),
  };
  let text: string;
  try {
    text = parcelText(stored);
  } catch (error) {
    throw new RangeError("saveResult: the file would be over 500 MB. Save the value in parts.", { cause: error });
  }
  writeFileSafely(path, `${text}\n`);
}

function readText(path: string, fail: (problem: string) => never): string {
  const chunks: Buffer[] = [];
  let size = 0;
  for (const chunk of fileChunks(path, () => {})) {
    if (chunks.push(Buffer.from(chunk)) === 1 && !chunks[0].subarray(0, 200).includes("{")) break;
    if ((size += chunk.length) > constants.MAX_STRING_LENGTH) fail("the file is over the limit of 500 MB.");
  }
  const text = Buffer.concat(chunks).toString().trim();
  if (size === 0 || !text.includes(`"${FORMAT}"`))
    fail("this is not a file of saveResult. For other files, use readTable or readStructure.");
  return text;
}

/**
 * What `saveResult` saved. It runs no code from the file.
 *
 * @example
 * loadResult("eos.json").bulkModulus;
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- the type depends on the file
export function loadResult<T = any>(path: string): T {
  const fail = (problem: string): never => {
    throw new FileError(path, 1, problem);
  };
  const text = readText(checkText("loadResult", "path", path), fail);
  const orDamaged = <Value>(read: () => Value): Value => {
    try {
      return read();
    } catch (error) {
      return fail(`the file is damaged or cut off: ${(error as Error).message}.`);
    }
  };
  const json = orDamaged(() => JSON.parse(text) as Stored);
  if (json.version > VERSION) fail(`the file has the format version ${json.version}. Update unitcell to read it.`);
  return orDamaged(() => {
    const stored = fromJson(json) as Stored;
    if (!("value" in stored)) throw new Error("it holds no value");
    const value = unpack(stored.value, CARRIER) as T & { warnings: string[]; plot?(): Chart };
    if (!stored.shown || descriptionOf(value)) return value;
    const shown = unpack(stored.shown, CARRIER) as NonNullable<Stored["shown"]>;
    const spec = stored.plot ?? shown.chart;
    if (spec && value.plot) value.plot = () => chartFromSpec(spec);
    return asResult(value, () => ({ ...shown, chart: shown.chart && chartFromSpec(shown.chart) }));
  });
}
