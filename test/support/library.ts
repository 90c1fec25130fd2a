// The built library, as users load it. Workers and WebAssembly need the build, and `npm test` makes it first.
export * from "../../dist/lib/index.js";
