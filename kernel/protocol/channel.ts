import type { Readable, Socket, Writable } from "zeromq";
import type { Codec, Message } from "./message.ts";

/** A socket that carries Jupyter messages. */
export class Channel {
  readonly #socket: Socket;
  readonly #codec: Codec;
  #sending: Promise<void> = Promise.resolve();

  constructor(socket: Socket, codec: Codec) {
    this.#socket = socket;
    this.#codec = codec;
  }

  /** Sends after all earlier messages, since a socket takes one at a time. A closed socket drops the message. */
  send(message: Message): Promise<void> {
    const frames = this.#codec.encode(message);
    this.#sending = this.#sending.then(() => (this.#socket as Socket & Writable).send(frames)).catch(() => {});
    return this.#sending;
  }

  /** Hands over each valid message, until the socket closes. */
  async listen(receive: (message: Message) => void, drop: () => void = () => {}): Promise<void> {
    for await (const frames of this.#socket as Socket & Readable) {
      const message = this.#codec.decode(frames);
      if (message) receive(message);
      else drop();
    }
  }
}
