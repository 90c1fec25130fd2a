import { createHmac, randomUUID, timingSafeEqual } from "node:crypto";

export const PROTOCOL_VERSION = "5.3";
const DELIMITER = Buffer.from("<IDS|MSG>");

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- free-form JSON, whose fields depend on the message type
export type Content = Record<string, any>;

export interface Header {
  msg_id: string;
  msg_type: string;
  session: string;
  username: string;
  date: string;
  version: string;
}

export interface Message {
  /** The routing prefix, by which a reply finds its client. */
  identities: Buffer[];
  header: Header;
  parent: Partial<Header>;
  content: Content;
}

const isRecord = (value: unknown): value is Content =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** Makes, signs and verifies the messages of the Jupyter wire protocol. */
export class Codec {
  readonly #key: string;
  readonly #algorithm: string;
  readonly #session = randomUUID();

  /** An empty `key` turns signing off, as the protocol says. */
  constructor(key: string, scheme = "hmac-sha256") {
    this.#key = key;
    this.#algorithm = scheme.replace(/^hmac-/, "");
    // An unknown scheme fails here, not at the first message.
    this.#sign([]);
  }

  /** A new message; with `request`, one that answers it. */
  create(type: string, content: Content, request?: Message): Message {
    const header = {
      msg_id: randomUUID(),
      msg_type: type,
      session: this.#session,
      username: "unitcell",
      date: new Date().toISOString(),
      version: PROTOCOL_VERSION,
    };
    return { identities: request?.identities ?? [], header, parent: request?.header ?? {}, content };
  }

  encode({ identities, header, parent, content }: Message): Buffer[] {
    const parts = [header, parent, {}, content].map((part) => Buffer.from(JSON.stringify(part)));
    return [...identities, DELIMITER, this.#sign(parts), ...parts];
  }

  /** The message, or `undefined` if it is malformed or badly signed. */
  decode(frames: Buffer[]): Message | undefined {
    const start = frames.findIndex((frame) => frame.equals(DELIMITER));
    if (start < 0 || frames.length < start + 6) return undefined;
    const parts = frames.slice(start + 2, start + 6);
    const [given, expected] = [frames[start + 1], this.#sign(parts)];
    if (this.#key && !(given.length === expected.length && timingSafeEqual(given, expected))) return undefined;
    try {
      const [header, parent, , content] = parts.map((part) => JSON.parse(part.toString()));
      if (!isRecord(header) || typeof header.msg_type !== "string" || !isRecord(content)) return undefined;
      return { identities: frames.slice(0, start), header: header as Header, parent: parent ?? {}, content };
    } catch {
      return undefined;
    }
  }

  #sign(parts: Buffer[]): Buffer {
    if (!this.#key) return Buffer.alloc(0);
    const hmac = createHmac(this.#algorithm, this.#key);
    for (const part of parts) hmac.update(part);
    return Buffer.from(hmac.digest("hex"));
  }
}
