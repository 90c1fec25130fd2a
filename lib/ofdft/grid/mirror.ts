/** Atoms this near to each other's images, in bohr, count as symmetric. */
const TOLERANCE = 1e-7;

/** A plane through the grid's origin, normal to one of its axes, that maps the atoms onto each other. */
export interface Mirror {
  readonly axis: number;
  /** The image of each atom. */
  readonly images: Int32Array;
}

const isImage = (coordinates: Float64Array, axis: number, atom: number, image: number): boolean =>
  [0, 1, 2].every(
    (a) => Math.abs(coordinates[3 * image + a] - (a === axis ? -1 : 1) * coordinates[3 * atom + a]) < TOLERANCE,
  );

/** @param coordinates Three axis coordinates an atom. */
export function findMirror(coordinates: Float64Array, species: readonly string[], axis: number): Mirror | undefined {
  // The odd offset keeps round coordinates away from the edges of the boxes.
  const boxOf = (atom: number, sign: number): string =>
    species[atom] +
    [0, 1, 2].map((a) => Math.floor(20 * (a === axis ? sign : 1) * coordinates[3 * atom + a] + 0.3183)).join();
  const atomIn = new Map(species.map((_, atom) => [boxOf(atom, 1), atom]));
  const mirror = { axis, images: Int32Array.from(species, (_, atom) => atomIn.get(boxOf(atom, -1)) ?? -1) };
  return holds(mirror, coordinates) ? mirror : undefined;
}

export function holds({ axis, images }: Mirror, coordinates: Float64Array): boolean {
  return images.every((image, atom) => image >= 0 && isImage(coordinates, axis, atom, image));
}

/** Turns forces integrated over one side of the plane, with doubled weights, into those of the whole space. */
export function unfoldForces({ images }: Mirror, normal: ArrayLike<number>, forces: Float64Array): void {
  const oneSided = forces.slice();
  images.forEach((image, atom) => {
    const along =
      normal[0] * oneSided[3 * image] + normal[1] * oneSided[3 * image + 1] + normal[2] * oneSided[3 * image + 2];
    for (let k = 0; k < 3; k++) {
      forces[3 * atom + k] = (oneSided[3 * atom + k] + oneSided[3 * image + k] - 2 * along * normal[k]) / 2;
    }
  });
}
