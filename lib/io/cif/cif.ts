// Crystallographic Information Files. Each data block with atoms is a frame.
import { FileError, type LineReader } from "../../core/line-reader.ts";
import { describeValue } from "../../core/checks.ts";
import { parseNumber } from "../../core/parse-numbers.ts";
import { invert3, multiplyRows, rowsOf3 } from "../../numerics/matrix3.ts";
import { cellOfParameters } from "../../structure/cell.ts";
import { pickFromColumn, type Column } from "../../structure/columns.ts";
import { findElement } from "../../structure/elements.ts";
import { forEachPair } from "../../structure/find-pairs.ts";

import { countPartialSites, isPartial } from "../../structure/occupancy.ts";
import type { Structure } from "../../structure/structure.ts";
import { lengthIn, orbitOf, stepBetween, type Operation } from "../../structure/symmetry/operations.ts";
import { leastBy } from "../../structure/symmetry/standard-setting.ts";
import {
  checkAtomCount,
  fixedRow,
  inLowerTriangularCell,
  numberColumn,
  numbersOf,
  structureOfFile,
  type StructureFormat,
} from "../format.ts";
import { elementOfLabel } from "../species-names.ts";
import { declaredFormula, formulaMismatch } from "./consistency.ts";
import { symmetryOf, type Candidate } from "./symmetry.ts";
import { blocksOf, normalTag, valuesOf, withoutUncertainty, type Block, type Value } from "./syntax.ts";

/** Images nearer than this, in Å, are one atom that rounding has split. A partly occupied site may really be split by less. */
const [SAME_ATOM, SAME_PARTIAL_SITE] = [0.4, 0.1];
/** Of a length or a coordinate. */
const LARGEST_NUMBER = 1e4;
const DEUTERIUM_MASS = 2.014102;
const CELL_TAGS = ["length_a", "length_b", "length_c", "angle_alpha", "angle_beta", "angle_gamma"].map(
  (name) => `_cell_${name}`,
);
const SITE = "_atom_site_";

/** The sites that a block lists. */
interface Sites {
  species: string[];
  /** Fractional, or without a cell Cartesian. */
  coordinates: Float64Array;
  columns: Record<string, Column>;
}

function numberOf(reader: LineReader, { text, line }: Value, tag: string): number {
  const [numerator, denominator = "1", ...rest] = withoutUncertainty(text).split("/");
  const value = parseNumber(numerator) / parseNumber(denominator);
  if (Math.abs(value) > LARGEST_NUMBER)
    throw new FileError(reader.path, line, `${describeValue(text)} is too large for ${tag}.`);
  if (Number.isFinite(value) && rest.length === 0) return value;
  const hint = /\d,\d/.test(text) ? " CIF needs decimal points, not commas." : "";
  throw new FileError(reader.path, line, `expected a number for ${tag}, but found ${describeValue(text)}.${hint}`);
}

function cellOf(reader: LineReader, block: Block): Float64Array | undefined {
  if (!CELL_TAGS.some((tag) => valuesOf(block, tag))) return undefined;
  const parameters = CELL_TAGS.map((tag, k) => {
    const [value] = valuesOf(block, tag) ?? [];
    if (value) return numberOf(reader, value, tag);
    if (k < 3) reader.fail(`the data block that ends here lacks ${tag}.`);
    reader.warn(`${tag} is missing, and is taken to be 90°.`);
    return 90;
  });
  // The Protein Data Bank gives structures that are no crystals a cube of 1 Å.
  if (!block.items.has(`${SITE}fract_x`) && parameters.slice(0, 3).every((length) => length === 1)) return undefined;
  const cell = cellOfParameters(parameters);
  if (cell) return cell;
  throw new FileError(
    reader.path,
    valuesOf(block, CELL_TAGS[0])![0].line,
    `no cell has the lengths and angles ${parameters.join(", ")}.`,
  );
}

function columnOf(reader: LineReader, name: string, values: Value[]): Column {
  if (name === "occupancy")
    return numberColumn(values.map((value) => (/^[?.]$/.test(value.text) ? 1 : numberOf(reader, value, SITE + name))));
  const numbers = values.map(({ text }) => parseNumber(withoutUncertainty(text)));
  return name !== "label" && numbers.every(Number.isFinite)
    ? numberColumn(numbers)
    : { width: 1, values: values.map(({ text }) => text.replace(/\s+/g, "_") || ".") };
}

function sitesOf(reader: LineReader, block: Block, cell: Float64Array | undefined): Sites {
  const kind = block.items.has(`${SITE}fract_x`) ? "fract" : "cartn";
  if (kind === "fract" && !cell)
    reader.fail("the data block that ends here has fractional coordinates, but no _cell_length_a.");
  const tags = ["x", "y", "z"].map((axis) => `${SITE}${kind}_${axis}`);
  const names =
    valuesOf(block, `${SITE}type_symbol`, `${SITE}label`, `${SITE}label_atom_id`) ??
    reader.fail(`the atoms have neither ${SITE}type_symbol nor ${SITE}label.`);
  const columnAt = (tag: string): Value[] =>
    block.items.get(tag)?.length === names.length
      ? block.items.get(tag)!
      : reader.fail(`${tag} does not have a value for each of the ${names.length} sites.`);
  // Dummy sites mark the middles of rings and the like.
  const rows = [...names.keys()].filter((row) => block.items.get(`${SITE}calc_flag`)?.[row]?.text !== "dum");
  const given = Float64Array.from(rows.flatMap((row) => tags.map((tag) => numberOf(reader, columnAt(tag)[row], tag))));
  const likely = [
    ...(valuesOf(block, "_atom_type_symbol") ?? []).flatMap(({ text }) => elementOfLabel(text) ?? []),
    ...declaredFormula(block).keys(),
  ];
  const species = rows.map((row) => {
    const { text, line } = names[row];
    const element =
      elementOfLabel(text, block.items.has(`${SITE}type_symbol`) ? [] : likely) ??
      (/^(X|type\d+)$/.test(text) ? text : undefined);
    if (element) return element;
    throw new FileError(reader.path, line, `the site ${describeValue(text)} names no element.`);
  });
  const loop =
    block.loops.find((own) => own.some((tag) => normalTag(tag) === tags[0])) ??
    [`${SITE}label`, `${SITE}occupancy`].filter((tag) => block.items.has(tag));
  const columns: Sites["columns"] = Object.fromEntries(
    loop
      .filter((tag) => !tags.includes(normalTag(tag)))
      .map(
        (tag) =>
          [
            /^_atom_site_(label|occupancy|type_symbol)$/.exec(normalTag(tag))?.[1] ??
              tag.replace(/^_(atom_site.)?/i, ""),
            columnAt(normalTag(tag)),
          ] as const,
      )
      .filter(([name]) => name !== "type_symbol" || rows.some((row, k) => names[row].text !== species[k]))
      .map(([name, values]) => [
        name,
        columnOf(
          reader,
          name,
          rows.map((row) => values[row]),
        ),
      ]),
  );
  const isDeuterium = rows.map((row, k) => species[k] === "H" && /^D/i.test(names[row].text));
  if (isDeuterium.includes(true))
    columns.masses = numberColumn(
      species.map((symbol, k) => (isDeuterium[k] ? DEUTERIUM_MASS : (findElement(symbol)?.mass ?? 0))),
    );
  return { species, columns, coordinates: cell && kind === "cartn" ? multiplyRows(given, invert3(cell)) : given };
}

/** All atoms of the cell, each with the site that it is an image of. Without symmetry, atoms stay where the file has them. */
function expand(
  reader: LineReader,
  sites: Sites,
  cell: Float64Array,
  operations: Operation[],
  widest: number,
): { sources: number[]; positions: Float64Array; moved: number } {
  const occupancy = sites.columns.occupancy?.values;
  checkAtomCount(reader, sites.species.length * operations.length);
  const isTrivial = operations.every(
    ({ matrix, shift }) => matrix[0] + matrix[4] + matrix[8] === 3 && !shift.some(Boolean),
  );
  const given = rowsOf3(sites.coordinates);
  const orbits = given.map((site, k) =>
    isTrivial ? [site] : orbitOf(operations, site, cell, isPartial(occupancy?.[k]) ? SAME_PARTIAL_SITE : widest),
  );
  return {
    sources: orbits.flatMap((images, k) => images.map(() => k)),
    positions: multiplyRows(orbits.flat(2), cell),
    moved: given.reduce((most, site, k) => Math.max(most, lengthIn(cell, stepBetween(site, orbits[k][0]))), 0),
  };
}

/** Of a group's two origins, the one that gives the file's formula, and else the one that keeps the atoms farthest apart. */
function likelierOrigin(
  reader: LineReader,
  block: Block,
  sites: Sites,
  cell: Float64Array,
  candidates: Candidate[],
): Candidate {
  const occupancyOf = (site: number): number => Number(sites.columns.occupancy?.values[site] ?? 1);
  const [chosen] = leastBy(candidates, ({ operations }) => {
    const { sources, positions } = expand(reader, sites, cell, operations, SAME_PARTIAL_SITE);
    let shortest = 4;
    forEachPair({ positions, cell }, [true, true, true], shortest, (first, second, x, y, z) => {
      if (occupancyOf(sources[first]) + occupancyOf(sources[second]) > 1.05)
        shortest = Math.min(shortest, Math.hypot(x, y, z));
    });
    const mismatch = formulaMismatch(
      block,
      sources.map((site) => sites.species[site]),
      (atom) => occupancyOf(sources[atom]),
    );
    return [Number(mismatch !== undefined), -shortest, sources.length];
  });
  reader.warn(
    `the space group has two origins, and the file names neither. It is read as ${chosen.name}. Check the formula.`,
  );
  return chosen;
}

/** Some files list atoms that the operations give anyway. */
function withoutRepeats(reader: LineReader, structure: Structure): Structure {
  const [occupancy, repeats] = [numbersOf(structure, "occupancy"), new Set<number>()];
  let isShared = false;
  forEachPair(structure.data, structure.pbc, SAME_PARTIAL_SITE, (first, second) => {
    if (first === second || (occupancy?.[first] ?? 1) + (occupancy?.[second] ?? 1) < 1.05) return;
    if (structure.species[first] === structure.species[second]) repeats.add(Math.max(first, second));
    else isShared = true;
  });
  if (isShared) reader.warn("different elements share a site whose occupancies sum to more than 1.");
  if (repeats.size === 0) return structure;
  reader.warn(`${repeats.size} atoms repeat others, and are left out.`);
  return structure.remove([...repeats]).with({ info: structure.info });
}

function structureOfBlock(reader: LineReader, block: Block): Structure {
  const cell = cellOf(reader, block);
  const [sites, info] = [sitesOf(reader, block, cell), { title: block.name }];
  const models = new Set(valuesOf(block, `${SITE}pdbx_pdb_model_num`)?.map(({ text }) => text));
  if (models.size > 1)
    reader.warn(
      `the atoms of ${models.size} models are read as one structure. Select one by its column pdbx_PDB_model_num.`,
    );
  const odd = Array.from(sites.columns.occupancy?.values ?? [], Number).find((value) => value < 0 || value > 1.05);
  if (odd !== undefined) reader.warn(`a site has the occupancy ${odd}, and counts as one whole atom.`);
  if (!cell)
    return structureOfFile(reader, { species: sites.species, positions: sites.coordinates, info }, sites.columns);
  if (Math.min(cell[0], cell[4], cell[8]) < 0.5)
    reader.fail("the cell of the data block that ends here is thinner than 0.5 Å.");
  const candidates = symmetryOf(reader, block, cell);
  const { operations } = candidates.length > 1 ? likelierOrigin(reader, block, sites, cell, candidates) : candidates[0];
  const { sources, positions, moved } = expand(reader, sites, cell, operations, SAME_ATOM);
  if (moved > SAME_PARTIAL_SITE / 2)
    reader.warn(`a site lay too near its own image, and was moved ${moved.toFixed(2)} Å onto the special position.`);
  const columns = Object.fromEntries(
    Object.entries(sites.columns).map(([key, column]) => [key, pickFromColumn(column, sources)]),
  );
  const structure = withoutRepeats(
    reader,
    structureOfFile(reader, { species: sources.map((site) => sites.species[site]), positions, cell, info }, columns),
  );
  const occupancy = numbersOf(structure, "occupancy");
  const mismatch = formulaMismatch(block, structure.species, (atom) => occupancy?.[atom] ?? 1);
  if (mismatch) reader.warn(mismatch);
  const partial = countPartialSites(structure);
  if (partial > 0)
    reader.warn(
      `${partial} of the ${structure.atomCount} sites are partly occupied. All are kept, with the column "occupancy".`,
    );
  return structure;
}

function* blockLines(given: Structure, index: number): Generator<string> {
  const structure = given.cell ? inLowerTriangularCell(given) : given;
  const { cell, positions, species, columns } = structure.data;
  const [occupancy, labels] = [numbersOf(structure, "occupancy"), columns.get("label")?.values];
  const hasLabels =
    labels?.length === species.length &&
    new Set<unknown>(labels).size === species.length &&
    Array.from<unknown>(labels).every(
      (label) => /^[a-z][!-~]*$/i.test(String(label)) && !/^(data|loop|save|stop|global)_/i.test(String(label)),
    );
  yield `data_${structure.formula.replace(/\W/g, "").slice(0, 60)}_${index}`;
  if (cell) {
    yield* structure.cellParameters!.map((value, k) => `${CELL_TAGS[k].padEnd(26)}${Number(value.toPrecision(14))}`);
    yield* [
      "_space_group_name_H-M_alt 'P 1'",
      "_space_group_IT_number    1",
      "",
      "loop_",
      "_space_group_symop_operation_xyz",
      "'x, y, z'",
    ];
  }
  yield* [
    "",
    "loop_",
    ...[
      "label",
      "type_symbol",
      ...["x", "y", "z"].map((axis) => `${cell ? "fract" : "Cartn"}_${axis}`),
      "occupancy",
    ].map((name) => SITE + name),
  ];
  const [coordinates, counts] = [cell ? multiplyRows(positions, invert3(cell)) : positions, new Map<string, number>()];
  for (const [atom, symbol] of species.entries()) {
    const label = hasLabels
      ? String(labels[atom])
      : symbol + counts.set(symbol, (counts.get(symbol) ?? 0) + 1).get(symbol);
    yield `${label.padEnd(7)} ${symbol.padEnd(2)}${fixedRow(coordinates, atom, 12)} ${occupancy?.[atom] ?? 1}`;
  }
  yield "";
}

export const cif: StructureFormat = {
  fileNames: /\.(mm)?cif$/i,
  recognizes: (reader) => reader.sees(/^\s*(loop_\s*$|_(cell|atom_site|symmetry|audit|chemical)[_.])/i, 500),
  *read(reader) {
    for (const block of blocksOf(reader))
      if (valuesOf(block, `${SITE}fract_x`, `${SITE}cartn_x`)) yield structureOfBlock(reader, block);
  },
  writer: {
    columns: ["occupancy"],
    *writeAll(frames) {
      let index = 0;
      for (const frame of frames) yield* blockLines(frame, ++index);
    },
  },
};
