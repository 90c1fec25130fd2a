import type { Structure } from "../../../structure/structure.ts";

/** x, y and z in Å. Those that the mesh does not have may be left out. */
export type Point = ArrayLike<number>;

/** A vector whose missing or `null` components are free. */
export type Prescribed = ArrayLike<number | null>;

export interface Support {
  /** Whether it holds the node at this place of the undeformed crystal. */
  where(position: number[]): boolean;
  /** In Å, on top of the uniform `deformation`. Default: zero, in all components. */
  displacement?: Prescribed | ((position: number[], load: number) => Prescribed);
}

/** A straight dislocation along z. */
export interface Dislocation {
  /** Put it between atomic planes. */
  at: Point;
  /** In Å. */
  burgers: Point;
}

/** A cut that no bond crosses. It runs through all z. */
export interface Crack {
  from: Point;
  to: Point;
}

/** A flat, rigid punch that sticks to the top face, y+, and has travelled `load` Å down. */
export interface Punch {
  /** In Å. In three dimensions it is square. */
  width: number;
  /** The x of its middle, in Å. Default 0. */
  at?: number;
  /** It holds the atoms to this depth, in Å. Default: 0.7 of the distance between neighbors. */
  grip?: number;
}

export interface GrainOptions {
  /** The grain fills the space that is nearer to this point than to that of any other. */
  center: Point;
  /** The same crystal in another orientation. Default: the problem's. */
  crystal?: Structure;
  /** The place of one of its sites. Default: the origin. */
  origin?: Point;
  /** Moves the grain's atoms rigidly, without adding or removing any. */
  shift?: Point;
}

export interface ProblemOptions {
  /**
   * The size in cells of the crystal: a count, about the origin, or `[first, last]` for each dimension of the mesh. Two
   * entries for a crystal of three dimensions give columns of atoms that repeat along z. A site lies at the origin.
   */
  cells?: readonly (number | ArrayLike<number>)[];
  /** In place of `cells`: the same in Å, which is rounded to whole cells. */
  size?: readonly (number | ArrayLike<number>)[];
  /** Which of those dimensions repeat. Default: none. */
  periodic?: boolean | readonly boolean[];
  /** Holds a layer of this many Å, rounded up to whole cells, under each face. Make it two cutoffs to hide the surface. */
  border?: number;
  /** The faces that `border` leaves free, such as `["y+"]`. With a punch, that one is. */
  freeFaces?: readonly string[];
  /** The uniform deformation gradient F, as rows. All displacements are measured from F X. */
  deformation?: ArrayLike<ArrayLike<number>> | ((load: number) => ArrayLike<ArrayLike<number>>);
  supports?: readonly Support[];
  punch?: Punch;
  /** The dead force on the atom at a place, in eV/Å. Where nothing holds the body, its mean is taken off. */
  bodyForce?(position: number[], load: number): Point;
  /** An outer potential that acts on each atom where it is now, in eV and eV/Å. */
  field?(position: number[], load: number): { energy: number; force: Point };
  /** The sites nearest to these points are empty. */
  vacancies?: readonly Point[];
  /** They start from their isotropic elastic field. Unless their Burgers vectors cancel, the border is held at that field. */
  dislocations?: readonly Dislocation[];
  /** For the field of dislocations. Default 0.35. */
  poissonRatio?: number;
  cracks?: readonly Crack[];
  grains?: readonly GrainOptions[];
  /**
   * `"fixed"`: each atom keeps the neighbors that it has in the perfect lattice. `"moving"`: they are sought anew as the atoms
   * move. Default: moving if there are dislocations, a punch or grains.
   */
  neighbors?: "fixed" | "moving" | (string & {});
  /** How far apart sites of the perfect lattice may be to interact, in Å. Default: the cutoff, plus a margin if forces end smoothly. */
  range?: number;
}
