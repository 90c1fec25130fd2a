// The public names of this folder.
export { loadResult, saveResult } from "./save-result.ts";
