import { KernelManager, ServerConnection } from "@jupyterlab/services";
import { KERNEL_SPEC } from "../version.ts";
import type { KernelLink } from "./kernel-link.ts";

function settingsOf(address: string): ServerConnection.ISettings {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) {
    throw new Error("--server must be the address of a Jupyter server, such as http://localhost:8888/?token=TOKEN.");
  }
  // The address that Jupyter prints ends in /lab or /tree.
  const baseUrl = url.origin + url.pathname.replace(/\/(lab|tree)(\/.*)?$/, "/");
  const token = url.searchParams.get("token") ?? process.env.JUPYTER_TOKEN ?? "";
  return ServerConnection.makeSettings({ baseUrl, wsUrl: baseUrl.replace(/^http/, "ws"), token, appendToken: true });
}

/** Starts the unitcell kernel of a Jupyter server. The token is the address's, or else JUPYTER_TOKEN. */
export async function startServerKernel(address: string): Promise<KernelLink> {
  const serverSettings = settingsOf(address);
  const fail = (problem: string): never => {
    throw new Error(`the Jupyter server at ${serverSettings.baseUrl} ${problem}`);
  };
  const specs = await ServerConnection.makeRequest(
    new URL("api/kernelspecs", serverSettings.baseUrl.replace(/\/?$/, "/")).href,
    {},
    serverSettings,
  ).catch(() => fail("does not answer."));
  if (specs.status === 401 || specs.status === 403) fail("refused the token. Add ?token=TOKEN to the address.");
  const listing = (await specs.json().catch(() => fail("did not list its kernels."))) as { kernelspecs?: object };
  if (!(KERNEL_SPEC.name in (listing.kernelspecs ?? {}))) fail("has no unitcell kernel. Run unitcell install there.");

  // The client library logs each connection.
  console.debug = (): void => {};
  const manager = new KernelManager({ serverSettings, standby: "never" });
  const kernel = await manager.startNew({ name: KERNEL_SPEC.name });
  await kernel.info;
  return {
    async execute(code, receive) {
      const future = kernel.requestExecute({ code, allow_stdin: false, stop_on_error: true });
      future.onIOPub = (message): void => receive(message.header.msg_type, message.content);
      return (await future.done.catch(() => fail("lost its kernel."))).content;
    },
    interrupt: () => void kernel.interrupt().catch(() => {}),
    async close() {
      await kernel.shutdown().catch(() => {});
      manager.dispose();
    },
  };
}
