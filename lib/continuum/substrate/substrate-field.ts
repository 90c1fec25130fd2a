import type { Model } from "../../model/model.ts";
import { fieldModel } from "../../model/external-fields.ts";
import { FieldTable } from "./field-table.ts";
import type { HeightMap } from "./height-map.ts";
import { checkSubstrate, halfSpaceCoefficients, type Substrate } from "./substrate.ts";

type Integrals = Pick<FieldTable, "lookUp" | "result">;

function abovePlane(ground: number): Integrals {
  const result = new Float64Array(8);
  return {
    result,
    lookUp(_x, _y, z) {
      const inverse = 1 / (z - ground);
      const third = inverse * inverse * inverse;
      result[0] = third;
      result[3] = -3 * third * inverse;
      result[4] = third * third * third;
      result[7] = -9 * result[4] * inverse;
      return z > ground;
    },
  };
}

/** A table depends on the surface alone, so it serves every layer and every solid. */
const tables = new WeakMap<HeightMap, Integrals>();

function integralsOver(surface: HeightMap): Integrals {
  if (!tables.has(surface))
    tables.set(surface, surface.symmetry === "flat" ? abovePlane(surface.top) : new FieldTable(surface));
  return tables.get(surface)!;
}

/**
 * The energy of atoms above a substrate: its 12-6 potentials, integrated over the whole solid with no approximation of its
 * shape. Add it to a potential with `sumOfModels`. The integral is tabulated where atoms come, and interpolated by cubic
 * splines. It adds nothing to the stress.
 *
 * @example
 * const solid = shell.substrate(shell.flatSurface());
 * const layer = monolayer("MoS2").repeat([3, 3, 1]);
 * const above = layer.translate([0, 0, 4.5 - layer.positions[layer.species.indexOf("Mo")][2]]);
 * relax(above, sumOfModels(builtinPotential("sw-mos2"), shell.substrateField(solid)));
 */
export function substrateField(solid: Substrate): Model {
  checkSubstrate("shell.substrateField", solid);
  const integrals = integralsOver(solid.surface);
  const { result } = integrals;
  return fieldModel(solid.name, { make: "shell.substrateField", args: [solid] }, ({ species, data }) => {
    const byElement = new Map([...new Set(species)].map((element) => [element, halfSpaceCoefficients(solid, element)]));
    const laws = species.map((element) => byElement.get(element)!);
    const at = data.positions;
    const buried = species.findIndex(
      (_, atom) => at[3 * atom + 2] <= solid.surface.heightAt(at[3 * atom], at[3 * atom + 1]),
    );
    if (buried >= 0)
      throw new RangeError(`Atom ${buried} is inside the substrate (${solid.name}). Move the atoms above its surface.`);
    return (positions, first, forces) => {
      if (!integrals.lookUp(positions[first], positions[first + 1], positions[first + 2])) return Infinity;
      const { c3, c9 } = laws[first / 3];
      for (let k = 0; k < 3; k++) forces[first + k] = c3 * result[1 + k] - c9 * result[5 + k];
      return c9 * result[4] - c3 * result[0];
    };
  });
}
