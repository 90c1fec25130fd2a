import type * as MathJs from "mathjs";
import { describeValue } from "../core/checks.ts";
import { mathjs } from "../core/mathjs.ts";
import { suggestion } from "../core/options.ts";
import { ELEMENTARY_FUNCTIONS, ExpressionGraph, type Differentiable, type Special } from "./expression.ts";

const MOST_LENGTH = 5000;

export interface FormulaNames {
  /** The variables, in the order of the compiled function's argument. */
  inputs: readonly string[];
  parameters?: Readonly<Record<string, number>>;
  specials?: Readonly<Record<string, Special>>;
}

/** Adds a formula to a graph. Its lines may define names, as in "J = sqrt(a b); k (J - 1)^2"; the last one is its value. */
export function addFormula(caller: string, graph: ExpressionGraph, formula: string, given: FormulaNames): number {
  if (formula.length > MOST_LENGTH) throw new RangeError(`${caller}: a formula may have ${MOST_LENGTH} characters.`);
  const specials = new Map(Object.entries(given.specials ?? {}));
  const names = new Map([
    ...Object.entries({ pi: Math.PI, ...given.parameters }).map(
      ([name, value]) => [name, graph.number(value)] as const,
    ),
    ...given.inputs.map((name, index) => [name, graph.input(index)] as const),
  ]);

  function operate(operator: string, [a, b]: number[]): number {
    if (operator === "+") return b === undefined ? a : graph.plus(a, b);
    if (operator === "-") return b === undefined ? graph.negative(a) : graph.minus(a, b);
    if (operator === "*") return graph.times(a, b);
    if (operator === "/") return graph.times(a, graph.power(b, -1));
    if (operator !== "^") throw new Error(`the operator ${operator} has no derivative`);
    const exponent = graph.valueOf(b);
    return exponent === undefined ? graph.call("exp", graph.times(b, graph.call("log", a))) : graph.power(a, exponent);
  }

  function call(name: string, [a, ...others]: number[]): number {
    if (a === undefined || others.length > 0) throw new Error(`${name}(…) takes one argument`);
    if (specials.has(name)) return graph.special(specials.get(name)!, a);
    if (ELEMENTARY_FUNCTIONS.includes(name)) return graph.call(name, a);
    // To mathjs, "k (x + 1)" is a call.
    if (names.has(name)) return graph.times(names.get(name)!, a);
    throw new Error(`the functions are ${ELEMENTARY_FUNCTIONS.join(", ")}, and not ${name}`);
  }

  function termOf(node: MathJs.MathNode): number {
    const { name, value, args, op, content, blocks } = node as unknown as {
      name: string;
      value: unknown;
      args: MathJs.MathNode[];
      op: string;
      content: MathJs.MathNode;
      blocks: { node: MathJs.MathNode }[];
    };
    if (node.type === "ConstantNode" && typeof value === "number") return graph.number(value);
    if (node.type === "ParenthesisNode") return termOf(content);
    if (node.type === "OperatorNode") return operate(op, args.map(termOf));
    if (node.type === "FunctionNode") return call(name, args.map(termOf));
    if (node.type === "BlockNode" && blocks.length > 0) return blocks.map((block) => termOf(block.node)).at(-1)!;
    if (node.type === "AssignmentNode") return names.set(name, termOf(value as MathJs.MathNode)).get(name)!;
    if (node.type !== "SymbolNode") throw new Error("it may hold only numbers, names, operators and functions");
    if (names.has(name)) return names.get(name)!;
    throw new Error(
      `${name} is not known.${suggestion(name, [...names.keys()])} The variables are ${given.inputs.join(", ")}; give other names in parameters`,
    );
  }

  try {
    return termOf(mathjs().parse(formula.replaceAll("**", "^")));
  } catch (error) {
    throw new SyntaxError(`${caller}: in the formula ${describeValue(formula)}: ${(error as Error).message}.`, {
      cause: error,
    });
  }
}

/** A formula as a function with its exact gradient and Hessian. */
export function compileFormula(caller: string, formula: string, names: FormulaNames): Differentiable {
  const graph = new ExpressionGraph();
  return graph.compile(addFormula(caller, graph, formula, names), names.inputs.length);
}
