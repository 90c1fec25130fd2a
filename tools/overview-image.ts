// `npm run overview` computes and draws the picture of the README.
import { readFileSync } from "node:fs";
import * as shell from "../lib/continuum/shell/index.ts";
import { packageFile } from "../lib/core/package-files.ts";
import { writeFileSafely } from "../lib/core/write-file.ts";
import * as uc from "../lib/index.ts";
import { smallPng } from "./small-png.ts";

const perfect = uc.bulk("Al", { cubic: true, a: 4.05 }).repeat(2);
const vacancy = perfect.remove(({ position }) => uc.vec.distance(position, [4.05, 4.05, 0]) < 0.1);
const electrons = uc
  .groundState(vacancy, uc.ofdft({ kinetic: "wang-teter" }))
  .plot({ normal: "z", at: 0, points: 100 });

const pair = uc.lennardJones({ epsilon: 2, sigma: 2 ** (-1 / 6) });
const atoms = uc.crackTrapping(pair, { radiusInSpacings: 24 }).plotConfiguration(0);

const graphene = shell.calibrate(uc.monolayer("graphene"), uc.builtinPotential("lindsay-broido"));
const wall = shell.tube({ radius: 6.8, length: 60, elements: [12, 10], degree: 3 });
const tube = shell.twist(wall, shell.stVenantKirchhoff(graphene), { steps: uc.linspace(0, 20, 11) }).final.plot();

const titled = ({ spec }: uc.Chart, text: string, subtitle: string): object => ({
  ...spec,
  title: { text, subtitle, offset: 10 },
});
const charts = [
  { ...titled(electrons, "Electrons", "A vacancy in aluminum, by orbital-free DFT"), width: 340, height: 340 },
  titled(atoms, "Atoms", "A crack, trapped by its lattice"),
  titled(tube, "Continua", "A twisted nanotube, as a shell"),
];
const path = packageFile("docs/images/overview.png");
await uc.panels(charts, { columns: 3 }).save(path, { scale: 1.35 });
writeFileSafely(path, smallPng(readFileSync(path)));
