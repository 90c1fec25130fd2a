import { spawn, type ChildProcess } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer, type AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { Dealer, Subscriber } from "zeromq";
import { Channel } from "../protocol/channel.ts";
import { addressOf, CHANNEL_NAMES, type Connection } from "../protocol/connection.ts";
import { Codec, type Content, type Message } from "../protocol/message.ts";
import type { KernelLink } from "./kernel-link.ts";

const LOOPBACK = "127.0.0.1";
const SHUTDOWN_MS = 3000;

async function newConnection(): Promise<Connection> {
  const servers = CHANNEL_NAMES.map(() => createServer().listen(0, LOOPBACK));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = CHANNEL_NAMES.map((name, i) => [`${name}_port`, (servers[i].address() as AddressInfo).port]);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  const security = { key: randomUUID(), signature_scheme: "hmac-sha256" };
  return { transport: "tcp", ip: LOOPBACK, ...security, ...Object.fromEntries(ports) };
}

export interface LaunchOptions {
  cwd?: string;
  env?: NodeJS.ProcessEnv;
}

type Receive = (type: string, content: Content) => void;

/** A Jupyter kernel that is started as a child process, and spoken to over its sockets. */
export class LocalKernel implements KernelLink {
  readonly connection: Connection;
  readonly process: ChildProcess;
  /** Answers a cell's `input`. Without it, cells may not ask. */
  answerInput: ((request: Content) => string | Promise<string>) | undefined;
  /** Gets the broadcasts that belong to no unfinished request, such as the output of a timer. */
  receiveLate: Receive = () => {};
  readonly #codec: Codec;
  readonly #sockets: (Dealer | Subscriber)[];
  readonly #channels: Record<"shell" | "control" | "stdin", Channel>;
  readonly #listeners = new Map<string, (message: Message) => void>();
  readonly #exit: Promise<unknown>;
  #isHeard = false;

  /** @param argv The command of a kernel spec, with `{connection_file}` in it. */
  static async start(argv: string[], options: LaunchOptions = {}): Promise<LocalKernel> {
    const connection = await newConnection();
    const folder = mkdtempSync(join(tmpdir(), "unitcell-"));
    try {
      const file = join(folder, "connection.json");
      writeFileSync(file, JSON.stringify(connection), { mode: 0o600 });
      const [program, ...args] = argv.map((arg) => (arg === "{connection_file}" ? file : arg));
      const env = { ...process.env, ...options.env, JPY_PARENT_PID: String(process.pid) };
      const child = spawn(program, args, { cwd: options.cwd, env, stdio: ["ignore", "ignore", "inherit"] });
      const kernel = new LocalKernel(connection, child);
      // A broadcast is lost until the subscription has reached the kernel, so ask until one arrives.
      while (!kernel.#isHeard) {
        await kernel.#exchange("shell", "kernel_info_request", {}, () => {}, false);
        if (!kernel.#isHeard) await delay(10);
      }
      return kernel;
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }

  private constructor(connection: Connection, child: ChildProcess) {
    this.connection = connection;
    this.process = child;
    this.#exit = once(child, "exit").catch(() => {});
    this.#codec = new Codec(connection.key);
    const settings = { linger: 0, reconnectInterval: 10 };
    const routingId = randomUUID();
    const [shell, control, stdin] = [0, 1, 2].map(() => new Dealer({ ...settings, routingId }));
    const iopub = new Subscriber({ ...settings, receiveHighWaterMark: 0 });
    iopub.subscribe();
    this.#sockets = [shell, control, stdin, iopub];
    const channels = this.#sockets.map((socket, i) => {
      socket.connect(addressOf(connection, CHANNEL_NAMES[i]));
      const channel = new Channel(socket, this.#codec);
      void channel.listen((message) => {
        this.#isHeard ||= socket === iopub;
        if (socket === stdin) return void this.#ask(message);
        const listener = this.#listeners.get(message.parent.msg_id ?? "");
        if (listener) listener(message);
        else this.receiveLate(message.header.msg_type, message.content);
      });
      return channel;
    });
    this.#channels = { shell: channels[0], control: channels[1], stdin: channels[2] };
  }

  /** Sends a request on the shell channel. It gives the reply once the kernel is idle again. */
  request(type: string, content: Content, receive: Receive = () => {}): Promise<Content> {
    return this.#exchange("shell", type, content, receive, true);
  }

  control(type: string, content: Content = {}): Promise<Content> {
    return this.#exchange("control", type, content, () => {}, false);
  }

  execute(code: string, receive: Receive): Promise<Content> {
    const settings = { silent: false, store_history: true, user_expressions: {}, stop_on_error: true };
    return this.request("execute_request", { code, ...settings, allow_stdin: Boolean(this.answerInput) }, receive);
  }

  interrupt(): void {
    this.control("interrupt_request").catch(() => {});
  }

  async close(): Promise<void> {
    this.control("shutdown_request", { restart: false }).catch(() => {});
    const timer = setTimeout(() => this.process.kill("SIGKILL"), SHUTDOWN_MS);
    await this.#exit;
    clearTimeout(timer);
    for (const socket of this.#sockets) socket.close();
  }

  async #ask(request: Message): Promise<void> {
    const value = (await this.answerInput?.(request.content)) ?? "";
    await this.#channels.stdin.send(this.#codec.create("input_reply", { value }, request));
  }

  #exchange(
    channel: "shell" | "control",
    type: string,
    content: Content,
    receive: Receive,
    awaitsIdle: boolean,
  ): Promise<Content> {
    const request = this.#codec.create(type, content);
    return new Promise((resolve, reject) => {
      let reply: Content | undefined;
      let isIdle = !awaitsIdle;
      this.#listeners.set(request.header.msg_id, (message) => {
        const answer = message.header.msg_type;
        if (answer.endsWith("_reply")) reply = message.content;
        else receive(answer, message.content);
        isIdle ||= answer === "status" && message.content.execution_state === "idle";
        if (!reply || !isIdle) return;
        this.#listeners.delete(request.header.msg_id);
        resolve(reply);
      });
      void this.#exit.then(() => reject(new Error("the kernel ended before it answered. Try unitcell doctor.")));
      void this.#channels[channel].send(request);
    });
  }
}
