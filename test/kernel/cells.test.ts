import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { useKernel } from "../support/kernel.ts";
import { scratchFolder } from "../support/needs.ts";

const folder = scratchFolder();
const { run, value } = useKernel({ cwd: folder.path });

describe("declarations", () => {
  test("a closure sees a later assignment, however often the cells run", async () => {
    for (let pass = 0; pass < 2; pass++) {
      await value("let a = await Promise.resolve(1); a += 1; const f = () => a");
      expect(await value("a = 5; f()")).toBe("5");
    }
  });

  test("types, classes, enums and namespaces carry over and can be declared again", async () => {
    for (const power of [2, 3]) {
      await value(`interface Point { x: number }
        type Pair<T> = [T, T];
        enum Phase { Solid, Liquid = ${power} }
        namespace Laws { export const n = ${power}; }
        class Spring { #k = 2; constructor(public length: number) {} energy(p: Point) { return this.#k * p.x ** ${power}; } }`);
      const code =
        "const pair: Pair<Point> = [{ x: 3 }, { x: 0 }]; [new Spring(1).energy(pair[0]), Phase.Liquid, Laws.n]";
      expect(await value(code)).toBe(`[ ${2 * 3 ** power}, ${power}, ${power} ]`);
    }
  });

  test("patterns, hoisted functions, nested vars and exports", async () => {
    await value(`const { p, q: [r = 7, , ...s], ...t } = { p: early(), q: [undefined, 0, 1, 2], u: 3 };
      function early() { return 1; }
      for (var i = 0; i < 3; i++) { var inner = i; let local = i; }
      for (var key in { only: 1 });
      export const exported = 4; export function twice(x: number) { return 2 * x; }`);
    expect(await value("JSON.stringify([p, r, s, t, i, inner, key, twice(exported)])")).toBe(
      `'[1,7,[1,2],{"u":3},3,2,"only",8]'`,
    );
    expect((await run("local")).error).toContain("Cannot find name 'local'");
  });

  test("a variable may change its type, and one without a value is reset", async () => {
    await value("let shifting = 1");
    expect(await value("let shifting = 'a'; shifting.toUpperCase()")).toBe("'A'");
    expect(await value("let shifting; String(shifting)")).toBe("'undefined'");
  });

  test("a name of the library or of Node can be taken, without harm to either", async () => {
    await value("const relax = 1, process = 'anneal', performance = 2, Map = 3, window = 4");
    expect(await value("[relax, process, performance, Map, window, typeof uc.relax]")).toBe(
      "[ 1, 'anneal', 2, 3, 4, 'function' ]",
    );
    expect(await value("uc.relax(bulk('Ar'), lennardJones({ epsilon: 0.01, sigma: 3.4 })).converged")).toBe("true");
    expect(await value("const process = globalThis.process, Map = globalThis.Map; 'window' in globalThis")).toBe(
      "false",
    );
  });

  test("only a last expression is the value", async () => {
    expect(await value("1; const quiet = 2")).toBeUndefined();
    expect(await value("enum Last { A }")).toBeUndefined();
    expect(await value("undefined")).toBeUndefined();
    expect(await value("null // a comment")).toBe("null");
    expect(await value("{ x: 1, y: 2 }")).toBe("{ x: 1, y: 2 }");
    expect(await value("")).toBeUndefined();
  });

  test("await works in functions, methods, generators and loops", async () => {
    const code = `class Base { async get() { return 1; } }
      class Child extends Base { async get() { return (await super.get()) + (await Promise.resolve(1)); } }
      async function* count() { yield await new Child().get(); yield 10; }
      let total = 0;
      for await (const n of count()) total += n;
      try { await Promise.reject(100); } catch (n) { total += n; }
      total`;
    expect(await value(code)).toBe("112");
  });
});

describe("type checks", () => {
  test("an error names its line and column, and nothing runs", async () => {
    const { reply, stdout, error } = await run('console.log("ran");\nconst count: number = "three";');
    expect(reply).toMatchObject({ status: "error", ename: "TypeError" });
    expect(error).toContain("line 2, column 7: Type 'string' is not assignable to type 'number'.");
    expect(stdout).toBe("");
  });

  test("the library's types reach later cells", async () => {
    await value(
      "const copper = bulk('Cu'); const rows = copper.table; const found = evaluate(copper, lennardJones({ epsilon: 1, sigma: 2 }))",
    );
    expect((await run("copper.atomCont")).error).toContain("Did you mean 'atomCount'?");
    expect((await run("found.energy.length")).error).toContain("does not exist on type 'number'");
    expect((await run("rows.filtr")).error).toContain("Did you mean 'filter'?");
    expect((await run("copper = bulk('Al')")).error).toContain("it is a constant");
    expect(await value("[3, 1].toSorted()")).toBe("[ 1, 3 ]");
  });

  test("a choice may come from a list of strings", async () => {
    expect(await value(`["fcc", "bcc"].map((lattice) => bulk("Fe", { lattice, cubic: true }).atomCount)`)).toBe(
      "[ 4, 2 ]",
    );
  });

  test("lenient by default, strict or off on request", async () => {
    const loose = "const half = (x) => x / 2; half([4].find(Boolean).valueOf())";
    expect(await value(loose)).toBe("2");
    await value("// @typecheck strict");
    expect((await run(loose)).error).toMatch(/implicitly has an 'any' type[^]*possibly 'undefined'/);
    expect(await value("// @typecheck off\nconst wrong: number = 'a'; wrong")).toBe("'a'");
    expect((await run("// @typecheck lenient\nconst wrong: number = 'a'")).reply.status).toBe("error");
    expect(await value("// @ts-nocheck\nconst wrong: number = 'b'; wrong")).toBe("'b'");
    expect((await run("// @typecheck loose")).error).toContain("lenient, strict, off");
  });

  test("a global declaration holds for later cells", async () => {
    await value("declare global { var shared: number }\nglobalThis.shared = 3");
    expect(await value("shared + 1")).toBe("4");
  });

  test("a syntax error names its place", async () => {
    expect((await run("1;\nconst = 3")).error).toMatch(/^SyntaxError: line 2, column 7/);
    expect((await run("let twin = 1; let twin = 2")).reply.status).toBe("error");
  });
});

describe("errors", () => {
  test("a stack trace points at the lines of the cells", async () => {
    const { reply } = await run(
      "interface Gone {\n  x: number;\n}\nfunction fail(why: string): never {\n  throw new RangeError(why);\n}",
    );
    const count = reply.execution_count;
    const { error } = await run("type T = 1;\nawait null;\n\nconst z: T = fail('why');");
    expect(error).toContain("RangeError: why\n  5 |   throw new RangeError(why);");
    expect(error).toContain(`at fail (cell[${count}]:5:9)\n    at cell[${count + 1}]:4:14`);
    expect(error).not.toMatch(/dist|node:/);
  });

  test("an error of the library names the function, and none of its files", async () => {
    const { error } = await run("bulk('Xx')");
    expect(error).toContain("at bulk\n    at cell[");
    expect(error).not.toContain("file:");
  });

  test("a forgotten await is named", async () => {
    expect(await value("Promise.resolve(1)")).toContain("Put await before it");
    for (const code of ["sweep({ a: [1] }, () => 1).numRows()", "plot(sweep({ a: [1] }, () => 1), { x: 'a' })"])
      expect((await run(code)).error).toContain("Put await before the call");
    expect((await run("const later: Promise<number> = 1")).error).not.toContain("await");
  });

  test("anything can be thrown", async () => {
    expect((await run("throw 'text'")).error).toContain("'text'");
    expect((await run("throw null")).error).toContain("null");
    expect((await run("const deep = () => deep(); deep()")).error).toContain("Maximum call stack");
  });

  test("what ran before an error is kept", async () => {
    await run("const before = 1; throw new Error('stop')");
    expect(await value("before")).toBe("1");
  });
});

describe("imports", () => {
  const install = (name, manifest, source) => {
    mkdirSync(join(folder.path, "node_modules", name), { recursive: true });
    folder.write(`node_modules/${name}/package.json`, JSON.stringify({ name, ...manifest }));
    folder.write(`node_modules/${name}/index.js`, source);
  };

  test("ES modules and CommonJS packages, also ones installed later", async () => {
    expect((await run("import late from 'modern'")).error).toContain("npm install");
    install(
      "modern",
      { type: "module", exports: { import: "./index.js" } },
      "export const one = await 1; export default 2;",
    );
    install("classic", {}, "module.exports = Object.assign(() => 3, { ['fo' + 'ur']: 4 });");
    await value(
      "import two, { one } from 'modern'; import three, { four } from 'classic'; import * as all from 'classic'",
    );
    expect(
      await value("[one, two, three(), four, all.four, require('classic').four, (await import('modern')).one]"),
    ).toBe("[\n  1, 2, 3, 4,\n  4, 4, 1\n]");
    expect((await run("import { five } from 'classic'")).error).toContain('no export named "five"');
  });

  test("Node's modules, unitcell and its packages", async () => {
    const code = `import { basename } from "node:path"; import os = require("os");
      import { bulk as build, Structure, type Model, Progress } from "unitcell"; import { evaluate as calculate } from "mathjs";
      [basename("/a/b"), os.EOL.length > 0, build === uc.bulk, calculate("2^3")]`;
    expect(await value(code)).toBe("[ 'b', true, true, 8 ]");
  });

  test("local TypeScript files are typed, traced, and loaded anew after an edit", async () => {
    folder.write("factor.ts", "export const factor: number = 2;");
    folder.write("data.json", '{ "n": 5 }');
    folder.write(
      "mine.ts",
      `import { bulk } from "unitcell"; import { factor } from "./factor";
export interface Size { n: number }
export const atoms = ({ n }: Size): number => factor * bulk("Cu").repeat([n, 1, 1]).atomCount;
export function broken(): void {
  throw new Error("broken");
}`,
    );
    const code = "import { atoms, broken, Size } from './mine.ts'; import data from './data.json'; atoms(data as Size)";
    expect(await value(code)).toBe("10");
    expect((await run("atoms('many')")).reply.ename).toBe("TypeError");
    expect((await run("broken()")).error).toContain("mine.ts:5:9");
    folder.write("factor.ts", "export const factor: number = 3;");
    expect(await value(code)).toBe("15");
  });

  test("cells written for tslab", async () => {
    const { ofType } = await run(`import * as tslab from "tslab"; import { display as show } from "tslab";
      tslab.display.html("<b>a</b>"); show.png(new Uint8Array([1, 2, 3])); require("tslab").display.markdown("*b*");
      const live = tslab.newDisplay(); live.text("1"); live.text("2");`);
    const shown = ofType("display_data");
    expect(shown.map(({ data }) => data)).toEqual([
      { "text/html": "<b>a</b>" },
      { "image/png": "AQID" },
      { "text/markdown": "*b*" },
      { "text/plain": "1" },
    ]);
    expect(ofType("update_display_data")).toMatchObject([
      { data: { "text/plain": "2" }, transient: shown[3].transient },
    ]);
  });
});
