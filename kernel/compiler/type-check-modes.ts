export const TYPE_CHECK_MODES = ["lenient", "strict", "off"] as const;
export type TypeCheckMode = (typeof TYPE_CHECK_MODES)[number];
