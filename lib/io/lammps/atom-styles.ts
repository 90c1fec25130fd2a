// The columns of the Atoms and Velocities sections for each atom style, from the manual's page on read_data.
import { describeValue } from "../../core/checks.ts";
import type { LineReader } from "../../core/line-reader.ts";

/** The Atoms section, and what the Velocities section has after `id vx vy vz`. */
const STYLES: Record<string, [atoms: string, velocities?: string]> = {
  atomic: ["id type x y z"],
  charge: ["id type q x y z"],
  molecular: ["id mol type x y z"],
  bond: ["id mol type x y z"],
  angle: ["id mol type x y z"],
  full: ["id mol type q x y z"],
  body: ["id type bodyflag mass x y z", "angmomx angmomy angmomz"],
  "bpm/sphere": ["id mol type diameter density x y z", "omegax omegay omegaz"],
  dielectric: ["id mol type q x y z mux muy muz area ed em epsilon curvature"],
  dipole: ["id type q x y z mux muy muz"],
  dpd: ["id type theta x y z"],
  edpd: ["id type edpd_temp edpd_cv x y z"],
  electron: ["id type q espin eradius x y z", "ervel"],
  ellipsoid: ["id type ellipsoidflag density x y z", "angmomx angmomy angmomz"],
  line: ["id mol type lineflag density x y z", "omegax omegay omegaz"],
  mdpd: ["id type rho x y z"],
  peri: ["id type volume density x y z"],
  sph: ["id type rho esph cv x y z"],
  sphere: ["id type diameter density x y z", "omegax omegay omegaz"],
  spin: ["id type x y z spx spy spz sp"],
  template: ["id mol template_index template_atom type x y z"],
  tri: ["id mol type triangleflag density x y z", "omegax omegay omegaz angmomx angmomy angmomz"],
};

export const STYLE_COLUMNS: readonly string[] = Object.values(STYLES)
  .flat()
  .flatMap((names) => names!.split(" "));

/** The columns of a style, which may be `hybrid` with its parts; `undefined` if it is unknown. */
export function columnsOfStyle(style: string): { atoms: string[]; velocities: string[] } | undefined {
  const [first, ...rest] = style
    .trim()
    .replace(/\/(kk|omp)\S*/g, "")
    .split(/\s+/);
  const parts = first === "hybrid" ? ["atomic", ...rest] : [first];
  if (!parts.every((part) => Object.hasOwn(STYLES, part)) || (first === "hybrid" && rest.length === 0))
    return undefined;
  const union = (section: 0 | 1): string[] => [
    ...new Set(parts.flatMap((part) => STYLES[part][section]?.split(" ") ?? [])),
  ];
  return { atoms: union(0), velocities: ["id", "vx", "vy", "vz", ...union(1)] };
}

/** The one common style that fits some lines of atoms. */
export function guessStyle(
  reader: LineReader,
  rows: string[][],
  isType: (field: string) => boolean,
  hasBonds: boolean,
): string {
  const fitting = ["atomic", "charge", "molecular", "full"].filter((style) => {
    const { atoms } = columnsOfStyle(style)!;
    const fits = (row: string[]): boolean =>
      [0, 3].includes(row.length - atoms.length) &&
      isType(row[atoms.indexOf("type")]) &&
      /^\d+$/.test(row[atoms.indexOf("mol")] ?? "0");
    return rows.every(fits) && (atoms.includes("mol") || !hasBonds);
  });
  if (fitting.length === 1) return fitting[0];
  const problem =
    fitting.length > 1
      ? `fit both ${fitting.join(" and ")}`
      : `fit no common atom style: the first is ${describeValue(rows[0].join(" "))}`;
  return reader.fail(
    `the atoms below ${problem}. Write the style after the heading, as in "Atoms # charge", or give the atomStyle option.`,
  );
}
