import { expect, test } from "vitest";
import { Dealer } from "zeromq";
import { addressOf } from "../../kernel/protocol/connection.ts";
import { Codec } from "../../kernel/protocol/message.ts";
import { useKernel } from "../support/kernel.ts";

const used = useKernel();
const { run, value } = used;
const ask = (type, content = {}) => used.kernel.request(`${type}_request`, content);
/** Asks about the place of the ‸ in `marked`. */
const askAt = (type, marked) =>
  ask(type, { code: marked.replace("‸", ""), cursor_pos: [...marked].indexOf("‸"), detail_level: 0 });

test("kernel_info and comm_info", async () => {
  expect(await ask("kernel_info")).toMatchObject({
    status: "ok",
    protocol_version: "5.3",
    language_info: { name: "typescript" },
  });
  expect(await ask("comm_info")).toEqual({ status: "ok", comms: {} });
});

test("queued cells keep their outputs, and an error aborts the rest", async () => {
  const cells = [
    "for (const k of [1,2,3]) console.log(k)",
    'console.log("b")',
    'throw new RangeError("r")',
    'console.log("d")',
  ];
  const [first, second, third, fourth] = await Promise.all(cells.map((code) => run(code)));
  expect([first.stdout, second.stdout, fourth.stdout]).toEqual(["1\n2\n3\n", "b\n", ""]);
  expect(second.messages.map((message) => message.execution_state ?? message.type)).toEqual([
    "busy",
    "execute_input",
    "stream",
    "idle",
  ]);
  expect(third.ofType("error")).toMatchObject([{ ename: "RangeError", evalue: "r" }]);
  expect([third.reply.status, fourth.reply.status]).toEqual(["error", "aborted"]);
  expect(await value("1 + 1")).toBe("2");
});

test("a silent request shows nothing, is not counted, and answers user expressions", async () => {
  const { execution_count } = (await run("0")).reply;
  const types = [];
  const request = {
    code: "const hush = 3; console.log(1); 2",
    silent: true,
    user_expressions: { good: "hush * 2", bad: "nothing" },
  };
  const reply = await used.kernel.request("execute_request", request, (type) => types.push(type));
  expect(types).toEqual(["status", "status"]);
  expect(reply).toMatchObject({
    execution_count,
    user_expressions: { good: { data: { "text/plain": "6" } }, bad: { status: "error" } },
  });
});

test("completion knows the library, earlier cells, members, options and choices", async () => {
  await value("/** My own. */ const specimen = bulk('Cu')");
  const library = await askAt("complete", "const m = lennardJ‸");
  expect(library).toMatchObject({ matches: ["lennardJones", "lennardJonesLaws"], cursor_start: 10, cursor_end: 18 });
  expect(library.metadata._jupyter_types_experimental[0]).toMatchObject({
    type: "function",
    signature: expect.stringContaining("Lennard-Jones"),
  });
  expect((await askAt("complete", "speci‸")).metadata._jupyter_types_experimental).toMatchObject([
    { text: "specimen", signature: "My own." },
  ]);
  expect((await askAt("complete", "specimen.‸")).matches).toEqual(expect.arrayContaining(["atomCount", "repeat"]));
  expect((await askAt("complete", "bulk('Cu', { cu‸")).matches).toEqual(["cubic"]);
  expect(await askAt("complete", "bulk('Cu', { lattice: 'bc‸' })")).toMatchObject({
    matches: ["bcc"],
    cursor_start: 23,
  });
  expect(await askAt("complete", "'😀😀'; Math.hyp‸")).toMatchObject({
    matches: ["hypot"],
    cursor_start: 11,
    cursor_end: 14,
  });
});

test("help shows the signature, the doc comment and the options, also from within a call", async () => {
  for (const marked of [
    "lennard‸Jones",
    "lennardJones‸",
    "lennardJones(‸",
    "lennardJones({ epsilon: 1, sigma: 2 }, ‸)",
  ]) {
    const { data } = await askAt("inspect", marked);
    expect(data["text/plain"], marked).toMatch(/lennardJones\([^]*Lennard-Jones[^]*`sigma`/);
  }
  expect((await askAt("inspect", "1 + ‸ 1")).found).toBe(false);
});

test.each([
  ["1 + 1", "complete"],
  ["await f()", "complete"],
  ["function f() {", "incomplete"],
  ["f(1,", "incomplete"],
  ["const text = `a", "incomplete"],
  ["1 +", "incomplete"],
  ["1 + ) 2", "invalid"],
  ["'open", "invalid"],
])("is_complete: %s is %s", async (code, status) => {
  expect((await ask("is_complete", { code })).status).toBe(status);
});

test("history by tail, range and search", async () => {
  const count = (await run("'first'")).reply.execution_count;
  await run("'second'");
  expect((await ask("history", { hist_access_type: "tail", n: 1, output: true })).history).toEqual([
    [1, count + 1, ["'second'", "'second'"]],
  ]);
  expect((await ask("history", { hist_access_type: "range", start: count, stop: count + 1 })).history).toEqual([
    [1, count, "'first'"],
  ]);
  expect((await ask("history", { hist_access_type: "search", pattern: "'f?r*" })).history).toEqual([
    [1, count, "'first'"],
  ]);
});

test("input asks the user, or says that it cannot", async () => {
  expect((await run("input('Name: ')")).error).toContain("nobody can be asked");
  used.kernel.answerInput = ({ prompt, password }) => `${prompt}${password}`;
  expect(await value("input('A') + input('B', { password: true })")).toBe("'AfalseBtrue'");
  used.kernel.answerInput = undefined;
});

test("displays can be updated, from a later cell too, and cleared", async () => {
  const [shown] = (await run("const slot = display('a')")).ofType("display_data");
  const { messages } = await run("slot.update('b'); clearOutput({ wait: true })");
  expect(messages.slice(2, 4)).toMatchObject([
    { type: "update_display_data", data: { "text/plain": "b" }, transient: shown.transient },
    { type: "clear_output", wait: true },
  ]);
});

test("badly signed and malformed messages are dropped", async () => {
  const { connection } = used.kernel;
  const [forger, signer] = [new Codec("another key"), new Codec(connection.key)];
  const socket = new Dealer({ linger: 0 });
  socket.connect(addressOf(connection, "shell"));
  await socket.send(
    forger.encode(forger.create("execute_request", { code: "Object.assign(globalThis, { forged: 1 })" })),
  );
  await socket.send(["garbage"]);
  await socket.send(["<IDS|MSG>", "", "{", "{", "{", "{"]);
  await socket.send(signer.encode(signer.create("execute_request", null)));
  await socket.send(signer.encode(signer.create("unheard_of_request", {})));
  await socket.send(signer.encode(signer.create("complete_request", { code: 5 })));
  expect(signer.decode(await socket.receive()).content).toMatchObject({
    status: "error",
    evalue: expect.stringContaining("code"),
  });
  socket.close();
  expect(await value("'forged' in globalThis")).toBe("false");
});
