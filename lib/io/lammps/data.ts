// LAMMPS's data files. Bonds, angles and coefficients are passed over.
import { describeValue } from "../../core/checks.ts";
import type { LineReader } from "../../core/line-reader.ts";
import { fieldsBeforeComment, requireNumber } from "../../core/parse-numbers.ts";
import { pickFromColumn, type Column } from "../../structure/columns.ts";
import { findElement } from "../../structure/elements.ts";
import type { Structure } from "../../structure/structure.ts";
import { readAtomRows } from "../atom-rows.ts";
import { checkAtomCount, numberColumn, type ReadOptions, type StructureFormat, type WriteOptions } from "../format.ts";
import { columnsOfStyle, guessStyle, STYLE_COLUMNS } from "./atom-styles.ts";
import { elementOfMass, fieldsOf, structureOfFrame, type Box } from "./atoms.ts";
import { exported, rowsOf } from "./export.ts";
import { UNIT_STYLES, unitFactors } from "./units.ts";

const commentOf = (line: string): string => /#(.*)/.exec(line)?.[1].trim() ?? "";
const HEADING =
  /^\s*(Atoms|Velocities|Masses|Bonds|Angles|Dihedrals|Impropers|Ellipsoids|Lines|Triangles|Bodies|CMAP|Molecules|Charges|\w+ Coeffs|\w+ Type Labels)\s*(#.*)?$/;
/** The heading of a fix's section is any word. */
const ONE_WORD = /^\s*[a-z][^\s#]*\s*(#.*)?$/i;
const FORCE_FIELD = /^(Bonds|Angles|Dihedrals|Impropers|CMAP)$| (Coeffs|Labels)$/;
/** The sections that the manual suggests for fix property/atom. */
const PROPERTIES = new Map([
  ["Charges", ["id", "q"]],
  ["Molecules", ["id", "mol"]],
]);
const isHeading = (line: string): boolean => HEADING.test(line.replace(/\s+/g, " "));

/** The numbers of each line of the header, by the words that follow them. */
function readHeader(reader: LineReader): Map<string, number[]> {
  const header = new Map<string, number[]>();
  while (!isHeading(reader.skipComments() ?? "Atoms")) {
    const words = fieldsBeforeComment(reader.next()!);
    const end = words.findIndex((word) => /^[a-z]/i.test(word));
    const keyword = words.slice(end).join(" ");
    if (end < 1)
      reader.fail(
        `expected a line of the header, such as "8 atoms", or a section's name, but found ${describeValue(words.join(" "))}.`,
      );
    if (/[xyz](lo|hi)|x[yz]|yz/.test(keyword) && !/^(([xyz])lo \2hi|xy xz yz)$/.test(keyword))
      reader.fail(`${describeValue(keyword)} is no keyword of the header.`);
    if (end !== (/lo .hi/.test(keyword) ? 2 : /^xy |vec$|origin$/.test(keyword) ? 3 : 1))
      reader.fail(`"${keyword}" does not take ${end} numbers.`);
    header.set(
      keyword,
      words.slice(0, end).map((word) => requireNumber(reader, word, keyword)),
    );
    if (keyword === "atoms") checkAtomCount(reader, header.get(keyword)![0]);
  }
  return header;
}

function boxOf(reader: LineReader, header: Map<string, number[]>): Box {
  const pbc = [true, true, true];
  if (header.has("avec")) {
    const cell = ["avec", "bvec", "cvec"].flatMap((name, axis) => header.get(name) ?? [0, 0, 0].with(axis, 1));
    return { cell: Float64Array.from(cell), origin: header.get("abc origin") ?? [0, 0, 0], pbc };
  }
  // A file of two dimensions may leave z out.
  const bounds = ["x", "y", "z"].map(
    (axis) =>
      header.get(`${axis}lo ${axis}hi`) ??
      (axis === "z" ? [-0.5, 0.5] : reader.fail(`the header that ends here lacks "${axis}lo ${axis}hi".`)),
  );
  const [[x, y, z], [xy, xz, yz]] = [bounds.map(([low, high]) => high - low), header.get("xy xz yz") ?? [0, 0, 0]];
  if (Math.min(x, y, z) <= 0)
    reader.fail("in the header that ends here, the upper bounds must be above the lower ones.");
  return { cell: Float64Array.of(x, 0, 0, xy, y, 0, xz, yz, z), origin: bounds.map(([low]) => low), pbc };
}

/** What a data file says about its types, by their numbers. */
interface Types {
  count: number;
  labels: Map<string, string>;
  masses: Map<string, number>;
  comments: Map<string, string>;
}

const numberOfType = ({ labels }: Types, name: string): string =>
  [...labels].find(([, label]) => label === name)?.[0] ?? name;

function readAtoms(
  reader: LineReader,
  heading: string,
  header: Map<string, number[]>,
  types: Types,
  options: ReadOptions,
): { columns: Record<string, Column>; velocityNames: string[] } {
  const count = header.get("atoms")![0];
  const isType = (field: string): boolean =>
    /^[1-9]\d*$/.test(numberOfType(types, field)) && Number(numberOfType(types, field)) <= types.count;
  const rows = Array.from({ length: Math.min(count, 1000) + 1 }, (_, ahead) => reader.peek(ahead) ?? "")
    .map(fieldsBeforeComment)
    .filter((row) => row.length > 0)
    .slice(0, count);
  if (rows.length === 0 && count > 0) reader.requireFilled("the atoms");
  const stated = options.atomStyle ?? commentOf(heading);
  const style = columnsOfStyle(stated);
  if (!style && (options.atomStyle !== undefined || stated === "hybrid"))
    reader.fail(
      `${describeValue(stated)} is no known atom style. Give the atomStyle option, as "full" or "hybrid sphere charge".`,
    );
  const { atoms, velocities } =
    style ??
    columnsOfStyle(count === 0 ? "atomic" : guessStyle(reader, rows, isType, (header.get("bonds")?.[0] ?? 0) > 0))!;
  const names = rows[0]?.length === atoms.length + 3 ? [...atoms, "ix", "iy", "iz"] : atoms;
  const columns = readAtomRows(
    reader,
    count,
    fieldsOf(names, (place) => names[place] === "type"),
    "refuse",
  );
  const given = columns.type.values as string[];
  const numbers = new Map(
    [...new Set(given)].map((name) => [name, isType(name) ? Number(numberOfType(types, name)) : NaN]),
  );
  for (const [name, number] of numbers)
    if (Number.isNaN(number))
      reader.fail(
        `one of the atoms that end here has the type ${describeValue(name)}, but there are ${types.count} types.`,
      );
  return {
    columns: { ...columns, type: numberColumn(given.map((name) => numbers.get(name)!)) },
    velocityNames: velocities,
  };
}

/** A section with a line for each atom, in the order of `ids`. */
function readById(reader: LineReader, ids: Float64Array, names: string[], what: string): Record<string, Column> {
  const { id, ...columns } = readAtomRows(
    reader,
    ids.length,
    fieldsOf(names, () => false),
    "refuse",
  );
  const rows = new Map(Array.from(id.values as Float64Array, (own, row) => [own, row]));
  const order = Array.from(
    ids,
    (own) => rows.get(own) ?? reader.fail(`the ${what} that end here have none for atom ${own}.`),
  );
  return Object.fromEntries(Object.entries(columns).map(([name, column]) => [name, pickFromColumn(column, order)]));
}

function readData(reader: LineReader, options: ReadOptions): Structure {
  const title = reader.require("the title").trim();
  if (/^LAMMPS \(\d+ \w+ \d{4}/.test(title) && !lammpsData.recognizes(reader))
    reader.fail("this is a log of LAMMPS, which holds no structure. For its tables, use readLammpsLog.");
  // The title of a file that starts with blank lines is not LAMMPS's, but does no harm.
  if (title === "" && /^\s*[a-z]/i.test(reader.skipComments() ?? "")) reader.next();
  const header = readHeader(reader);
  for (const keyword of ["atoms", "atom types"])
    if (!header.has(keyword)) reader.fail(`the header that ends here lacks the number of ${keyword}.`);
  const box = boxOf(reader, header);
  const types: Types = {
    count: header.get("atom types")![0],
    labels: new Map(),
    masses: new Map(),
    comments: new Map(),
  };
  let atoms: ReturnType<typeof readAtoms> | undefined;
  while (reader.skipComments() !== undefined) {
    const heading = reader.next()!;
    const section = fieldsBeforeComment(heading).join(" ");
    if (!/^[A-Z]/i.test(section))
      reader.fail(
        `expected a section's name, but found ${describeValue(section)}. Are the counts in the header right?`,
      );
    if (section === "Atoms") atoms = readAtoms(reader, heading, header, types, options);
    else if (
      section === "Velocities" ||
      (PROPERTIES.has(section) && fieldsBeforeComment(reader.skipComments() ?? "").length === 2)
    ) {
      if (!atoms) return reader.fail(`${section} must come after Atoms.`);
      const names = PROPERTIES.get(section) ?? atoms.velocityNames;
      Object.assign(
        atoms.columns,
        readById(reader, atoms.columns.id.values as Float64Array, names, section.toLowerCase()),
      );
    } else if (section === "Masses" || section === "Atom Type Labels") {
      for (let row = 0; row < types.count && !isHeading(reader.skipComments() ?? ""); row++) {
        const line = reader.require(`the end of ${section}`);
        const [type, value] = fieldsBeforeComment(line);
        if (section !== "Masses") types.labels.set(type, value ?? reader.fail("the label is missing."));
        else types.masses.set(numberOfType(types, type), requireNumber(reader, value, "the mass"));
        types.comments.set(numberOfType(types, type), commentOf(line));
      }
    } else {
      if (!FORCE_FIELD.test(section)) reader.warn(`the section ${describeValue(section)} is left out.`);
      for (let line; !isHeading((line = reader.skipComments() ?? "Atoms")) && !ONE_WORD.test(line);) reader.next();
    }
  }
  if (!atoms) return (reader.require("the section Atoms"), reader.fail("the section Atoms is missing."));

  const { columns } = atoms;
  const units = options.units ?? UNIT_STYLES.find((name) => name === /units\s*=\s*(\w+)/.exec(title)?.[1]) ?? "metal";
  const masses = Array.from(columns.type.values as Float64Array, (type) => types.masses.get(String(type)) ?? NaN);
  if (types.masses.size > 0 && masses.includes(NaN)) reader.fail("the section Masses lacks a type that some atom has.");
  if (types.masses.size > 0) columns.mass ??= numberColumn(masses);
  // Force fields have types such as CA and Os that are not those elements, so a name must not contradict the mass.
  const elements = [...types.comments, ...types.labels].filter(([type, name]) => {
    const mass = (types.masses.get(type) ?? NaN) * unitFactors("readStructure", units).mass;
    return (
      findElement(name) && (!elementOfMass(mass) || Math.abs(findElement(name)!.mass / mass - 1) < 0.15 || name === "H")
    );
  });
  if ([...types.labels.values()].some((label) => !findElement(label)))
    columns.label = {
      width: 1,
      values: Array.from(columns.type.values as Float64Array, (type) => types.labels.get(String(type)) ?? "."),
    };
  return structureOfFrame(
    reader,
    {
      box,
      columns,
      units,
      info: { title, ...(header.get("bonds")?.[0] && { bondCount: header.get("bonds")![0] }) },
      elements: new Map(elements),
    },
    options,
  );
}

function* dataLines(structure: Structure, options: WriteOptions): Generator<string> {
  const atoms = exported(structure, options);
  const {
    columns,
    elements,
    box: { cell, origin },
  } = atoms;
  const [units, style] = [
    options.units ?? "metal",
    options.atomStyle ?? (columns.has("mol") ? "full" : columns.has("q") ? "charge" : "atomic"),
  ];
  const names = columnsOfStyle(style);
  const lacking = names?.atoms.find((name) => !columns.has(name) && name !== "mol" && name !== "q");
  if (!names || lacking)
    throw new RangeError(
      `writeStructure: atomStyle ${describeValue(style)} ${names ? `needs the column ${lacking}` : 'is unknown. Use one such as "atomic", "charge" or "full"'}.`,
    );
  const masses = elements
    .map((symbol) => findElement(symbol ?? "")?.mass)
    .map((mass) => mass && mass / unitFactors("writeStructure", units).mass);
  const own = new Map<number, number>();
  Array.from(columns.get("mass") ?? [], Number).forEach((mass, atom) => {
    const type = Number(columns.get("type")![atom]);
    if ((own.get(type) ?? mass) !== mass && !names.atoms.includes("mass"))
      throw new RangeError(
        `writeStructure: the atoms of ${elements[type - 1]} differ in mass. Give each isotope its own number in a column "type".`,
      );
    masses[type - 1] = own.set(type, mass).get(type);
  });

  yield* [
    `${structure.formula.slice(0, 100)}, units = ${units}`,
    "",
    `${structure.atomCount} atoms`,
    `${elements.length} atom types`,
    "",
  ];
  yield* ["x", "y", "z"].map((axis, k) => `${origin[k]} ${origin[k] + cell[4 * k]} ${axis}lo ${axis}hi`);
  if (cell[3] || cell[6] || cell[7]) yield `${cell[3]} ${cell[6]} ${cell[7]} xy xz yz`;
  // The styles that give each atom its own mass take none by type.
  if (
    !names.atoms.some((name) => name === "density" || name === "mass") &&
    elements.every((symbol, k) => !symbol || masses[k])
  )
    yield* [
      "",
      "Masses",
      "",
      ...elements.map((symbol, k) => `${k + 1} ${masses[k] ?? 1}${symbol ? ` # ${symbol}` : ""}`),
    ];
  yield* ["", `Atoms # ${style}`, ""];
  yield* rowsOf(atoms, columns.has("ix") ? [...names.atoms, "ix", "iy", "iz"] : names.atoms, { mol: 1 });
  if (!columns.has("vx")) return;
  yield* ["", "Velocities", ""];
  yield* rowsOf(atoms, names.velocities);
}

export const lammpsData: StructureFormat = {
  fileNames: /\.(data|lmp|lammps|lammps-data)$|^data\./i,
  recognizes: (reader) => reader.sees(/^\s*\d+\s+atoms\s*(#.*)?$/, 100) && reader.sees(/\s(xlo\s+xhi|avec)\b/, 100),
  read: (reader, options) => [readData(reader, options)],
  writer: {
    options: ["species", "units", "atomStyle"],
    columns: ["masses", "velocities", "charges", "initial_charges", "mol", ...STYLE_COLUMNS],
    writeOne: dataLines,
  },
};
