// The kernel's side of the Jupyter protocol: the sockets, and the order in which requests are answered.
import { setTimeout as delay } from "node:timers/promises";
import { Publisher, Reply, Router } from "zeromq";
import type { Evaluator } from "./evaluator.ts";
import { failure } from "./failure.ts";
import { History } from "./history.ts";
import { OutputBuffer } from "./output-buffer.ts";
import { Channel } from "./protocol/channel.ts";
import { addressOf, CHANNEL_NAMES, type Connection } from "./protocol/connection.ts";
import { Codec, type Content, type Message } from "./protocol/message.ts";
import { codeOf, completeReply, inspectReply, kernelInfo } from "./questions.ts";

/** After an error, how long to wait for the requests that were sent along with the failed one. */
const ABORT_WINDOW_MS = 25;

export class KernelServer {
  readonly #sockets = {
    shell: new Router({ handover: true }),
    control: new Router({ handover: true }),
    stdin: new Router({ handover: true }),
    iopub: new Publisher({ sendHighWaterMark: 0 }),
    hb: new Reply(),
  };
  readonly #connection: Connection;
  readonly #codec: Codec;
  readonly #evaluator: Evaluator;
  readonly #iopub: Channel;
  readonly #stdin: Channel;
  readonly #history = new History();
  /** The shell requests that are not answered yet; the first is being worked on. */
  readonly #queue: Message[] = [];
  readonly #aborted = new WeakSet<Message>();
  #executionCount = 0;
  #unnumberedCount = 0;
  #answerInput: ((value: string) => void) | undefined;
  #shutDown = (): void => {};

  constructor(connection: Connection, evaluator: Evaluator) {
    this.#connection = connection;
    this.#codec = new Codec(connection.key, connection.signature_scheme);
    this.#evaluator = evaluator;
    this.#iopub = new Channel(this.#sockets.iopub, this.#codec);
    this.#stdin = new Channel(this.#sockets.stdin, this.#codec);
  }

  /** Answers requests until one asks to shut down. */
  async serve(): Promise<void> {
    const sockets = this.#sockets;
    await Promise.all(CHANNEL_NAMES.map((name) => sockets[name].bind(addressOf(this.#connection, name))));
    const [shell, control] = [sockets.shell, sockets.control].map((socket) => new Channel(socket, this.#codec));
    const drop = (): void => console.error("unitcell: dropped a malformed or badly signed message.");
    this.#publish("status", { execution_state: "starting" });
    await Promise.race([
      new Promise<void>((resolve) => (this.#shutDown = resolve)),
      shell.listen((request) => this.#queue.push(request) === 1 && void this.#workOffQueue(shell), drop),
      // A status of "idle" while a cell runs would mislead the notebook.
      control.listen((request) => void this.#answer(control, request, this.#queue.length === 0), drop),
      this.#stdin.listen(({ content }) => this.#answerInput?.(String(content.value ?? "")), drop),
      (async (): Promise<void> => {
        for await (const frames of sockets.hb) await sockets.hb.send(frames);
      })(),
    ]);
    // The last replies need a moment to leave the sockets.
    await delay(50);
  }

  #publish(type: string, content: Content, request?: Message): void {
    void this.#iopub.send({ ...this.#codec.create(type, content, request), identities: [Buffer.from(type)] });
  }

  async #workOffQueue(shell: Channel): Promise<void> {
    for (; this.#queue.length > 0; this.#queue.shift()) await this.#answer(shell, this.#queue[0], true);
  }

  async #answer(channel: Channel, request: Message, showsStatus: boolean): Promise<void> {
    const type = request.header.msg_type;
    if (showsStatus) this.#publish("status", { execution_state: "busy" }, request);
    const isQueued = request === this.#queue[0];
    const reply = await this.#replyTo(request, isQueued).catch((error: Error) => ({
      status: "error",
      ...failure(error.name, error.message),
    }));
    const content = { status: "ok", ...reply };
    if (reply) await channel.send(this.#codec.create(type.replace(/_request$/, "_reply"), content, request));
    if (showsStatus) this.#publish("status", { execution_state: "idle" }, request);
    if (type === "shutdown_request") this.#shutDown();
  }

  async #replyTo(request: Message, isQueued: boolean): Promise<Content | undefined> {
    const { content } = request;
    const { compiler } = this.#evaluator;
    switch (request.header.msg_type) {
      case "kernel_info_request":
        return kernelInfo();
      case "interrupt_request":
        this.#evaluator.interrupt();
        return {};
      case "shutdown_request":
        return { restart: content.restart === true };
      case "comm_info_request":
        return { comms: {} };
      case "comm_open":
        // There are no comm targets, and the protocol says to close such a comm at once.
        this.#publish("comm_close", { comm_id: content.comm_id, data: {} }, request);
        return undefined;
      case "history_request":
        return { history: this.#history.find(content) };
    }
    // The compiler and the runner serve one request at a time.
    if (!isQueued) return undefined;
    switch (request.header.msg_type) {
      case "execute_request":
        return this.#aborted.has(request) ? { status: "aborted" } : this.#execute(request);
      case "complete_request":
        return completeReply(compiler, content);
      case "inspect_request":
        return inspectReply(compiler, content);
      case "is_complete_request":
        return compiler.call("completeness", codeOf(content));
    }
    return undefined;
  }

  async #execute(request: Message): Promise<Content> {
    const { content } = request;
    const code = codeOf(content);
    const isNumbered = !content.silent && content.store_history !== false;
    const count = isNumbered ? ++this.#executionCount : this.#executionCount;
    const show = (type: string, output: Content): void => {
      if (!content.silent) this.#publish(type, output, request);
    };
    const outputs = new OutputBuffer((output) => show(output.type, output.content));
    const listener = this.#evaluator.listener;
    // The listener stays after the cell, so that what its timers print shows under it.
    this.#evaluator.listener = {
      output: (output) => outputs.add(output),
      input: (prompt, password) => {
        outputs.flush();
        return this.#ask(request, prompt, password);
      },
    };
    show("execute_input", { code, execution_count: count });
    const name = isNumbered ? `cell[${count}]` : this.#unnumberedName();
    const { result, failure } = await this.#evaluator.evaluate(code, name);
    this.#answerInput = undefined;
    outputs.flush();
    if (result) show("execute_result", { execution_count: count, data: result, metadata: {} });
    if (isNumbered) this.#history.add({ count, code, output: result?.["text/plain"] ?? null });
    const expressions = failure ? {} : await this.#evaluateExpressions(content.user_expressions ?? {});
    if (content.silent && listener) this.#evaluator.listener = listener;
    if (!failure) return { execution_count: count, payload: [], user_expressions: expressions };

    show("error", failure);
    if (content.stop_on_error !== false && !content.silent) {
      await delay(ABORT_WINDOW_MS);
      for (const waiting of this.#queue) this.#aborted.add(waiting);
    }
    return { status: "error", execution_count: count, ...failure };
  }

  #unnumberedName(): string {
    return `cell[${this.#executionCount}.${++this.#unnumberedCount}]`;
  }

  async #evaluateExpressions(expressions: Content): Promise<Content> {
    const values: [string, Content][] = [];
    for (const [key, code] of Object.entries(expressions)) {
      const { result, failure } = await this.#evaluator.evaluate(String(code), this.#unnumberedName());
      const data = result ?? { "text/plain": "undefined" };
      values.push([key, failure ? { status: "error", ...failure } : { status: "ok", data, metadata: {} }]);
    }
    return Object.fromEntries(values);
  }

  async #ask(request: Message, prompt: string, password: boolean): Promise<string> {
    if (!request.content.allow_stdin || request !== this.#queue[0]) {
      throw new Error("nobody can be asked here. Use a variable; unitcell run sets one with -p name=value.");
    }
    void this.#stdin.send(this.#codec.create("input_request", { prompt, password }, request));
    return new Promise((resolve) => (this.#answerInput = resolve));
  }
}
