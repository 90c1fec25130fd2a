import { createTable, type Table } from "../present/table.ts";
import { indicesOf } from "./band-path.ts";
import { checkBands, pathOf, structureOf, type BandsData } from "./bands.ts";
import { fitPolynomial, VELOCITY_UNIT } from "./effective-mass.ts";

/**
 * The speed |dE/dk|/ħ along the path wherever a band crosses or touches the Fermi level, from a cubic through the four nearest
 * k-points. A row has `spin`, `band`, `line`, `distance` and `velocity` in m/s. `fermiSurface` gives the whole gradient.
 *
 * @example
 * const graphene = tightBinding(monolayer("graphene"), { orbitals: { C: { pz: 0 } }, hopping: -2.7, cutoff: 1.6, valence: { C: 1 } });
 * fermiVelocities(computeBands(graphene));
 */
export function fermiVelocities(bands: BandsData): Table {
  const caller = "fermiVelocities";
  checkBands(caller, bands);
  structureOf(caller, bands);
  const { segments, distances } = pathOf(caller, bands);
  const rows = bands.energies.flatMap((points, spin) =>
    segments.flatMap((segment) =>
      points[0].flatMap((_, band) => {
        const [x, y] = [
          indicesOf(segment).map((k) => distances[k]),
          indicesOf(segment).map((k) => points[k][band] - bands.fermiEnergy),
        ];
        return x.flatMap((place, k) => {
          const [touches, next] = [Math.abs(y[k]) < 1e-3, y[k + 1] ?? 0];
          if (x.length < 2 || x[1] === x[0] || (!touches && !(y[k] * next < 0 && Math.abs(next) >= 1e-3))) return [];
          const distance = touches ? place : place + ((x[k + 1] - place) * y[k]) / (y[k] - next);
          // A band that only touches has a kink there, so the fit keeps to one side.
          const first = Math.max(0, Math.min(x.length - 4, !touches ? k - 1 : k + 4 > x.length ? k - 3 : k));
          const near = x.slice(first, first + 4).map((own) => own - distance);
          const velocity = Math.abs(fitPolynomial(near, y.slice(first, first + 4), near.length - 1)[1]) * VELOCITY_UNIT;
          return { spin, band, line: segment.labels.join("-"), distance, velocity };
        });
      }),
    ),
  );
  if (rows.length === 0 || bands.gap > 0.01)
    throw new RangeError(`${caller}: no band crosses the Fermi level along this path.`);
  return createTable(rows, { units: { distance: "1/Å", velocity: "m/s" } });
}
