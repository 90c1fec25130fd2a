// Turns a cell into an async function. Its declarations become assignments to variables that outlive it, its imports
// become calls, and its awaits go through the runner's hooks.
import type TS from "typescript";
import { AWAIT_HOOKS } from "../../lib/core/interrupt.ts";
import { boundNames, isVar, isVarScope, type ParsedCell } from "./parse-cell.ts";
import { EMIT_OPTIONS, ts } from "./typescript.ts";

export interface CompiledCell {
  /** What stack traces call the cell, such as `cell[3]`. */
  name: string;
  source: string;
  /** How many characters were put before the source's first line. */
  shift: number;
  /** JavaScript whose value is an async function. That returns the cell's last value in an array, if it has one. */
  script: string;
  sourceMap: string;
  /** The variables that the function assigns to. */
  variables: string[];
}

const { factory } = ts;

const callHook = (name: string, ...args: TS.Expression[]): TS.Expression =>
  factory.createCallExpression(
    factory.createPropertyAccessExpression(factory.createIdentifier(AWAIT_HOOKS), name),
    [],
    args,
  );

const awaitOf = (value: TS.Expression): TS.Expression =>
  callHook("resume", factory.createAwaitExpression(callHook("suspend", value)));

/** Gives a new node the place of `original` in the source map. */
const placed = <T extends TS.Node>(node: T, original: TS.Node): T => ts.setSourceMapRange(node, original);

const assign = (name: string, value: TS.Expression, original: TS.Node): TS.Statement =>
  placed(factory.createExpressionStatement(factory.createAssignment(factory.createIdentifier(name), value)), original);

/** The left side of the assignment that does what a declaration of `name` does. */
function targetOf(name: TS.BindingName): TS.Expression {
  if (ts.isIdentifier(name)) return name;
  const withDefault = ({ name, initializer }: TS.BindingElement): TS.Expression =>
    initializer ? factory.createAssignment(targetOf(name), initializer) : targetOf(name);
  if (ts.isArrayBindingPattern(name)) {
    const items = name.elements.map((item) => {
      if (!ts.isBindingElement(item)) return item;
      return item.dotDotDotToken ? factory.createSpreadElement(targetOf(item.name)) : withDefault(item);
    });
    return factory.createArrayLiteralExpression(items);
  }
  const properties = name.elements.map((item) =>
    item.dotDotDotToken
      ? factory.createSpreadAssignment(targetOf(item.name))
      : factory.createPropertyAssignment(item.propertyName ?? (item.name as TS.Identifier), withDefault(item)),
  );
  return factory.createObjectLiteralExpression(properties);
}

/** Makes the awaits within the functions of an imported file interruptible. Those at its top must always go on. */
export const interruptibleFunctions: TS.TransformerFactory<TS.SourceFile> = (context) => (file) => {
  const visit = (node: TS.Node): TS.Node =>
    ts.isFunctionLike(node) ? routeThroughHooks(node, context, false) : ts.visitEachChild(node, visit, context);
  return ts.visitEachChild(file, visit, context);
};

function routeThroughHooks<T extends TS.Node>(root: T, context: TS.TransformationContext, isCell = true): T {
  const visit = (original: TS.Node): TS.Node => {
    const node = ts.visitEachChild(original, visit, context);
    if (ts.isAwaitExpression(node)) return placed(awaitOf(node.expression), node);
    if (isCell && ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword) {
      return placed(callHook("importFromCell", ...node.arguments), node);
    }
    if (!ts.isForOfStatement(node) || !node.awaitModifier) return node;
    const items = callHook("suspendEach", node.expression);
    return factory.updateForOfStatement(node, node.awaitModifier, node.initializer, items, node.statement);
  };
  return ts.visitEachChild(root, visit, context);
}

/** Collects the body of a cell's function. Imports and functions come first, as JavaScript hoists them. */
class CellBody {
  readonly variables = new Set<string>();
  readonly #imports: TS.Statement[] = [];
  readonly #functions: TS.Statement[] = [];
  readonly #rest: TS.Statement[] = [];
  readonly #mayBeType: (name: string) => boolean;

  constructor(mayBeType: (name: string) => boolean) {
    this.#mayBeType = mayBeType;
  }

  get statements(): TS.Statement[] {
    return [...this.#functions, ...this.#imports, ...this.#rest];
  }

  add(node: TS.Statement, isResult: boolean, context: TS.TransformationContext): void {
    if (ts.isImportDeclaration(node)) return this.#addImport(node);
    if (ts.isExportDeclaration(node)) return;
    const modifiers = (ts.canHaveModifiers(node) ? (ts.getModifiers(node) ?? []) : []).filter(
      ({ kind }) => kind === ts.SyntaxKind.AsyncKeyword,
    );
    if (ts.isFunctionDeclaration(node)) {
      const { asteriskToken, name, parameters, body } = node;
      const value = factory.createFunctionExpression(modifiers, asteriskToken, name, [], parameters, undefined, body!);
      if (name) this.#functions.push(this.#declare(name.text, value, node));
    } else if (ts.isClassDeclaration(node)) {
      const value = factory.createClassExpression([], node.name, undefined, node.heritageClauses, node.members);
      if (node.name) this.#rest.push(this.#declare(node.name.text, value, node));
    } else if (ts.isVariableStatement(node)) {
      this.#rest.push(placed(factory.createExpressionStatement(this.#assignments(node.declarationList, true)), node));
    } else if (ts.isExportAssignment(node) || (isResult && ts.isExpressionStatement(node))) {
      const value = factory.createArrayLiteralExpression([node.expression]);
      this.#rest.push(
        placed(isResult ? factory.createReturnStatement(value) : factory.createExpressionStatement(value), node),
      );
    } else {
      this.#rest.push(this.#hoistVars(node, context) as TS.Statement);
    }
  }

  #declare(name: string, value: TS.Expression, original: TS.Node): TS.Statement {
    this.variables.add(name);
    return assign(name, value, original);
  }

  /** With `resets`, a variable without an initial value loses the one from an earlier run. */
  #assignments({ declarations }: TS.VariableDeclarationList, resets: boolean): TS.Expression {
    const parts = declarations.map((declaration) => {
      const { name, initializer } = declaration;
      for (const variable of boundNames(name)) this.variables.add(variable);
      const value = initializer ?? (resets ? factory.createVoidZero() : undefined);
      return value ? placed(factory.createAssignment(targetOf(name), value), declaration) : targetOf(name);
    });
    return parts.reduce((left, right) => factory.createComma(left, right));
  }

  /** A `var` within a block or a loop belongs to the whole cell too. */
  #hoistVars(node: TS.Node, context: TS.TransformationContext): TS.Node {
    if (isVarScope(node)) return node;
    if (ts.isVariableStatement(node) && isVar(node.declarationList)) {
      return placed(factory.createExpressionStatement(this.#assignments(node.declarationList, false)), node);
    }
    if (ts.isVariableDeclarationList(node) && isVar(node)) return this.#assignments(node, false);
    return ts.visitEachChild(node, (child) => this.#hoistVars(child, context), context);
  }

  #addImport(node: TS.ImportDeclaration): void {
    const specifier = factory.createStringLiteral((node.moduleSpecifier as TS.StringLiteral).text);
    const module = factory.createIdentifier(`${AWAIT_HOOKS}Module`);
    const loading = factory.createVariableDeclaration(
      module,
      undefined,
      undefined,
      awaitOf(callHook("importFromCell", specifier)),
    );
    const block: TS.Statement[] = [
      placed(
        factory.createVariableStatement([], factory.createVariableDeclarationList([loading], ts.NodeFlags.Const)),
        node,
      ),
    ];
    const bind = (local: TS.Identifier, exported: string): void => {
      const mayBeType = this.#mayBeType(local.text) ? factory.createTrue() : factory.createFalse();
      const value = callHook("exportOf", module, specifier, factory.createStringLiteral(exported), mayBeType);
      block.push(this.#declare(local.text, value, local));
    };
    const { name, namedBindings } = node.importClause ?? {};
    if (name) bind(name, "default");
    if (namedBindings && ts.isNamespaceImport(namedBindings)) {
      block.push(this.#declare(namedBindings.name.text, callHook("namespaceOf", module), node));
    } else {
      for (const item of namedBindings?.elements ?? []) bind(item.name, (item.propertyName ?? item.name).text);
    }
    this.#imports.push(factory.createBlock(block, true));
  }
}

/** `import x = require("…")` has no form in an ES module, so it becomes a plain declaration. */
function requireAsVariable(node: TS.Statement): TS.Statement {
  if (!ts.isImportEqualsDeclaration(node) || !ts.isExternalModuleReference(node.moduleReference)) return node;
  const value = factory.createCallExpression(
    factory.createIdentifier("require"),
    [],
    [node.moduleReference.expression],
  );
  return factory.createVariableStatement(
    [],
    [factory.createVariableDeclaration(node.name, undefined, undefined, value)],
  );
}

/** @param mayBeType Whether an imported name may be a type, so that its absence from the module is no error. */
export function transformCell(cell: ParsedCell, name: string, mayBeType: (name: string) => boolean): CompiledCell {
  const body = new CellBody(mayBeType);
  const last = cell.file.statements.findLast((statement) => !ts.isEmptyStatement(statement));
  const resultEnd = last && ts.isExpressionStatement(last) ? last.end : undefined;
  const toFunction: TS.TransformerFactory<TS.SourceFile> = (context) => (file) => {
    for (const statement of routeThroughHooks(file, context).statements) {
      body.add(statement, ts.getOriginalNode(statement).end === resultEnd, context);
    }
    const modifiers = [factory.createModifier(ts.SyntaxKind.AsyncKeyword)];
    const block = factory.createBlock(body.statements, true);
    const cellFunction = factory.createArrowFunction(modifiers, undefined, [], undefined, undefined, block);
    return factory.updateSourceFile(file, [factory.createExpressionStatement(cellFunction)]);
  };
  const { outputText, sourceMapText } = ts.transpileModule(cell.text, {
    // An import that this cell does not use is kept for later cells.
    compilerOptions: { ...EMIT_OPTIONS, sourceMap: true, verbatimModuleSyntax: true, removeComments: true },
    transformers: {
      before: [() => (file) => factory.updateSourceFile(file, file.statements.map(requireAsVariable))],
      after: [toFunction],
    },
  });
  const script = outputText.replace(/\/\/# sourceMappingURL=.*\s*$/, "");
  const { source, shift } = cell;
  return { name, source, shift, script, sourceMap: sourceMapText!, variables: [...body.variables] };
}
