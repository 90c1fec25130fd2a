import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync, readFileSync, realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { KernelManager, ServerConnection } from "@jupyterlab/services";
import { afterAll, beforeAll, expect, test } from "vitest";
import { isAlive, unitcell, until } from "../support/kernel.ts";
import { describeWith, peer, program, root, scratchFolder } from "../support/needs.ts";

const [jupyterLab, chromium, playwright] = [
  program("jupyter-lab"),
  program("chromium", "chromium-browser", "google-chrome"),
  peer("playwright-core"),
];
const folder = scratchFolder();
const at = (name) => join(folder.path, name);

describeWith([jupyterLab], "a real Jupyter server", () => {
  const token = crypto.randomUUID();
  let server, url;

  beforeAll(async () => {
    mkdirSync(at("runtime"));
    const env = {
      ...process.env,
      JUPYTER_DATA_DIR: at("data"),
      JUPYTER_CONFIG_DIR: at("config"),
      JUPYTER_RUNTIME_DIR: at("runtime"),
      JUPYTER_TOKEN: token,
    };
    expect(unitcell(["install"], { env }).status).toBe(0);
    const offline = [
      "--LabApp.news_url=",
      "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
      "--LabApp.extension_manager=readonly",
    ];
    server = spawn(jupyterLab.path, ["--no-browser", "--allow-root", "--ip=127.0.0.1", "--port=0", ...offline], {
      cwd: folder.path,
      env,
      stdio: "ignore",
    });
    const record = () => readdirSync(at("runtime")).find((name) => /^jpserver-\d+\.json$/.test(name));
    await until(() => record() && readFileSync(at(`runtime/${record()}`), "utf8").endsWith("}"), 60);
    ({ url } = JSON.parse(readFileSync(at(`runtime/${record()}`), "utf8")));
    await until(() => fetch(`${url}api`).catch(() => false));
  });
  afterAll(() => server.kill() && once(server, "exit"));

  test("runs the tour, and the notebook that comes back is valid", () => {
    const args = [
      "run",
      join(root, "notebooks/tutorials/tour.ipynb"),
      "--output",
      at("tour.ipynb"),
      "--html",
      at("tour.html"),
      "--server",
    ];
    expect(unitcell([...args, `${url}lab?token=wrong`]).stderr).toContain("refused the token");
    expect(unitcell([...args, `${url}lab?token=${token}`])).toMatchObject({ status: 0, stderr: "" });
    const python = join(dirname(realpathSync(jupyterLab.path)), "python");
    const validate =
      "import json, pathlib, sys, nbformat; nbformat.validate(json.loads(pathlib.Path(sys.argv[1]).read_bytes())); print('valid')";
    expect(execFileSync(python, ["-W", "error", "-c", validate, at("tour.ipynb")], { encoding: "utf8" })).toBe(
      "valid\n",
    );
  });

  test("a restart forgets the variables, and leaves no process behind", async () => {
    const serverSettings = ServerConnection.makeSettings({
      baseUrl: url,
      wsUrl: url.replace("http", "ws"),
      token,
      appendToken: true,
    });
    const manager = new KernelManager({ serverSettings });
    const kernel = await manager.startNew({ name: "unitcell" });
    const execute = async (code) =>
      (await kernel.requestExecute({ code, user_expressions: { pid: "process.pid" } }).done).content;
    const pid = Number((await execute("const kept = 1")).user_expressions.pid.data["text/plain"]);
    await kernel.restart();
    expect(await execute("kept")).toMatchObject({ status: "error", execution_count: 1 });
    await until(() => !isAlive(pid));
    await kernel.shutdown();
    manager.dispose();
  });

  describeWith([chromium, playwright], "in a browser", () => {
    let browser, page;
    beforeAll(async () => {
      browser = await createRequire(import.meta.url)(playwright.path).chromium.launch({
        executablePath: chromium.path,
      });
      page = await browser.newPage({ viewport: { width: 1200, height: 1500 } });
      // With no network, whatever is drawn came from the server or the page itself.
      await page.route(
        (address) => address.protocol.startsWith("http") && !address.href.startsWith(url),
        (route) => route.abort(),
      );
    });
    afterAll(() => browser.close());

    const colorsIn = (canvas) =>
      canvas.evaluate(
        (element) =>
          new Set(
            new Uint32Array(element.getContext("2d").getImageData(0, 0, element.width, element.height).data.buffer),
          ).size,
      );

    async function expectTurnable(canvas) {
      await canvas.scrollIntoViewIfNeeded();
      const [before, { x, y }] = [await canvas.evaluate((element) => element.toDataURL()), await canvas.boundingBox()];
      await page.mouse.move(x + 100, y + 100);
      await page.mouse.down();
      await page.mouse.move(x + 150, y + 120);
      await page.mouse.up();
      expect(await canvas.evaluate((element) => element.toDataURL())).not.toBe(before);
    }

    test("JupyterLab draws a chart and a structure, completes, helps, and interrupts", async () => {
      const sources = [
        "let n = 7; plot({ x: [1, 2, 3], y: [1, 4, 9] }, { x: 'x', y: 'y' })",
        "bulk('Si')",
        "console.log('spinning'); while (true) {}",
        "n * 6",
        "",
      ];
      const cells = sources.map((source, k) => ({
        cell_type: "code",
        id: `c${k}`,
        source,
        metadata: {},
        outputs: [],
        execution_count: null,
      }));
      folder.write(
        "live.ipynb",
        JSON.stringify({
          cells,
          metadata: { kernelspec: { name: "unitcell", display_name: "unitcell" } },
          nbformat: 4,
          nbformat_minor: 5,
        }),
      );
      await page.goto(`${url}lab/tree/live.ipynb?token=${token}`);
      await page.getByText("unitcell | Idle").waitFor({ timeout: 60_000 });
      const cell = (k) => page.locator(".jp-Notebook .jp-Cell").nth(k);
      const run = async (k) => (await cell(k).locator(".cm-content").click(), page.keyboard.press("Control+Enter"));

      await run(0);
      await until(async () => (await colorsIn(cell(0).locator(".vega-embed canvas"))) > 20);
      await run(1);
      await expectTurnable(cell(1).locator(".unitcell-atoms canvas"));

      await run(2);
      await cell(2).locator(".jp-OutputArea").getByText("spinning").waitFor();
      await page.locator('[data-command="notebook:interrupt-kernel"]').click();
      await cell(2).getByText("Its variables are kept").waitFor();
      await run(3);
      await cell(3).locator(".jp-OutputArea").getByText("42").waitFor();

      await cell(4).locator(".cm-content").click();
      await page.keyboard.type("elastic");
      await page.keyboard.press("Tab");
      await page.locator(".jp-Completer").getByText("elasticTensor").waitFor();
      await page.keyboard.press("Enter");
      await page.keyboard.press("Shift+Tab");
      await page.locator(".jp-Tooltip").getByText("on the plateau of polynomial").waitFor();
    });

    test("a trajectory plays", async () => {
      const source =
        "const cell = bulk('Si'); viewAtoms([cell, cell.deform([[1.3, 0, 0], [0, 1, 0], [0, 0, 1]])], { color: 'z' })";
      const path = folder.write("movie.ipynb", JSON.stringify({ nbformat: 4, cells: [{ cell_type: "code", source }] }));
      expect(unitcell(["run", path, "--html", at("movie.html")]).status).toBe(0);
      await page.goto(pathToFileURL(at("movie.html")).href);
      const picture = () => page.locator("canvas").evaluate((element) => element.toDataURL());
      const first = await picture();
      await page.getByRole("button", { name: "Play" }).click();
      await until(async () => (await picture()) !== first);
    });

    test("the page of the tour draws its charts and its structure by itself", async () => {
      await page.goto(pathToFileURL(at("tour.html")).href);
      await until(async () => (await page.locator(".chart img").count()) === 0);
      expect(await page.locator(".chart canvas").count()).toBe(4);
      expect(await colorsIn(page.locator(".chart canvas").last())).toBeGreaterThan(20);
      await expectTurnable(page.locator(".unitcell-atoms canvas"));
    });
  });
});
