// Jupyter counts positions in Unicode code points; JavaScript counts UTF-16 units.

export const offsetOfCursor = (code: string, cursor: number): number => [...code].slice(0, cursor).join("").length;

export const cursorOfOffset = (code: string, offset: number): number => [...code.slice(0, offset)].length;
