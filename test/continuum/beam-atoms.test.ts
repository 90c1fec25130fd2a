import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Average } from "../../dist/lib/continuum/beam/atoms/averages.js";
import { Random } from "../../dist/lib/numerics/random.js";
import * as uc from "../support/library.ts";
import { scratchFolder } from "../support/needs.ts";
import { expectNear } from "../support/physics.ts";

const { beam, builtinPotential, bulk, evaluate, nanotube, nanowire, vec } = uc;
const [silicon, carbon] = ["stillinger-weber", "tersoff-1989"].map((name) => builtinPotential(name));
const a = 5.431;
const wireOf = (radius, cells = 1) => nanowire(bulk("Si", { a }), { direction: [0, 0, 1], radius: radius * a, cells });
const open = (structure) => structure.with({ cell: null, pbc: false });
const ratios = (ours, theirs) => Object.keys(theirs).map((name) => ours[name] / theirs[name]);
const STRAINS = ["gamma1", "gamma2", "gamma3", "omega1", "omega2", "omega3"];
const RESULTANTS = ["N1", "N2", "N3", "M1", "M2", "M3"];
const folder = scratchFolder();

describe("the reference", () => {
  test("has the masses of the silicon wires, also from a cell that is periodic across its vacuum", () => {
    const found = [wireOf(2.5), wireOf(3.5).with({ pbc: true }).translate([30, 0, 0]).wrap().rotate([1, 2, 3], 70)].map(
      (own) => beam.reference(own),
    );
    expectNear(
      found.map(({ massPerLength }) => massPerLength),
      [833, 1577],
      0.5,
    );
    expectNear(
      found.map(({ inertia }) => inertia),
      [39430, 39430, 141200, 141200],
      10,
    );
  });

  test("takes the thinnest cylinder, which heavy atoms at opposite corners do not tilt, and the principal axes", () => {
    const flat = open(nanotube(8, 8, { cells: 16 })).deform([
      [1.2, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
    ]);
    const plain = beam.reference(flat);
    const masses = plain.structure.positions.map(([x, , z]) => (x * (z - plain.length / 2) > 60 ? 200 : 12));
    const found = beam.reference(flat.with({ columns: { masses } }).rotate([0, 0, 1], 30).rotate([1, 2, 0], 50));
    expectNear(
      found.structure.positions.map(([, , z]) => z),
      plain.structure.positions.map(([, , z]) => z),
      0.01,
    );
    const turned = beam.reference(flat.rotate([0, 0, 1], 30).rotate([1, 2, 0], 50));
    expectNear(turned.inertia[0] / turned.inertia[1], 1.44, 1e-4);
  });
});

describe("strains and resultants", () => {
  const rest = beam.reference(open(nanotube(6, 6, { cells: 40 })));
  const missOf = (structure, strains, segment) =>
    Math.max(
      ...[...beam.measure(rest, structure, { segment }).table].flatMap((row) =>
        STRAINS.map((name, k) => Math.abs(row[name] - strains[k]) * (k < 3 ? 1 : 10)),
      ),
    );

  test("atoms on a uniformly strained beam give back its strains, under any rigid motion", () => {
    const part = (most) => fc.double({ min: -most, max: most, noNaN: true });
    const strainsOf = fc.tuple(...[0.1, 0.1, 0.1, 0.003, 0.003, 0.003].map(part));
    fc.assert(
      fc.property(strainsOf, part(180), part(50), (strains, angle, shift) => {
        const placed = beam.deform(rest, { gamma: strains.slice(0, 3), omega: strains.slice(3) });
        expect(missOf(placed.rotate([1, shift, 3], angle).translate([shift, 2, 1]), strains, 10)).toBeLessThan(3e-4);
      }),
      { seed: 2, numRuns: 15 },
    );
  });

  test("a joint fit leaves out the strains that are side effects, and warns of scatter", () => {
    const tube = beam.reference(uc.relax(open(nanotube(5, 5, { cells: 28 })), carbon).structure);
    const fitOf = (omega) => beam.fit(beam.measure(tube, beam.deform(tube, { omega }), { model: carbon }));
    expect(Object.keys(fitOf([0, 0, 0.002]).stiffnesses)).toEqual(["GJ"]);
    expect(Object.keys(fitOf([0.001, 0, 0]).stiffnesses)).toEqual(["EI1"]);
    const none = Object.fromEntries([...STRAINS, ...RESULTANTS].map((name) => [name, 0]));
    expect(beam.fit([1, 5].map((N3) => ({ ...none, gamma3: 0.01, N3 }))).warnings.join()).toMatch(/In stretch/);
  });

  test("atoms in another order, or wrapped elsewhere, get a warning, and a strong strain gets none", () => {
    const { structure } = rest;
    const positions = structure.positions.map((_, k, all) => all[(37 * k) % all.length]);
    expect(beam.measure(rest, structure.with({ positions })).warnings.join()).toMatch(/another order/);
    const endless = nanotube(5, 5, { cells: 30 });
    expect(beam.measure(endless, endless.translate([0, 0, 33]).wrap()).warnings.join()).toMatch(/another image/);
    expect(beam.measure(rest, beam.deform(rest, { gamma: [0.1, 0, 0.1], omega: [0.025, 0, 0.025] })).warnings).toEqual(
      [],
    );
  });

  test("the error is of second order in the segment", () => {
    const strains = [0.05, 0.02, 0.03, 0.01, 0.004, 0.006];
    const placed = beam.deform(rest, { gamma: strains.slice(0, 3), omega: strains.slice(3) });
    expectNear(missOf(placed, strains, 19.68) / missOf(placed, strains, 9.84), 4, 0.15);
    const bent = beam.deform(rest, { omega: [0, Math.PI / rest.length, 0] }).positions;
    const [x, y] = rest.structure.positions.find(([, , z]) => z === rest.length);
    expectNear(
      bent[rest.structure.positions.findIndex(([, , z]) => z === rest.length)],
      [(2 * rest.length) / Math.PI - x, y, 0],
      1e-9,
    );
  });

  test("with central forces and no stress at rest, the virials give the clamps' reactions", () => {
    const argon = uc.lennardJones({ epsilon: 0.1, sigma: 2.27, cutoff: 3.2 });
    const wire = nanowire(bulk("Cu"), { direction: [0, 0, 1], radius: 5.5 });
    const options = { length: 60, forceTolerance: 1e-7 };
    const [ours, theirs] = ["virials", "reactions"].map((resultants) =>
      beam.calibrate(wire, argon, { ...options, resultants }),
    );
    expectNear(ratios(ours.stiffnesses, theirs.stiffnesses), [1, 1, 1, 1, 1, 1], 2e-3);
  });

  test("the resultants are slopes of the energy, though three-body virials miss a little of the torque", () => {
    const options = { length: 12 * a, modes: ["stretch", "twist"], forceTolerance: 1e-7 };
    const { table, structures, reference } = beam.calibrate(wireOf(2), silicon, {
      ...options,
      resultants: "reactions",
    });
    const isTop = reference.structure.positions.map(([, , z]) => z > reference.length - 5);
    const moves = [([x, y, z], by) => [x, y, z + 10 * by], ([x, y, z], by) => [x - by * y, y + by * x, z]];
    const [force, torque] = structures.map((own, k) => {
      const [ahead, behind] = [1e-3, -1e-3].map((by) => {
        const positions = own.positions.map((at, atom) => (isTop[atom] ? moves[k](at, by) : at));
        return uc.relax(own.with({ positions }), silicon, { forceTolerance: 1e-6 }).energy;
      });
      return (ahead - behind) / (k ? 2e-3 : 2e-2);
    });
    expectNear([table.get("N3", 0) / force, table.get("M3", 1) / torque], [1, 1], 1e-3);
    const [pulled, twisted] = structures.map(
      (own) => beam.measure(reference, own, { model: silicon, segment: 2 * a }).table,
    );
    expectNear(pulled.get("N3", 0) / force, 1, 1e-3);
    expectNear(twisted.get("M3", 0) / torque, 1, 0.06);
  });

  test("in a free beam at 300 K they average to zero, from a run, from a wrapped file, or from a column", () => {
    const start = uc
      .relax(open(nanotube(5, 5, { cells: 12 })), carbon)
      .structure.withVacuum(12)
      .with({ pbc: true });
    const run = uc.molecularDynamics(start, carbon, {
      steps: 4000,
      timestep: 1,
      temperature: 300,
      thermostat: "langevin",
      frameEvery: 10,
    });
    const [rest, options] = [beam.reference(run, { skip: 80 }), { skip: 80, segment: 4.92 }];
    const rows = beam.measure(rest, run, { ...options, model: carbon }).table.objects();
    for (const row of rows) {
      for (const name of RESULTANTS) expect(Math.abs(row[name]), name).toBeLessThan(4 * row[`${name}Error`]);
      expectNear(
        STRAINS.map((name) => row[name]),
        [0, 0, 0, 0, 0, 0],
        1e-9,
      );
    }
    const shift = [start.cell[0][0] / 2, 0, 0];
    const frames = [...run.trajectory].map((frame) =>
      frame
        .translate(shift)
        .wrap()
        .with({ columns: { velocities: null, w: evaluate(frame, carbon, { perAtom: true }).virials } }),
    );
    const path = join(folder.path, "tube.xyz");
    uc.writeStructure(frames, path);
    const cold = beam.measure(rest, path, { ...options, virials: "w" });
    expect(cold.warnings.join()).toMatch(/kinetic part/);
    // The kinetic part is −kT for each atom.
    const kinetic = (8.617e-5 * 300 * 20) / 2.53;
    expectNear(cold.table.get("N3", 0) - rows[0].N3, kinetic, 0.1 * kinetic);
    const warm = beam.measure(rest, frames, { ...options, virials: "w", temperature: 300 });
    expectNear(warm.table.get("N3", 0), rows[0].N3, 0.1 * kinetic);
  });

  test("block errors allow for correlation", () => {
    const [random, count, memory] = [new Random(5), 3000, 0.9];
    const [average, state] = [new Average(), new Float64Array(200)];
    for (let k = 0; k < count; k++) {
      const noise = random.fillNormal(state.slice());
      average.add(state.map((_, j) => (state[j] = memory * state[j] + noise[j])));
    }
    const errors = average.errorsOf((mean) => mean);
    expectNear(Math.sqrt(vec.dot(errors, errors) / 200) * (1 - memory) * Math.sqrt(count), 1, 0.06);
  });
});

describe("calibration", () => {
  const BAR = 6.241509e-7;

  test("the 2.5a silicon wire meets separate code", () => {
    const found = beam.calibrate(wireOf(2.5), silicon, { length: 16 * a });
    const expected = { GA1: 2.62e8, GA2: 2.62e8, EA: 4.84e8, EI1: 1.83e10, EI2: 1.83e10, GJ: 2.24e10 };
    expectNear(
      ratios(found.stiffnesses, expected).map((own) => own / BAR),
      [1, 1, 1, 1, 1, 1],
      0.03,
    );
    expect([found.converged, found.warnings, found.errors]).toEqual([true, [], {}]);
    expectNear(found.table.get("gamma1", 0) / 0.002, 0.13, 0.005);
    expectNear(ratios(beam.fit(found, { method: "joint" }).stiffnesses, found.stiffnesses), [1, 1, 1, 1, 1, 1], 0.01);
    const path = join(folder.path, "wire.json");
    uc.saveResult(found, path);
    expect(beam.section(uc.loadResult(path))).toEqual(found.section);
  });

  test("a thin tube has EI = EA R²/2 and M2 = M0 R²/2, with ends at any angle, and by a model without virials", () => {
    const tube = nanotube(8, 8, { bond: 1.46 });
    const { stiffnesses, radius, inertia, massPerLength, section } = beam.calibrate(tube, carbon, { length: 60 });
    const { GA1, EA, EI1, GJ } = stiffnesses;
    expectNear([(EA * radius ** 2) / (2 * EI1), (massPerLength * radius ** 2) / (2 * inertia[0])], [1, 1], 0.02);
    expectNear(GJ / (2 * radius ** 2 * GA1), 1, 0.05);
    expectNear([section.innerRadius, section.radius], [radius - 0.73, radius + 0.73], 0.02);
    expectNear(beam.calibrate(tube, carbon, { periodic: true }).stiffnesses.EA / EA, 1, 2e-3);
    const opaque = {
      ...carbon,
      prepare: (structure, plan) => {
        const own = carbon.prepare(structure, plan);
        return { warnings: own.warnings, compute: (at, need) => ({ ...own.compute(at, need), virials: undefined }) };
      },
    };
    const tilted = open(tube.repeat([1, 1, 24])).rotate([1, 1, 0], 40);
    expectNear(beam.calibrate(tilted, opaque, { modes: ["stretch"] }).stiffnesses.EA / EA, 1, 2e-3);
    expect(() => beam.calibrate(tilted, opaque, { resultants: "virials" })).toThrow(/no virials/);
    const striped = beam.calibrate(tube, carbon, { length: 60, modes: ["shear1"], stripes: 0.5 });
    expect(striped.table.get("gamma1", 0) / 0.002).toBeGreaterThan(0.7);
  });

  test("a cool bath gives the stiffness of 0 K within its error bars, and a seed fixes the result", () => {
    const options = { length: 32, segment: 5.06, modes: ["stretch", "twist"], strains: [0.02], curvatures: [0.006] };
    const times = { settle: 1500, ramp: 200, equilibrate: 600, sample: 1500 };
    const tube = nanotube(5, 5, { bond: 1.46 });
    const [cold, warm] = [{}, { temperature: 30, times }].map((own) =>
      beam.calibrate(tube, carbon, { ...options, ...own }),
    );
    for (const name of ["EA", "GJ"]) {
      expect(warm.errors[name] / warm.stiffnesses[name]).toBeLessThan(0.02);
      expectNear(
        warm.stiffnesses[name],
        cold.stiffnesses[name],
        4 * warm.errors[name] + 0.005 * cold.stiffnesses[name],
        name,
      );
    }
    const brief = { periodic: true, temperature: 30, times: { settle: 100, ramp: 20, equilibrate: 50, sample: 200 } };
    const [one, again, other] = [1, 1, 2].map(
      (seed) => beam.calibrate(tube, carbon, { ...brief, seed }).stiffnesses.EA,
    );
    expect([one === again, one === other]).toEqual([true, false]);
  });

  test("an energy of the user's is recovered from its own derivatives, and a beam takes it", () => {
    const energy =
      "(GA (gamma1^2 + gamma2^2) + EA gamma3^2 + EI (omega1^2 + omega2^2) + GJ omega3^2) / 2 + C gamma3 omega3";
    const parameters = { GA: 200, EA: 900, EI: 2e4, GJ: 1.5e4, C: 700 };
    const rows = STRAINS.map((_, k) => {
      const s = [0, 0, 0, 0, 0, 0].with(k, k < 3 ? 0.02 : 0.001);
      const r = [200 * s[0], 200 * s[1], 900 * s[2] + 700 * s[5], 2e4 * s[3], 2e4 * s[4], 1.5e4 * s[5] + 700 * s[2]];
      return Object.fromEntries([...STRAINS, ...RESULTANTS].map((name, j) => [name, [...s, ...r][j]]));
    });
    const found = beam.fit(rows, { energy, parameters: { GA: 100, EA: 100, EI: 1e3, GJ: 1e3, C: 0 } });
    expectNear(ratios(found.parameters, parameters), [1, 1, 1, 1, 1], 1e-7);
    const { final } = beam.solve(beam.rod({ length: 20, elements: 2 }), found, {
      supports: [beam.clamp("start")],
      loads: [beam.pointForce("end", [0, 0, 5])],
    });
    expectNear(final.fields().get("omega3", 0), (-700 * 5) / (900 * 1.5e4 - 700 ** 2), 1e-9);
    expect(() => beam.fit(rows.slice(0, 3), { energy, parameters })).toThrow(/do not decide/);
    expect(() => beam.fit(rows.map((row) => ({ ...row, N3: -row.N3 })))).toThrow(
      /EA comes out as -900, so the state is unstable/,
    );
  });

  test("a beam from our own calibration follows the atoms against a wall", () => {
    const [tube, wall] = [
      nanotube(5, 5, { bond: 1.46 }),
      { normal: [0, 0.3, -0.954], epsilon: 6.2e-3, sigma: 2.5, displacement: 1 },
    ];
    const atoms = beam.pushWallAtoms(tube, carbon, { ...wall, length: 80, steps: 8 });
    const found = beam.compareWall(
      beam.pushWall(beam.calibrate(tube, carbon), { ...wall, length: atoms.length, displacement: 3 }),
      atoms,
    );
    expect([atoms.converged, found.warnings]).toEqual([true, []]);
    expect(Math.max(found.forceMisfit, found.eccentricityMisfit, Math.abs(found.shift) / 20)).toBeLessThan(0.05);
    const moved = atoms.table.derive({ displacement: (row) => row.displacement + 1.25 });
    expect(beam.compareWall(atoms, moved).shift).toBe(1.25);
  });

  test("a relaxation that is cut short says so", () => {
    const found = beam.calibrate(nanotube(5, 5), carbon, { modes: ["stretch"], maxSteps: 3, strains: [0.05] });
    expect([found.converged, found.warnings[0]]).toEqual([false, expect.stringMatching(/Not converged/)]);
    expect(() => beam.solve(beam.rod({ length: 9 }), found)).toThrow(/all six stiffnesses/);
  });

  const curve = (displacement, force = [0, 1, 2]) => uc.createTable({ displacement, force, eccentricity: [0, 1, 2] });
  const ribbon = open(uc.monolayer("graphene").repeat([40, 3, 1]));
  test.each([
    [() => beam.calibrate(bulk("Si"), silicon), /periodic in 3 directions/],
    [() => beam.calibrate(uc.nanocluster(bulk("Si"), { radius: 8 }), silicon), /no axis/],
    [() => beam.measure(ribbon, ribbon), /lie in one plane/],
    [() => beam.measure(open(wireOf(1, 9)), open(wireOf(1, 8))), /atoms of the reference/],
    [() => beam.calibrate(wireOf(1), silicon, { length: 30 }), /four segments/],
    [() => beam.calibrate(wireOf(1), silicon, { length: 1e12 }), /the limit is/],
    [() => beam.calibrate(wireOf(1), silicon, { strains: [2] }), /strains must be below 0.50/],
    [() => beam.calibrate(wireOf(1), silicon, { temperature: -1 }), /cannot be negative/],
    [
      () => beam.calibrate(wireOf(1), silicon, { temperature: 300, times: { sample: 10 } }),
      /times.sample, which is in fs/,
    ],
    [() => beam.calibrate(wireOf(1), silicon, { modes: ["bend"] }), /Did you mean "bend1"/],
    [() => beam.calibrate(wireOf(1), silicon, { periodic: true, modes: ["twist"] }), /"stretch"/],
    [() => beam.compareWall(curve([0, 1, 2]), curve([0, 1, 2], [0, NaN, 2])), /atoms.force\[1\]/],
    [() => beam.compareWall(curve([2, 1, 0]), curve([0, 1, 2])), /must rise/],
    [() => beam.fit([{ gamma1: 1 }]), /gamma2/],
  ])("bad input %# is refused", (call, message) => expect(call).toThrow(message));
});
