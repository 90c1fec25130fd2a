// The public names of substrates, and of layers of atoms on them.
export { flatSurface, holeArray, trench, type HeightMap } from "../substrate/height-map.ts";
export { heightMap, type HeightMapOptions } from "../substrate/own-height-map.ts";
export { substrateField } from "../substrate/substrate-field.ts";
export { substrate, type Sublayer, type Substrate, type SubstrateInteraction } from "../substrate/substrate.ts";
export { calibrate, type CalibrateOptions, type ShellCalibration } from "./calibrate.ts";
export { drapeAtoms, type DrapeAtomsOptions, type DrapedAtoms } from "./drape-atoms.ts";
export { layerDeformation, type LayerDeformation } from "./layer-deformation.ts";
export { peelAtoms, type PeelAtomsOptions, type PeeledAtoms } from "./peel-atoms.ts";
