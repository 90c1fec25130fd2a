// The public names of this folder.
export type { MimeBundle } from "./host.ts";
