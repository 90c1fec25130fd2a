import { sheetLaw } from "../../support/library.ts";

/** Table 1 of Sadeghirad, Su and Liu, in GPa for a thickness of 3.354 Å. */
// prettier-ignore
const TABLE_ONE = {
  C11: 1077.7, C12: 237.2, C111: -12014.3, C112: -1866.9, C222: -11579.7,
  C1111: 117896.1, C1112: 5565.1, C1122: 31600.6, C2222: 202041.9,
  C11111: -661019.7, C11112: 0, C11122: -96331.9, C12222: 764027.4, C22222: -2787895.0,
};

export const tableOneLaw = sheetLaw(
  Object.fromEntries(Object.entries(TABLE_ONE).map(([name, C]) => [name, 0.3354 * C])),
);

/** The mean of a column of a temperature profile over the atoms outside the patch. */
export function inOverlap({ temperatureProfile }, column) {
  const bands = temperatureProfile.objects().filter(({ distance }) => distance > 0);
  return (
    bands.reduce((sum, band) => sum + band.atoms * band[column], 0) / bands.reduce((sum, band) => sum + band.atoms, 0)
  );
}
