// Notebooks in nbformat 4.
import { readFileSync, statSync } from "node:fs";
import type { Content } from "../protocol/message.ts";

const MOST_BYTES = 500e6;

export interface Cell {
  cell_type: string;
  id?: string;
  source: string | string[];
  metadata: Content;
  attachments?: Record<string, Content>;
  outputs?: Content[];
  execution_count?: number | null;
}

export interface Notebook {
  cells: Cell[];
  metadata: Content;
  nbformat: number;
  nbformat_minor: number;
}

/** nbformat lets any text be a list of lines. */
export const joined = (text: string | string[]): string => (Array.isArray(text) ? text.join("") : text);

export const lines = (text: string): string[] => text.match(/[^\n]*\n|[^\n]+/g) ?? [];

const isText = (source: unknown): boolean => [source].flat().every((line) => typeof line === "string");

export function readNotebook(path: string): Notebook {
  const fail = (problem: string): never => {
    throw new Error(`${path} ${problem}`);
  };
  const stats = statSync(path, { throwIfNoEntry: false }) ?? fail("does not exist.");
  if (stats.isDirectory()) fail("is a folder. Give a notebook (.ipynb).");
  if (stats.size > MOST_BYTES) fail(`is larger than ${MOST_BYTES / 1e6} MB. Clear its outputs first.`);
  const bytes = readFileSync(path);
  if (bytes[0] === 0x1f && bytes[1] === 0x8b) fail("is compressed with gzip. Unpack it first.");
  if (bytes.subarray(0, 4).includes(0)) fail("is not UTF-8 text. Save it from Jupyter, or as UTF-8.");
  let notebook: Notebook;
  try {
    notebook = JSON.parse(bytes.toString().replace(/^\uFEFF/, ""));
  } catch (error) {
    return fail(`is not a notebook, since it is not valid JSON: ${(error as Error).message}.`);
  }
  if (notebook?.nbformat !== 4 || !Array.isArray(notebook.cells)) {
    fail("is not a notebook in nbformat 4. Jupyter converts an older one when it saves it.");
  }
  const broken = notebook.cells.findIndex((cell) => typeof cell?.cell_type !== "string" || !isText(cell.source));
  if (broken >= 0) fail(`has no cell_type or no source in cell ${broken + 1}.`);
  return withRequiredFields(notebook);
}

/** Fills in what a notebook written by hand may lack. From nbformat 4.5 on, each cell needs an id of its own. */
function withRequiredFields(notebook: Notebook): Notebook {
  const taken = new Set<string>();
  const cells = notebook.cells.map((cell) => {
    const id =
      cell.id && /^[\w-]{1,64}$/.test(cell.id) && !taken.has(cell.id) ? cell.id : crypto.randomUUID().slice(0, 8);
    taken.add(id);
    return { ...cell, id, metadata: cell.metadata ?? {} };
  });
  return {
    ...notebook,
    cells,
    metadata: notebook.metadata ?? {},
    nbformat_minor: Math.max(5, notebook.nbformat_minor ?? 0),
  };
}

export const notebookText = (notebook: Notebook): string => `${JSON.stringify(notebook, undefined, 1)}\n`;
