// Workers run the code that they are sent, and a sweep runs what comes back. So all that passes the server is signed.
import { createHmac, timingSafeEqual } from "node:crypto";
import { VERSION } from "../../core/package-files.ts";
import { parcelText, parseParcel } from "../parcel-text.ts";

export const SECRET_VARIABLE = "UNITCELL_SECRET";
const LEAST_CHARACTERS = 16;

export class Signer {
  readonly #secret: string;
  readonly #version: string;

  constructor(secret: string | undefined = process.env[SECRET_VARIABLE], version: string = VERSION) {
    if (!secret || secret.length < LEAST_CHARACTERS)
      throw new Error(
        `a queue needs a secret of at least ${LEAST_CHARACTERS} characters in the environment variable ${SECRET_VARIABLE}, the same for the sweep and its workers. Make one with: openssl rand -hex 24`,
      );
    [this.#secret, this.#version] = [secret, version];
  }

  /** Each secret and version has its own queue, so that several may share a server. */
  get queueName(): string {
    return `unitcell-${this.#signatureOf("queue", this.#version, "").slice(0, 16)}`;
  }

  /** @param subject What the message is, and of which sweep. It cannot be passed off as another. */
  seal(subject: string, message: unknown): string {
    const text = parcelText(message);
    return `${this.#signatureOf(subject, this.#version, text)} ${this.#version} ${text}`;
  }

  /** The message, or an error that says why it is refused. */
  open<T>(subject: string, sealed: unknown): T {
    const [head, signature, version] = (typeof sealed === "string" && /^([\da-f]{64}) (\S{1,60}) /.exec(sealed)) || [];
    const text = head && (sealed as string).slice(head.length);
    if (!text || !timingSafeEqual(Buffer.from(signature), Buffer.from(this.#signatureOf(subject, version, text))))
      throw new Error("it is not signed with this secret");
    if (version !== this.#version) throw new Error(`it is from unitcell ${version}, and this is ${this.#version}`);
    return parseParcel<T>(text);
  }

  #signatureOf(subject: string, version: string, text: string): string {
    return createHmac("sha256", this.#secret)
      .update(JSON.stringify([subject, version]))
      .update(text)
      .digest("hex");
  }
}
