// The calculator of every potential whose kernel is in WebAssembly.
import type { Calculator, Need, Plan, Response } from "../../model/model.ts";
import { Arena, scratchArena } from "../../numerics/wasm.ts";
import { Team, type Task } from "../../parallel/team.ts";
import { SITE_TASKS, SiteList, type Geometry } from "../../structure/site-list.ts";
import { HEADER_BYTES, SOURCES } from "../../structure/site-slots.ts";
import type { Structure } from "../../structure/structure.ts";
import * as slots from "./engine-slots.ts";

/** A potential for one list of elements, as the engine runs it. */
export interface Kernel {
  readonly passes: readonly Task[];
  readonly cutoff: number;
  /** How far the move of one atom changes forces, if that is less than twice the cutoff. */
  readonly range?: number;
  readonly typeCount: number;
  /** Whether it looks at the angles between an atom's bonds. */
  readonly isThreeBody: boolean;
  readonly parameters: Float64Array;
}

export const pass = (name: string): Task => ({ module: "potentials/engine/engine", name });

const COLLECT = pass("collectForces");
const DETAILS: Record<Need, number> = { energy: 0, forces: 0, stress: 1, atoms: 2 };
const WEIGHTED = 3;
/** With fewer, a thread costs more in waiting than it gives. */
const LEAST_ATOMS_PER_THREAD = 500;

const scratch = scratchArena();
/** The kernel whose parameters an arena holds. They come first, so the next calculator of that kernel finds them there. */
const loaded = new WeakMap<Arena, Kernel>();

export const overlapError = (first: number, second: number): RangeError =>
  new RangeError(
    `Atoms ${Math.min(first, second)} and ${Math.max(first, second)} overlap. If they did from the start, remove one: an atom on a face of the cell is listed only once. Else the path or the potential drove them together.`,
  );

interface Seat {
  readonly arena: Arena;
  readonly team: Team;
  readonly list: SiteList;
}

export class Engine implements Calculator {
  readonly warnings = new Set<string>();
  readonly range: number;
  readonly #structure: Structure;
  readonly #kernel: Kernel;
  readonly #types: Int32Array;
  readonly #plan: Plan;
  readonly #forces: Float64Array;
  readonly #strainDerivative = new Float64Array(6);
  #seat: Seat | undefined;

  /** @param types The type of each atom. */
  constructor(structure: Structure, kernel: Kernel, types: Int32Array, plan: Plan) {
    [this.#structure, this.#kernel, this.#types, this.#plan] = [structure, kernel, types, plan];
    this.#forces = new Float64Array(3 * structure.atomCount);
    this.range = kernel.range ?? kernel.cutoff * (kernel.isThreeBody || kernel.passes.length > 1 ? 2 : 1);
  }

  compute(geometry: Geometry, need: Need): Response {
    const { arena, team, list } = this.#seat?.arena.owner === this ? this.#seat : (this.#seat = this.#sitDown());
    const { atomCount } = this.#structure;
    if (list.update(geometry)) this.#allocateScratch(this.#seat);
    const top = arena.top;
    const weights = need === "atoms" ? undefined : this.#plan.weights;
    const details = need === "atoms" || weights ? arena.allocate(64 * atomCount) / 8 : 0;
    if (details) arena.numbers.fill(0, details, details + 8 * atomCount);
    arena.top = top;
    const { numbers, integers } = arena;
    integers[slots.HOME_DETAILS / 4] = 8 * details;
    integers[slots.DETAIL / 4] = weights ? WEIGHTED : DETAILS[need];
    const sources = list.get(SOURCES) / 4;
    const atomOf = (home: number): number => integers[sources + 4 * home];
    for (let home = 0; weights && home < atomCount; home++) numbers[details + 8 * home + 4] = weights[atomOf(home)];
    for (const task of this.#kernel.passes) team.run(task);
    team.run(COLLECT);

    const strainDerivative = this.#strainDerivative.fill(0);
    let energy = 0;
    for (let thread = 0; thread < team.size; thread++) {
      const block = list.blockOf(thread);
      const overlap = (block + slots.OVERLAP) / 4;
      if (integers[overlap] >= 0) throw overlapError(atomOf(integers[overlap]), atomOf(integers[overlap + 1]));
      if (integers[(block + slots.LEFT_TABLE) / 4]) {
        this.warnings.add(
          "Some atoms are closer or more densely packed than the potential's tables reach, and those were continued as straight lines. There, the result is not that of the potential. Compress less.",
        );
      }
      energy += numbers[(block + slots.ENERGY) / 8];
      for (let k = 0; k < 6; k++) strainDerivative[k] += numbers[(block + slots.VIRIAL) / 8 + k];
    }
    const start = list.get(slots.FORCES) / 8;
    const collected = numbers.subarray(start, start + 3 * atomCount);
    // The shared arena may be another calculator's before the forces are read.
    const forces = team.size > 1 ? collected : this.#forces;
    if (forces !== collected) forces.set(collected);
    if (!details) return { energy, forces, strainDerivative };
    if (weights) {
      const weighted = { energy: 0, forces: new Float64Array(3 * atomCount) };
      for (let home = 0, at = details; home < atomCount; home++, at += 8) {
        weighted.energy += numbers[at + 4] * numbers[at];
        for (let k = 0; k < 3; k++) weighted.forces[3 * atomOf(home) + k] = numbers[at + 1 + k];
      }
      return { energy, forces, strainDerivative, weighted };
    }
    const [siteEnergies, virials] = [new Float64Array(atomCount), new Float64Array(6 * atomCount)];
    for (let home = 0, at = details; home < atomCount; home++, at += 8) {
      siteEnergies[atomOf(home)] = numbers[at];
      virials.set(numbers.subarray(at + 1, at + 7), 6 * atomOf(home));
    }
    return { energy, forces, strainDerivative, siteEnergies, virials };
  }

  forget(): void {
    this.#seat?.list.forget();
  }

  release(): void {
    this.#seat?.team.dismiss();
    this.#seat = undefined;
  }

  /** Takes the shared arena. A calculator that has been put out of that before, or has threads, gets one of its own. */
  #sitDown(): Seat {
    const { atomCount, pbc } = this.#structure;
    const kernel = this.#kernel;
    const threads = Math.max(1, Math.min(this.#plan.threads ?? 1, Math.floor(atomCount / LEAST_ATOMS_PER_THREAD)));
    const arena = this.#seat || threads > 1 ? new Arena() : scratch();
    arena.owner = this;
    arena.top = HEADER_BYTES;
    const parameters = arena.allocate(kernel.parameters.byteLength);
    if (loaded.get(arena) !== kernel) {
      loaded.delete(arena);
      arena.numbers.set(kernel.parameters, parameters / 8);
      loaded.set(arena, kernel);
    }
    const [forces, values, ownForces] = [
      arena.allocate(24 * atomCount),
      arena.allocate(8 * atomCount),
      arena.allocate(32 * atomCount * threads),
    ];
    arena.numbers.fill(0, ownForces / 8, ownForces / 8 + 4 * atomCount * threads);
    const team = new Team(arena, threads, threads > 1 ? [...SITE_TASKS, ...kernel.passes, COLLECT] : []);
    const { cutoff, isThreeBody: isFull, typeCount } = kernel;
    const list = new SiteList(arena, team, {
      atomCount,
      pbc,
      cutoff,
      isFull,
      willMove: this.#plan.motion ?? false,
      types: this.#types,
    });
    const { integers, numbers } = arena;
    integers[slots.TYPE_COUNT / 4] = typeCount;
    integers[slots.PARAMETERS / 4] = parameters;
    integers[slots.FORCES / 4] = forces;
    integers[slots.HOME_VALUES / 4] = values;
    numbers[slots.SQUARED_CUTOFF / 8] = cutoff * cutoff;
    for (let thread = 0; thread < threads; thread++)
      integers[(list.blockOf(thread) + slots.OWN_FORCES) / 4] = ownForces + 32 * atomCount * thread;
    return { arena, team, list };
  }

  #allocateScratch({ arena, team, list }: Seat): void {
    const capacity = 2 * Math.ceil(list.mostPartners / 2) + 4;
    const bytes =
      capacity * (slots.BYTES_PER_BOND + (this.#kernel.isThreeBody ? capacity * slots.BYTES_PER_TRIPLET : 0));
    arena.integers[slots.BOND_CAPACITY / 4] = capacity;
    for (let thread = 0; thread < team.size; thread++) {
      const pointer = arena.allocate(bytes);
      arena.integers[(list.blockOf(thread) + slots.SCRATCH) / 4] = pointer;
    }
  }
}
