import { VOIGT_NAMES } from "../../numerics/matrix3.ts";
import { withSubscripts } from "../../present/chart/scripts.ts";
import { atomsView } from "../../present/atoms-view.ts";
import type { Chart } from "../../present/chart.ts";
import { DISPLAY, type Displayable } from "../../present/host.ts";
import { panels, plot } from "../../present/plot.ts";
import type { Description } from "../../present/result.ts";
import { createTable, type Table } from "../../present/table.ts";
import type { PathIntegral } from "./averages.ts";

const MOST_BEADS_SHOWN = 2600;
const COLORS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00"];

export const runningChart = (means: Table): Chart =>
  panels(
    Object.entries({ energy: "energy", pressure: "pressure", meanSquareDisplacement: "⟨u²⟩" }).map(([y, yTitle]) =>
      plot(means, { x: "sweep", y, yTitle, mark: "line", height: 110 }),
    ),
    { columns: 1, title: "Running means" },
  );

export const distributionChart = ({ radialDistribution, structure, temperature }: PathIntegral): Chart =>
  plot(radialDistribution, {
    ...{ x: "r", y: "g", yError: "error", mark: "line" },
    title: `Pair distribution of ${withSubscripts(structure.formula)} at ${Number(temperature.toPrecision(4))} K`,
  });

/** Each path as a ring of beads in a color of its own. Of a large crystal, the lowest layers are shown. */
export function pathPicture({ structure, paths, slices }: PathIntegral): Displayable {
  const { positions: sites, atomCount } = structure;
  const stride = Math.ceil(slices / 64);
  const count = Math.ceil(slices / stride);
  const lowest = [...sites.keys()].sort((a, b) => sites[a][2] - sites[b][2]);
  const atoms = lowest.slice(0, Math.floor(MOST_BEADS_SHOWN / count));
  const beads = atoms.flatMap((atom, k) =>
    Array.from({ length: count }, (_, bead) => ({ atom, bead, first: k * count })),
  );
  const frame = {
    positions: beads.flatMap(({ atom, bead }) =>
      [0, 1, 2].map((axis) => paths[3 * (atom * slices + bead * stride) + axis]),
    ),
    kinds: beads.map(({ first }) => (first / count) % COLORS.length),
    imagesFrom: beads.length,
    bonds: count > 1 ? beads.flatMap(({ bead, first }) => [first + bead, first + ((bead + 1) % count)]) : [],
    cell: structure.cell,
  };
  const part = atoms.length < atomCount ? `; the lowest ${atoms.length} are shown` : "";
  const caption = `The paths of ${structure.formula}, with ${slices} slices${part}`;
  const styles = COLORS.map((color) => ({ color, radius: 0.2, isThread: count > 2 }));
  return { [DISPLAY]: () => atomsView({ frames: [frame], styles, legend: [], caption }) };
}

export function describePaths(run: PathIntegral, method: string): Description {
  const { errors, stress, centroidStress } = run;
  const columns = { stress, error: errors.stress, centroidStress, centroidError: errors.centroidStress };
  return {
    title: `Path integral of ${run.structure.formula} with ${method}`,
    facts: [
      { label: "temperature", value: run.temperature, unit: "K" },
      { label: "slices", value: run.slices },
      { label: "sweeps", value: run.sweeps },
      { label: "acceptance", value: Number(run.acceptance.toFixed(3)) },
      { label: "energy", value: run.energy, error: errors.energy, unit: "eV/atom" },
      { label: "pressure", value: run.pressure, error: errors.pressure, unit: "GPa" },
      { label: "of which the tail", value: Number(run.tail.pressure.toPrecision(4)), unit: "GPa" },
      { label: "⟨u²⟩", value: run.meanSquareDisplacement, error: errors.meanSquareDisplacement, unit: "Å^2" },
    ],
    table: createTable(
      { component: VOIGT_NAMES, ...columns },
      { units: Object.fromEntries(Object.keys(columns).map((name) => [name, "GPa"])) },
    ),
    chart: run.plot(),
  };
}
