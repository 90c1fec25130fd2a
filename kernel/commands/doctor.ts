import { availableParallelism, totalmem } from "node:os";
import {
  findProgram,
  HOW_TO_GET_JUPYTERLAB,
  kernelArgv,
  prefixDataFolder,
  pythonPrefix,
  registeredArgv,
  specFile,
  userDataFolder,
} from "../kernel-spec.ts";
import { VERSION } from "../version.ts";
import { parseArguments, type Command } from "./command.ts";

interface Check {
  name: string;
  /** Whether unitcell works without it. */
  isOptional?: boolean;
  /** Says what was found, or throws with the remedy. */
  run(): string | Promise<string>;
}

function checkNode(): string {
  const [major, minor] = process.versions.node.split(".").map(Number);
  if (major < 20 || (major === 20 && minor < 19))
    throw new Error(`${process.version} is too old. Install 20.19 or later.`);
  return `${process.version}, ${availableParallelism()} cores, ${(totalmem() / 2 ** 30).toFixed(0)} GiB`;
}

async function checkKernel(): Promise<string> {
  const { LocalKernel } = await import("../notebook/local-kernel.ts");
  const kernel = await LocalKernel.start(kernelArgv());
  try {
    const reply = await kernel.execute(`evaluate(bulk("Al"), ofdft()).energy`, () => {});
    if (reply.status !== "ok") throw new Error(`${reply.evalue} Install unitcell again.`);
    return "starts, and computes in WebAssembly";
  } finally {
    await kernel.close();
  }
}

function checkRegistration(): string {
  const prefix = pythonPrefix();
  const files = [userDataFolder(), ...(prefix ? [prefixDataFolder(prefix)] : [])].map(specFile);
  const file = files.find(registeredArgv);
  if (!file) throw new Error('Jupyter does not know the kernel. Run "unitcell install".');
  const [argv, own] = [registeredArgv(file)!, kernelArgv()];
  if (argv[0] !== own[0] || argv[1] !== own[1])
    throw new Error(`${file} starts another installation. Run "unitcell install".`);
  return file;
}

function checkJupyterLab(): string {
  const program = findProgram("jupyter-lab");
  if (!program) throw new Error(`not found. ${HOW_TO_GET_JUPYTERLAB}`);
  return program;
}

async function checkImages(): Promise<string> {
  await import("@resvg/resvg-js").catch(() => {
    throw new Error("@resvg/resvg-js has no build for this system. Charts can be saved as SVG.");
  });
  return "charts can be saved as PNG";
}

const CHECKS: Check[] = [
  { name: "Node", run: checkNode },
  { name: "Kernel", run: checkKernel },
  { name: "Registration", run: checkRegistration, isOptional: true },
  { name: "JupyterLab", run: checkJupyterLab, isOptional: true },
  { name: "Images", run: checkImages, isOptional: true },
];

export const command: Command = async (args) => {
  parseArguments(args, {});
  console.log(`unitcell ${VERSION}`);
  let code = 0;
  for (const { name, run, isOptional } of CHECKS) {
    try {
      console.log(`ok       ${name}: ${await run()}`);
    } catch (error) {
      if (isOptional) console.log(`missing  ${name}: ${(error as Error).message}`);
      else console.error(`FAILED   ${name}: ${(error as Error).message}`);
      if (!isOptional) code = 1;
    }
  }
  return code;
};
