// Expressions with exact derivatives, compiled to straight-line JavaScript. Equal parts are stored, and computed, once.

/** A function of one number that has no short formula: its value, slope and second derivative. */
export type Special = readonly [(x: number) => number, (x: number) => number, (x: number) => number];

/** Returns the value at `x`. Given room for them, it writes the gradient, and the Hessian by rows. */
export type Differentiable = (x: ArrayLike<number>, gradient?: Float64Array, hessian?: Float64Array) => number;

/** An expression is its index in the graph. */
type Term = number;

interface Node {
  readonly kind: "number" | "input" | "+" | "*" | "power" | "call" | "special";
  readonly parts: readonly Term[];
  /** The number, the input's index, the exponent, the function's name, or the special function's index and order. */
  readonly detail: number | string | readonly [number, number];
}

/** For each function of `Math`: its slope, from its argument x and its value y. */
const SLOPES: Record<string, (graph: ExpressionGraph, x: Term, y: Term) => Term> = {
  exp: (_, __, y) => y,
  log: (g, x) => g.power(x, -1),
  sqrt: (g, _, y) => g.times(g.number(0.5), g.power(y, -1)),
  sin: (g, x) => g.call("cos", x),
  cos: (g, x) => g.negative(g.call("sin", x)),
  tan: (g, _, y) => g.plus(g.number(1), g.times(y, y)),
  sinh: (g, x) => g.call("cosh", x),
  cosh: (g, x) => g.call("sinh", x),
  tanh: (g, _, y) => g.minus(g.number(1), g.times(y, y)),
  asin: (g, x) => g.power(g.minus(g.number(1), g.times(x, x)), -0.5),
  acos: (g, x) => g.negative(g.power(g.minus(g.number(1), g.times(x, x)), -0.5)),
  atan: (g, x) => g.power(g.plus(g.number(1), g.times(x, x)), -1),
  atanh: (g, x) => g.power(g.minus(g.number(1), g.times(x, x)), -1),
};

export const ELEMENTARY_FUNCTIONS: readonly string[] = Object.keys(SLOPES);

export class ExpressionGraph {
  readonly #nodes: Node[] = [];
  readonly #known = new Map<string, Term>();
  readonly #slopes = new Map<string, Term>();
  readonly #specials: Special[] = [];

  #add(kind: Node["kind"], parts: Term[], detail: Node["detail"] = ""): Term {
    const key = `${kind} ${parts} ${detail}`;
    if (!this.#known.has(key)) this.#known.set(key, this.#nodes.push({ kind, parts, detail }) - 1);
    return this.#known.get(key)!;
  }

  /** The value of a term that is a plain number. */
  valueOf(term: Term): number | undefined {
    return this.#nodes[term].kind === "number" ? (this.#nodes[term].detail as number) : undefined;
  }

  number(value: number): Term {
    return this.#add("number", [], value);
  }

  input(index: number): Term {
    return this.#add("input", [], index);
  }

  plus(a: Term, b: Term): Term {
    const [x, y] = [this.valueOf(a), this.valueOf(b)];
    if (x !== undefined && y !== undefined) return this.number(x + y);
    return x === 0 ? b : y === 0 ? a : this.#add("+", [Math.min(a, b), Math.max(a, b)]);
  }

  times(a: Term, b: Term): Term {
    const [x, y] = [this.valueOf(a), this.valueOf(b)];
    if (x !== undefined && y !== undefined) return this.number(x * y);
    if (x === 0 || y === 0) return this.number(0);
    return x === 1 ? b : y === 1 ? a : this.#add("*", [Math.min(a, b), Math.max(a, b)]);
  }

  negative(a: Term): Term {
    return this.times(this.number(-1), a);
  }

  minus(a: Term, b: Term): Term {
    return this.plus(a, this.negative(b));
  }

  power(a: Term, exponent: number): Term {
    const x = this.valueOf(a);
    if (x !== undefined || exponent === 0) return this.number((x ?? 1) ** exponent);
    if (exponent === 1) return a;
    if (exponent === -1 || !Number.isInteger(2 * exponent) || Math.abs(exponent) > 32)
      return this.#add("power", [a], exponent);
    if (!Number.isInteger(exponent)) return this.power(this.call("sqrt", a), 2 * exponent);
    if (exponent < 0) return this.power(this.power(a, -1), -exponent);
    return this.times(this.power(a, exponent >> 1), this.power(a, exponent - (exponent >> 1)));
  }

  /** @param name One of `ELEMENTARY_FUNCTIONS`. */
  call(name: string, a: Term): Term {
    const x = this.valueOf(a);
    return x === undefined ? this.#add("call", [a], name) : this.number(Math[name as "exp"](x));
  }

  special(functions: Special, a: Term): Term {
    if (!this.#specials.includes(functions)) this.#specials.push(functions);
    return this.#add("special", [a], [this.#specials.indexOf(functions), 0]);
  }

  derivative(term: Term, input: number): Term {
    const key = `${term} ${input}`;
    if (!this.#slopes.has(key)) this.#slopes.set(key, this.#differentiate(term, input));
    return this.#slopes.get(key)!;
  }

  #differentiate(term: Term, input: number): Term {
    const { kind, parts, detail } = this.#nodes[term];
    if (parts.length === 0) return this.number(kind === "input" && detail === input ? 1 : 0);
    const [[a, b], [da, db]] = [parts, parts.map((part) => this.derivative(part, input))];
    if (kind === "+") return this.plus(da, db);
    if (kind === "*") return this.plus(this.times(da, b), this.times(a, db));
    if (kind === "call") return this.times(SLOPES[detail as string](this, a, term), da);
    if (kind === "power")
      return this.times(this.times(this.number(detail as number), this.power(a, (detail as number) - 1)), da);
    const [index, order] = detail as [number, number];
    return this.times(this.#add("special", [a], [index, order + 1]), da);
  }

  /** The code holds only numbers and the names in this file, so no text of a user's reaches it. */
  compile(term: Term, inputCount: number): Differentiable {
    const [lines, written] = [[] as string[], new Set<Term>()];
    const name = (own: Term): string => {
      const { kind, parts, detail } = this.#nodes[own];
      if (kind === "number") return `(${Number(detail)})`;
      if (written.has(own)) return `t${own}`;
      const [a, b] = parts.map(name);
      const texts = {
        input: `x[${detail}]`,
        "+": `${a} + ${b}`,
        "*": `${a} * ${b}`,
        power: detail === -1 ? `1 / ${a}` : `${a} ** (${detail})`,
        call: `Math.${detail}(${a})`,
        special: `specials[${String(detail).replace(",", "][")}](${a})`,
      };
      written.add(own);
      lines.push(`const t${own} = ${texts[kind]};`);
      return `t${own}`;
    };
    const slopes = Array.from({ length: inputCount }, (_, i) => this.derivative(term, i));
    const value = name(term);
    lines.push(`if (gradient === undefined) return ${value};`);
    slopes.forEach((slope, i) => lines.push(`gradient[${i}] = ${name(slope)};`));
    lines.push(`if (hessian === undefined) return ${value};`);
    slopes.forEach((slope, i) => {
      for (let j = 0; j <= i; j++)
        lines.push(
          `hessian[${i * inputCount + j}] = hessian[${j * inputCount + i}] = ${name(this.derivative(slope, j))};`,
        );
    });
    const source = `return (x, gradient, hessian) => {\n${lines.join("\n")}\nreturn ${value};\n};`;
    return new Function("specials", source)(this.#specials);
  }
}
