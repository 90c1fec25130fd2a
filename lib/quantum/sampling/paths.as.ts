// AssemblyScript: the kernel of paths.ts.
export { measure } from "./estimators.as";
export { configure } from "./lanes.as";
export { bridgeMoves, shiftMoves, strayed, takeAccepted } from "./moves.as";
