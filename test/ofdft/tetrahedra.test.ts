import { describe, expect, test } from "vitest";
import { boundaryFaces } from "../../dist/lib/numerics/mesh/simplex-mesh.js";
import { multiply } from "../../dist/lib/numerics/sparse/sparse-matrix.js";
import { coarseMesh } from "../../dist/lib/ofdft/tetrahedra/coarse-mesh.js";
import { LinearSpace, Topology } from "../../dist/lib/ofdft/tetrahedra/linear-space.js";
import { MeshCoulomb } from "../../dist/lib/ofdft/tetrahedra/mesh-coulomb.js";
import { MeshEnergy } from "../../dist/lib/ofdft/tetrahedra/mesh-energy.js";
import { testMinimum } from "../../dist/lib/ofdft/tetrahedra/minimum-test.js";
import { allElectron, ATOM, atom, hartrees, inBohr, PAPER } from "../support/electrons.ts";
import { BOHR, bulk, convergenceStudy, evaluate, groundState, HARTREE, ofdft, relax, vec } from "../support/library.ts";
import { differencedForce, expectNear } from "../support/physics.ts";

const MESH = { discretization: "tetrahedra", subdivisions: 0 };
const bare = (options = {}) => allElectron({ ...MESH, ...options });

describe("the limit is that of the other discretizations, as h²", () => {
  test("aluminum", () => {
    const { limit, order } = convergenceStudy(atom("Al"), ofdft({ ...PAPER, ...MESH, subdivisions: 2 }), {
      coarser: 1,
    });
    expectNear(order, 2, 0.15);
    expectNear(limit, ATOM, 0.002);
  });

  test("a helium ion, whose field reaches the wall", () => {
    const ion = atom("He").with({ charge: 1 });
    const { limit, order } = convergenceStudy(ion, bare({ subdivisions: 2 }), { finer: 0 });
    expectNear(order, 2, 0.4);
    expectNear(limit / HARTREE / hartrees(ion, allElectron({ discretization: "radial" })), 1, 0.002);
  });
});

test("the energy does not drift with the size of the box", () => {
  const [near, far] = [10, 300].map((radius) => hartrees(atom("Ne"), bare({ mesh: { radius }, subdivisions: 1 })));
  // A self-energy from a grounded wall would part them by Z²/2L = 2.6. What is left is the error of the far elements.
  expectNear(near, far, 0.1 * 2.6);
});

describe("the solvers", () => {
  test.each(["steepest-descent", "penalty-cg", "newton", "cg-newton", "cg-newton-cg"])(
    "%s reaches the minimum that L-BFGS does",
    (solver) => {
      for (const structure of [atom("Ne"), inBohr(["C", "O"], [0, 0, 0], [0, 0, 2.6])]) {
        const state = groundState(structure, bare({ solver }));
        expectNear(state.energy / HARTREE, hartrees(structure, bare()), 1e-6);
        expect(state.testMinimum().isMinimum).toBe(true);
      }
    },
  );

  test("another start gives the same energy", () => {
    const at = (distance) => inBohr("N", [0, 0, 0], [0, 0, distance]).data;
    const calculator = bare({ solver: "newton" }).prepare(inBohr("N", [0, 0, 0], [0, 0, 3]));
    const [fromAtoms, , fromOther] = [3, 3.2, 3].map((distance) => calculator.compute(at(distance), "energy").energy);
    expectNear(fromOther, fromAtoms, 1e-6 * HARTREE);
  });

  test("the penalty leaves the charge −μ/2p", () => {
    const { convergence, chemicalPotential } = groundState(atom("Ne"), bare({ solver: "penalty-cg" }));
    const { penalty, chargeError } = convergence.objects().at(-1);
    expectNear((2 * penalty * chargeError * HARTREE) / chemicalPotential, -1, 0.02);
  });

  test("one that runs out of passes throws", () => {
    expect(() => evaluate(atom("Ne"), bare({ solver: "newton", maxIterations: 2 }))).toThrow("did not converge");
  });
});

describe("the functional on one mesh", () => {
  function setUp(model) {
    const { problem } = model.prepare(atom("He"));
    const mesh = coarseMesh(problem, new Float64Array(3), { boundary: "ball" });
    const space = new LinearSpace(new Topology(mesh, boundaryFaces(mesh), []), mesh.nodes, 5);
    const radial = (f) =>
      new Float64Array(space.size).map((_, node) =>
        space.topology.isOnWall[node] ? 0 : f(Math.hypot(...mesh.nodes.subarray(3 * node, 3 * node + 3))),
      );
    return {
      space,
      radial,
      energy: new MeshEnergy(problem, space, new MeshCoulomb(problem, space, mesh.atomNodes, 0)),
    };
  }

  test("its gradient and Hessian are those of differences", () => {
    const { space, radial, energy } = setUp(bare());
    const [u, v] = [radial((r) => 0.4 * Math.exp(-r)), radial((r) => Math.cos(3 * r) * Math.exp(-r))];
    const external = space.toPoints(radial((r) => -1 / (1 + r)));
    const at = (step, evaluate) => {
      const gradient = new Float64Array(space.size);
      return {
        value: evaluate(
          u.map((value, i) => value + step * v[i]),
          gradient,
        ),
        gradient,
      };
    };
    const fixed = (x, gradient) => energy.atFixedPotential(x, external, gradient);
    for (const evaluate of [fixed, (x, gradient) => energy.evaluate(x, gradient)]) {
      const [below, above, here] = [-1e-5, 1e-5, 0].map((step) => at(step, evaluate));
      expectNear((above.value - below.value) / 2e-5 / vec.dot(here.gradient, v), 1, 1e-6);
    }
    const [below, above] = [-1e-5, 1e-5, 0].map((step) => at(step, fixed));
    const change = vec.scale(vec.subtract(above.gradient, below.gradient), 1 / 2e-5);
    expect(vec.distance(multiply(energy.hessian(0), v), change)).toBeLessThan(1e-5 * vec.norm(change));
  });

  test("the test of a minimum finds the gap from 1s to 2s, and refuses 2s", () => {
    const schrodinger = { kinetic: "vw", xc: "none", hartree: false };
    const { lowestEigenvalue } = groundState(atom("H"), bare({ ...schrodinger, subdivisions: 2 })).testMinimum();
    expectNear(lowestEigenvalue / HARTREE, 2 * (0.5 - 0.125), 0.015);
    const { space, radial, energy } = setUp(bare(schrodinger));
    energy.evaluate(
      radial((r) => (1 - r) * Math.exp(-r)),
      new Float64Array(space.size),
    );
    expect(testMinimum(energy)).toEqual({
      lowestEigenvalue: expect.toSatisfy((value) => value < -1),
      hasOneSign: false,
    });
  });
});

describe("the mesh moves with the atoms", () => {
  test.each([
    ["nuclei", inBohr(["He", "H"], [0, 0, 0], [1, 1.5, 0.5]).with({ charge: 1 }), bare()],
    ["ions", inBohr("Al", [0, 0, 0], [4.4, 1, 0], [1, 4, 2]), ofdft({ ...MESH, subdivisions: 1, quadratureDegree: 5 })],
  ])("the forces on %s are the derivatives of the energy", (_, structure, model) => {
    const { forces, maxForce } = evaluate(structure, model);
    expect(maxForce).toBeGreaterThan(0.2);
    expectNear(forces[0], differencedForce(structure, model, 0, 1e-3), 1e-3);
    const torques = forces.map((force, k) => vec.cross(structure.positions[k], force));
    expectNear([forces.reduce(vec.add), torques.reduce(vec.add)], [0, 0, 0, 0, 0, 0], 1e-7);
    const calculator = model.prepare(structure);
    const turned = structure.rotate([1, 2, 3], 70).translate([1, 0, 0]);
    const [before, after] = [structure, turned].map(({ data }) => calculator.compute(data, "energy").energy);
    expectNear([after, calculator.revision], [before, 1], 1e-6);
  });

  test("a dimer relaxes, through a new mesh", () => {
    const { structure, converged } = relax(
      inBohr("Al", [0, 0, 0], [0, 0, 3.8]),
      ofdft({ ...PAPER, ...MESH, subdivisions: 1 }),
    );
    expect(converged).toBe(true);
    // One more subdivision comes within 0.6%, but takes five times as long.
    expectNear(vec.distance(...structure.positions) / BOHR / 5.24, 1, 0.05);
  });
});

test("a mesh of the user's own", () => {
  const ticks = [-12, -5, -3, -2, -1, 0, 1, 2, 3, 5, 12];
  const nodes = ticks.flatMap((x) => ticks.flatMap((y) => ticks.map((z) => [x, y, z])));
  // Each cube is cut into six, along the paths from one corner to the opposite one.
  const paths = [121, 11, 1].flatMap((a, _, steps) => steps.filter((b) => b !== a).map((b) => [0, a, a + b, 133]));
  const tetrahedra = nodes.flatMap((node, k) =>
    node.includes(12) ? [] : paths.map((path) => path.map((step) => k + step)),
  );
  const model = ofdft({ ...PAPER, ...MESH, mesh: { nodes, tetrahedra }, quadratureDegree: 5 });
  const [coarse, fine] = convergenceStudy(atom("Al"), model)
    .table.array("energy")
    .map((energy) => Math.abs(energy - ATOM));
  expect(fine).toBeLessThan(Math.min(coarse / 2, 0.01 * -ATOM));
  expect(() => evaluate(atom("Al").translate([0.3, 0, 0]), model)).toThrow("no inner node at atom 0");
  expect(() => ofdft({ ...MESH, mesh: { nodes, tetrahedra: [[0, 1, 2, 5000]] } })).toThrow("5000");
});

test("what tetrahedra cannot do is refused", () => {
  expect(() => evaluate(bulk("Al"), ofdft(MESH))).toThrow("not periodic");
  expect(() => ofdft({ solver: "newton" })).toThrow('discretization: "tetrahedra"');
  expect(() => ofdft({ ...MESH, accuracy: 0.01 })).toThrow("subdivisions");
  expect(() => evaluate(atom("Ne"), bare({ subdivisions: 8 }))).toThrow(/needs about .* GiB/);
});
