import { readFileSync } from "node:fs";

export const CHANNEL_NAMES = ["shell", "control", "stdin", "iopub", "hb"] as const;
export type ChannelName = (typeof CHANNEL_NAMES)[number];

/** The contents of a Jupyter connection file. */
export type Connection = Record<`${ChannelName}_port`, number> & {
  transport: string;
  ip: string;
  key: string;
  signature_scheme: string;
};

export function readConnection(path: string): Connection {
  const text = readFileSync(path, "utf8");
  try {
    const connection = { transport: "tcp", key: "", signature_scheme: "hmac-sha256", ...JSON.parse(text) };
    const missing = ["ip", ...CHANNEL_NAMES.map((name) => `${name}_port`)].find((field) => !(field in connection));
    if (missing) throw new Error(`it has no "${missing}"`);
    return connection;
  } catch (error) {
    throw new Error(`${path} is not a Jupyter connection file: ${(error as Error).message}.`, { cause: error });
  }
}

export function addressOf(connection: Connection, channel: ChannelName): string {
  const { transport, ip } = connection;
  return `${transport}://${ip}${transport === "tcp" ? ":" : "-"}${connection[`${channel}_port`]}`;
}
