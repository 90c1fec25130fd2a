// Each template is laid over "static".
import type { IncarChanges } from "./incar-syntax.ts";

const RELAX = { IBRION: 2, ISIF: 2, NSW: 100, EDIFFG: -0.02 };

export const TEMPLATES = {
  static: { PREC: "Accurate", ENCUT: 520, EDIFF: 1e-6, NELM: 100, ISMEAR: 0, SIGMA: 0.05, LREAL: false, LASPH: true },
  relax: RELAX,
  "relax-cell": { ...RELAX, ISIF: 3 },
  bands: { ICHARG: 11, LORBIT: 11, LCHARG: false },
  dos: { ISMEAR: -5, LORBIT: 11, NEDOS: 2001 },
  md: {
    ...{ PREC: "Normal", EDIFF: 1e-5, LREAL: "Auto", ISYM: 0, IBRION: 0, NSW: 5000, POTIM: 1 },
    ...{ MDALGO: 2, SMASS: 0, ISIF: 2, TEBEG: 300, NBLOCK: 1, LWAVE: false, LCHARG: false },
  },
  frequencies: { EDIFF: 1e-7, IBRION: 5, NFREE: 2, POTIM: 0.015, NSW: 1 },
  elastic: { ENCUT: 700, EDIFF: 1e-7, IBRION: 6, ISIF: 3, NFREE: 4, POTIM: 0.015, NSW: 1 },
  optics: { EDIFF: 1e-8, LOPTICS: true, CSHIFT: 0.1, NEDOS: 2001 },
  dielectric: { EDIFF: 1e-8, LEPSILON: true, IBRION: 8, NSW: 1 },
  "work-function": { LVHAR: true },
  bader: { LAECHG: true, LCHARG: true },
  elf: { LELF: true, NPAR: 1 },
  neb: { IMAGES: 5, SPRING: -5, IBRION: 3, POTIM: 0.2, ISIF: 2, NSW: 200, EDIFFG: -0.05 },
  metal: { ISMEAR: 1, SIGMA: 0.15 },
  spin: { ISPIN: 2, LORBIT: 11, LMAXMIX: 4 },
  soc: { LSORBIT: true, ISPIN: null, ISYM: -1, LMAXMIX: 4, GGA_COMPAT: false },
  hse06: { LHFCALC: true, GGA: "PE", HFSCREEN: 0.2, ALGO: "Damped", TIME: 0.4, ICHARG: null },
  r2scan: { METAGGA: "R2SCAN", ALGO: "All", ICHARG: null },
  d3: { IVDW: 12 },
  dipole: { LDIPOL: true, IDIPOL: 3 },
} satisfies Record<string, IncarChanges>;

export type IncarTemplateName = keyof typeof TEMPLATES;
