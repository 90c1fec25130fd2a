import { ShellSystem } from "../lib/continuum/shell/shell-system.ts";
import { Stage } from "../lib/continuum/statics/loaded-system.ts";
import { builtinPotential, monolayer, shell } from "../lib/index.ts";
import { medianTime, milliseconds, under, type Row } from "./measure.ts";

export async function benchShells(): Promise<Row[]> {
  const [layer, model] = [monolayer("MoS2"), builtinPotential("rebo-mos2")];
  const material = shell.stVenantKirchhoff(shell.calibrate(layer, model));
  const holes = shell.substrate(shell.holeArray({ spacing: 400, depth: 160, radius: 160 }));

  /** In seconds, for the periodic cell over the holes: forces, tangent, factors and solution; and the tangent alone. */
  async function newtonStep(elements: number): Promise<number[]> {
    const { mesh } = shell.plate({ cell: holes.surface.period!, origin: [0, 0, 4.2], periodic: true, elements });
    const start = new Float64Array(3 * mesh.nodeCount);
    const actions = { supports: [shell.hold([0, 0], { directions: "xy" })], contacts: [shell.vanDerWaals(holes)] };
    const system = new ShellSystem("bench", { mesh, material, start }, actions, [1]);
    const stage = new Stage(system, 1);
    const first = await milliseconds(() => stage.linearStep(start));
    return [
      first,
      await medianTime(3, () => stage.linearStep(start)),
      await medianTime(3, () => system.tangent(start, 1)),
    ].map((time) => time / 1000);
  }
  const [[, small, smallTangent], [first, large, largeTangent]] = [await newtonStep(48), await newtonStep(100)];
  const [memory, power] = [
    process.resourceUsage().maxRSS / 2 ** 20,
    Math.log(largeTangent / smallTangent) / Math.log((100 / 48) ** 2),
  ];

  const draped = shell.drape(material, holes, { elements: 48 });
  const twisted = shell.twist(shell.nanotube(12, 6, { length: 67.4, elements: 20 }), shell.graphene(), {
    angle: 25,
    steps: 10,
  });
  const atoms = shell.drapeAtoms(layer, model, holes);
  if (!draped.converged || !twisted.converged || !twisted.bucklingLoad || !atoms.converged)
    throw new Error("A run of the benchmark failed.");
  return [
    under("Newton step, 48 × 48", small, 1),
    under("Newton step, 100 × 100", large, 8),
    under("the first one, with its ordering", first, 8),
    under("memory at 100 × 100", memory, 2, "GB"),
    under("assembly, power of the elements", power, 1.15, ""),
    {
      ...under("hole array, 48 × 48", draped.seconds, 60),
      peer: { name: `${atoms.structure.atomCount} atoms`, value: atoms.seconds },
    },
    under("torsion through buckling", twisted.seconds, 60),
  ];
}
