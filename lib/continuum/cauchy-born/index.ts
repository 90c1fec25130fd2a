// The names of the namespace `cauchyBorn`, which is also the subpath unitcell/cauchy-born.
export { chain, type Chain } from "../chain/chain.ts";
export { solveChain, type ChainRun } from "../chain/solve-chain.ts";
export { meshfreeTube } from "../meshfree/meshfree-tube.ts";
export { shapeFunctions, type ShapeFunctions } from "../meshfree/shape-functions.ts";
export { material, type CauchyBornMaterial } from "./material.ts";
export { point, type CauchyBornPoint } from "./point.ts";
export { response, type TubeResponse } from "./response.ts";
export { tube, type Tube } from "./tube.ts";
