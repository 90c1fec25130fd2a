import js from "@eslint/js";
import typescript from "typescript-eslint";

/** The folders of lib/. Each may import only from those before it. */
const LAYERS = [
  "core",
  "numerics",
  "present",
  "parallel",
  "structure",
  "model",
  "io",
  "fields",
  "potentials",
  "external",
  "ofdft",
  "atomistics",
  "properties",
  "electronic",
  "quantum",
  "continuum",
  "stochastic",
  "coupling",
  "storage",
];

const layering = LAYERS.map((layer, index) => ({
  files: [`lib/${layer}/**`],
  rules: {
    "no-restricted-imports": [
      "error",
      {
        patterns: [
          {
            regex: `^(\\.\\./)+((${[...LAYERS.slice(index + 1), "kernel"].join("|")})/|index\\.ts$)|^unitcell$`,
            message: `lib/${layer} may import only from: ${LAYERS.slice(0, index).join(", ") || "itself"}.`,
          },
        ],
      },
    ],
  },
}));

export default [
  { ignores: ["**/node_modules", "dist"] },
  js.configs.recommended,
  ...typescript.configs.recommended,
  { rules: { "no-undef": "off", eqeqeq: ["error", "smart"] } },
  {
    files: ["lib/**", "kernel/**", "bench/**", "tools/**"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  { files: ["test/**"], rules: { "@typescript-eslint/no-explicit-any": "off" } },
  ...layering,
];
