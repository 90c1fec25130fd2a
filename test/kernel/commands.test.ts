import { chmodSync, existsSync, mkdirSync, readFileSync, realpathSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { LocalKernel } from "../../kernel/notebook/local-kernel.ts";
import { runCell, unitcell } from "../support/kernel.ts";
import { scratchFolder } from "../support/needs.ts";

const folder = scratchFolder();
const at = (name) => join(folder.path, name);
const readJson = (path) => JSON.parse(readFileSync(at(path), "utf8"));
/** A machine with no Python and no Jupyter. */
const bare = { PATH: at("bin"), JUPYTER_DATA_DIR: at("data") };
const run = (args, env = {}) => unitcell(args, { cwd: folder.path, env: { ...bare, ...env } });

const notebook = (name, ...sources) => {
  const cells = sources.map((source) => ({ cell_type: source.startsWith("#") ? "markdown" : "code", source }));
  return folder.write(name, JSON.stringify({ nbformat: 4, nbformat_minor: 2, cells }));
};

test("eval prints the value, and errors go to standard error", () => {
  expect(run(["eval", "-1 + bulk('Cu').repeat(2).atomCount"])).toMatchObject({ status: 0, stdout: "7\n", stderr: "" });
  expect(run(["eval", "bulk(5)"])).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringContaining("line 1, column 6"),
  });
  expect(run(["evl"])).toMatchObject({ status: 2, stderr: expect.stringContaining('Did you mean "eval"?') });
  expect(run(["run", "a.ipynb", "--htm", "a"])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('Did you mean "--html"?'),
  });
});

test("install writes a spec that starts the kernel, and doctor sees it", async () => {
  expect(run(["doctor"])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/ok +Kernel[^]*unitcell install[^]*pip install jupyterlab/),
  });
  expect(run(["install", "--type-check", "strict"]).status).toBe(0);
  expect(run(["doctor"]).stdout).toMatch(/ok +Registration/);
  const kernel = await LocalKernel.start(readJson("data/kernels/unitcell/kernel.json").argv);
  expect((await runCell(kernel, "(x) => x")).error).toContain("implicitly has an 'any' type");
  await kernel.close();
});

test("install --sys-prefix uses the Python environment", () => {
  expect(run(["install", "--sys-prefix"])).toMatchObject({ status: 1, stderr: expect.stringContaining("--prefix") });
  expect(run(["install", "--sys-prefix"], { CONDA_PREFIX: at("env") }).status).toBe(0);
  expect(readJson("env/share/jupyter/kernels/unitcell/kernel.json").language).toBe("typescript");
});

test("lab copies the tutorials, keeps edits, and starts JupyterLab or says how to get it", () => {
  expect(run(["lab"])).toMatchObject({ status: 1, stderr: expect.stringContaining("pip install jupyterlab") });
  folder.write("unitcell-tutorials/tour.ipynb", "my edits");
  mkdirSync(at("bin"));
  chmodSync(
    folder.write("bin/jupyter-lab", `#!${process.execPath}\nconsole.log(process.cwd(), ...process.argv.slice(2));`),
    0o755,
  );
  expect(run(["lab", "--", "--no-browser"])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining(`tour.ipynb --ServerApp.root_dir=${realpathSync(folder.path)} --no-browser`),
  });
  expect(run(["lab", "--folder", "lessons"]).stdout).toContain("lessons tour.ipynb\n");
  expect(readFileSync(at("unitcell-tutorials/tour.ipynb"), "utf8")).toBe("my edits");
  expect(readJson("unitcell-tutorials/equation-of-state.ipynb").nbformat).toBe(4);
});

describe("run", () => {
  test("writes outputs and a page, sets parameters, and leaves its input alone", () => {
    const path = notebook(
      "good.ipynb",
      "# A <title> with $x^2$",
      "const n = 1, twice = 2 * n; let name: string",
      "console.log(twice, name, '<b>'); const slot = display('old')",
      "slot.update('new'); plot({ x: [1, n] }, { x: 'x' })",
    );
    const before = readFileSync(path, "utf8");
    expect(
      run(["run", path, "--output", "out.ipynb", "--html", "out.html", "-p", "n=21", "-p", 'name=a"b']).status,
    ).toBe(0);
    expect(readFileSync(path, "utf8")).toBe(before);
    const { cells } = readJson("out.ipynb");
    expect(cells[2].outputs).toEqual([
      { output_type: "stream", name: "stdout", text: '42 a"b <b>\n' },
      { output_type: "display_data", data: { "text/plain": "new" }, metadata: {} },
    ]);
    const page = readFileSync(at("out.html"), "utf8");
    expect(page).toMatch(/<math[^]*42 a&quot;b &lt;b&gt;[^]*data:image\/png/);
    expect(page).not.toMatch(/<(script|link|img)[^>]* (src|href)="(?!data:)/);
    expect(run(["run", path, "-p", "m=1"]).stderr).toContain('no variable "m"');
  });

  test("stops at the first error", () => {
    const path = notebook("bad.ipynb", "1", "throw new Error('here')", "require('fs').writeFileSync('reached', '')");
    expect(run(["run", path, "--output", "partial.ipynb"])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/cell 2[^]*here/),
    });
    expect(readJson("partial.ipynb").cells.map((cell) => cell.outputs.map((output) => output.output_type))).toEqual([
      ["execute_result"],
      ["error"],
      [],
    ]);
    expect(existsSync(at("reached"))).toBe(false);
    const before = readFileSync(path, "utf8");
    symlinkSync(path, at("alias"));
    for (const option of ["--output", "--html"]) expect(run(["run", path, option, "alias"]).status).toBe(1);
    expect(readFileSync(path, "utf8")).toBe(before);
  });

  test("names what is wrong with a file", () => {
    expect(run(["run", folder.write("cut.ipynb", '{"cells": [')]).stderr).toContain("not valid JSON");
    expect(run(["run", "absent.ipynb"]).stderr).toContain("does not exist");
    expect(run(["run", notebook("a.ipynb", "1"), "--html", "no/such/page.html"]).stderr).toContain("cannot be written");
  });
});

test("run prints an error that a cell was expected to raise, and goes on", () => {
  const cells = [
    { cell_type: "code", source: "throw new Error('expected')", metadata: { tags: ["raises-exception"] } },
    { cell_type: "code", source: "6 * 7" },
  ];
  const path = folder.write("raises.ipynb", JSON.stringify({ nbformat: 4, nbformat_minor: 2, cells }));
  expect(run(["run", path])).toMatchObject({
    status: 0,
    stdout: "42\n",
    stderr: expect.stringContaining("Error: expected"),
  });
});
