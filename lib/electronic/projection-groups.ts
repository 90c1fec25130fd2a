// The ways in which users name some orbitals of some atoms.
import { describeValue } from "../core/checks.ts";
import { checkChoice, checkOptions, type Choice } from "../core/options.ts";
import { orbitalName, SHELLS, type Projections } from "../io/vasp/electron-records.ts";
import { selectedAtoms, type Selection } from "../structure/selection.ts";
import { createStructure, type Structure } from "../structure/structure.ts";
import { structureOf } from "./bands.ts";

export interface OrbitalGroup {
  /** An element, an index from 0, a list of indices, or a test. Default: all. */
  atoms?: Selection;
  /** Such as `"d"` or `["px", "py"]`. Default: all. */
  orbitals?: string | readonly string[];
  /** Of a non-collinear run: this component of the spin, in the axes of SAXIS, in place of the charge. */
  magnetization?: Choice<"x" | "y" | "z">;
}

/** A group for each `"element"`, `"atom"`, `"shell"` (s, p, d, f) or `"orbital"`; or your own groups, by name. */
export type OrbitalGroups = Choice<"element" | "atom" | "shell" | "orbital"> | Readonly<Record<string, OrbitalGroup>>;

interface Source {
  readonly projections: Projections | undefined;
  readonly structure: Structure | undefined;
}

/** Whether a rotation of the crystal may change the group's sum. Only whole shells and elements are sure to stay. */
export const mayRotate = ({ atoms, orbitals = [], magnetization }: OrbitalGroup): boolean =>
  magnetization !== undefined ||
  [orbitals].flat().some((name) => !SHELLS.includes(name)) ||
  typeof (atoms ?? "") !== "string";

function projectionsOf(caller: string, { projections }: Source): Projections {
  if (projections) return projections;
  throw new RangeError(
    `${caller}: there are no projections. VASP writes them with LORBIT = 11, and a tight-binding model has them.`,
  );
}

function atomsOf(caller: string, source: Source, which: Selection | undefined): number[] {
  const all = [...Array(source.projections!.atomCount).keys()];
  if (which === undefined) return all;
  const needsAtoms = typeof which === "string" || typeof which === "function";
  const structure = needsAtoms
    ? structureOf(caller, source)
    : (source.structure ?? createStructure({ species: all.map(() => "H"), positions: all.map((x) => [x, 0, 0]) }));
  const atoms = selectedAtoms(caller, structure, which);
  if (atoms.length === 0) throw new RangeError(`${caller}: atoms selects no atom.`);
  return atoms;
}

/** The sum of a group's projections, by spin, then by state or energy. */
export function sumOfGroup(caller: string, source: Source, group: OrbitalGroup): Float64Array[] {
  const { orbitals, atomCount, componentCount, values } = projectionsOf(caller, source);
  checkOptions(caller, group, ["atoms", "orbitals", "magnetization"]);
  const chosen = [group.orbitals ?? orbitals].flat().flatMap((given) => {
    const name = orbitalName(given);
    const found = orbitals.flatMap((own, k) => (own === name || (SHELLS.includes(name) && own[0] === name) ? k : []));
    if (found.length > 0) return found;
    throw new RangeError(`${caller}: there is no orbital ${describeValue(given)}. There are: ${orbitals.join(", ")}.`);
  });
  const offsets = [
    ...new Set(atomsOf(caller, source, group.atoms).flatMap((atom) => chosen.map((k) => atom * orbitals.length + k))),
  ];
  if (group.magnetization !== undefined && componentCount !== 4)
    throw new RangeError(`${caller}: magnetization needs a non-collinear run.`);
  const axis =
    group.magnetization === undefined
      ? 0
      : 1 + "xyz".indexOf(checkChoice(caller, "magnetization", group.magnetization, ["x", "y", "z"]));
  const width = atomCount * orbitals.length;
  const count = values.length / (componentCount * width);
  return (componentCount === 2 ? [0, 1] : [axis]).map((component) =>
    new Float64Array(count).map((_, state) =>
      offsets.reduce((sum, offset) => sum + values[(component * count + state) * width + offset], 0),
    ),
  );
}

/** The sums of each group. By default a compound is split by element, and anything else by shell. */
export function sumsOfGroups(
  caller: string,
  source: Source,
  groups: OrbitalGroups | undefined,
  taken: readonly string[],
): [name: string, sums: Float64Array[], group: OrbitalGroup][] {
  const { orbitals, atomCount } = projectionsOf(caller, source);
  const species = source.structure?.species ?? [];
  const shells = [...new Set(orbitals.map((name) => (SHELLS.includes(name[0]) ? name[0] : name)))];
  const given = groups ?? (new Set(species).size > 1 ? "element" : shells.length > 1 ? "shell" : "orbital");
  const usual: Record<string, () => [string, OrbitalGroup][]> = {
    element: () => [...new Set(structureOf(caller, source).species)].map((atoms) => [atoms, { atoms }]),
    atom: () => Array.from({ length: atomCount }, (_, atoms) => [`${species[atoms] ?? "atom"} ${atoms}`, { atoms }]),
    shell: () => shells.map((name) => [name, { orbitals: name }]),
    orbital: () => orbitals.map((name) => [name, { orbitals: name }]),
  };
  const entries =
    typeof given === "object" && !Array.isArray(given)
      ? Object.entries(given)
      : usual[checkChoice(caller, "groups", given, Object.keys(usual))]();
  if (entries.length === 0 || entries.some(([name]) => taken.includes(name)))
    throw new RangeError(`${caller}: give at least one group, and name none ${taken.join(", ")}.`);
  return entries.map(([name, group]) => [name, sumOfGroup(caller, source, group), group]);
}
