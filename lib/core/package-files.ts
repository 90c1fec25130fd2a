import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

function findPackageRoot(): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, "package.json")) && dirname(folder) !== folder) folder = dirname(folder);
  return folder;
}

const packageRoot = findPackageRoot();

/** The absolute path of a file of this package, such as `packageFile("dist/lib/index.js")`, from source or build. */
export function packageFile(relativePath: string): string {
  return join(packageRoot, relativePath);
}

const manifest = JSON.parse(readFileSync(packageFile("package.json"), "utf8"));

export const VERSION: string = manifest.version;

/** Each subpath of the package: how a script imports it, its name in the library, and the file of its types. */
export const NAMESPACES: readonly { specifier: string; name: string; types: string }[] = Object.entries<{
  types?: string;
}>(manifest.exports).flatMap(([path, { types }]) =>
  path !== "." && types
    ? {
        specifier: `unitcell${path.slice(1)}`,
        name: path.slice(2).replace(/-(.)/g, (_, letter) => letter.toUpperCase()),
        types: packageFile(types),
      }
    : [],
);
