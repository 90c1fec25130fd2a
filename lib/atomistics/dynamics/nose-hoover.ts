/** The positions and then the velocities of a chain of three thermostats. */
export type Chain = number[];

const LENGTH = 3;

export const newChain = (): Chain => new Array(2 * LENGTH).fill(0);

/** What a chain acts on: so many degrees of freedom at the thermal energy kT (eV), with this period (fs). */
export interface Bath {
  readonly freedom: number;
  readonly kT: number;
  readonly time: number;
}

const massOf = ({ freedom, kT, time }: Bath, link: number): number => (link === 0 ? freedom : 1) * kT * time * time;

/**
 * Advances a Nosé-Hoover chain (Martyna, Klein and Tuckerman, 1992, J. Chem. Phys. 97, 2635) by `duration`, and gives the
 * factor for the velocities, whose kinetic energy is `kinetic`.
 */
export function advanceChain(chain: Chain, bath: Bath, kinetic: number, duration: number): number {
  const push = (link: number): void => {
    const excess =
      link === 0
        ? 2 * kinetic - bath.freedom * bath.kT
        : massOf(bath, link - 1) * chain[LENGTH + link - 1] ** 2 - bath.kT;
    const drag = link + 1 < LENGTH ? Math.exp((-duration / 4) * chain[LENGTH + link + 1]) : 1;
    chain[LENGTH + link] = (chain[LENGTH + link] * drag + ((duration / 2) * excess) / massOf(bath, link)) * drag;
  };
  for (let link = LENGTH - 1; link >= 0; link--) push(link);
  const factor = Math.exp(-duration * chain[LENGTH]);
  kinetic *= factor * factor;
  for (let link = 0; link < LENGTH; link++) chain[link] += duration * chain[LENGTH + link];
  for (let link = 0; link < LENGTH; link++) push(link);
  return factor;
}

/** The energy that a chain holds. */
export function chainEnergy(chain: Chain, bath: Bath): number {
  const linkEnergy = (link: number): number =>
    (massOf(bath, link) * chain[LENGTH + link] ** 2) / 2 + (link === 0 ? bath.freedom : 1) * bath.kT * chain[link];
  return linkEnergy(0) + linkEnergy(1) + linkEnergy(2);
}
