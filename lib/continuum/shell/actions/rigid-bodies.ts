// How far the points of a shell are from rigid bodies.
import { checkPositive, describeValue } from "../../../core/checks.ts";
import { checkOptions } from "../../../core/options.ts";
import type { Recipe } from "../../../core/recipe.ts";
import type { HeightMap } from "../../substrate/height-map.ts";
import type { Quadrature } from "../element/quadrature.ts";
import { dot, forEachPoint, WIDTH, type SurfacePoint } from "../element/surface-point.ts";

/**
 * Returns a point's distance from a body, which is negative inside. It writes the gradient of the distance, which is the
 * body's normal, and then its Hessian, which is Σ tᵢ⊗tᵢ/(r + 1/kᵢ) over the principal curvatures.
 */
export type Distance = (point: SurfacePoint, derivatives: Float64Array) => number;

export interface Cavity {
  readonly radius: number;
  readonly fillet: number;
  readonly recipe: Recipe;
}

/**
 * The plane z = 0 with a round, bottomless hole about the z axis. Its rim is rounded: the plane ends at `radius`, and the
 * wall stands at `radius` less `fillet`.
 *
 * @example
 * shell.adhesion(shell.cavity({ radius: 5000, fillet: 500 }), { energy: 0.45 });
 */
export function cavity(options: { radius: number; fillet: number }): Cavity {
  const caller = "shell.cavity";
  checkOptions(caller, options, ["radius", "fillet"]);
  const [radius, fillet] = (["radius", "fillet"] as const).map((name) => checkPositive(caller, name, options[name]));
  if (fillet >= radius)
    throw new RangeError(`${caller}: the fillet must be below the radius, but got ${fillet} and ${radius}.`);
  return { radius, fillet, recipe: { make: caller, args: [options] } };
}

function cavityDistance({ radius, fillet }: Cavity): Distance {
  return ({ jets }, out) => {
    const rho = Math.sqrt(jets[0] ** 2 + jets[1] ** 2) || 1e-12;
    // From the nearest point of the solid that is left when the surface is worn back by the fillet.
    const inward = Math.min(0, rho - radius);
    const upward = Math.max(0, jets[2] + fillet);
    const reach = Math.sqrt(inward * inward + upward * upward);
    const cos = jets[0] / rho;
    const sin = jets[1] / rho;
    const radial = inward / reach;
    const vertical = upward / reach;
    const round = inward < 0 && upward > 0 ? 1 / reach : 0;
    const hoop = radial / rho;
    out[0] = radial * cos;
    out[1] = radial * sin;
    out[2] = vertical;
    out[3] = round * (vertical * cos) ** 2 + hoop * sin * sin;
    out[7] = round * (vertical * sin) ** 2 + hoop * cos * cos;
    out[11] = round * radial * radial;
    out[4] = out[6] = (round * vertical * vertical - hoop) * cos * sin;
    out[5] = out[9] = -round * vertical * radial * cos;
    out[8] = out[10] = -round * vertical * radial * sin;
    return reach - fillet;
  };
}

export function sphereDistance(center: readonly number[], radius: number): Distance {
  return ({ jets }, out) => {
    for (let c = 0; c < 3; c++) out[c] = jets[c] - center[c];
    const reach = Math.sqrt(dot(out, 0, out, 0));
    for (let c = 0; c < 3; c++) out[c] /= reach;
    for (let i = 0; i < 3; i++)
      for (let j = 0; j < 3; j++) out[3 + 3 * i + j] = ((i === j ? 1 : 0) - out[i] * out[j]) / reach;
    return reach - radius;
  };
}

/** Each point keeps the tangent plane below its unloaded position, so there is no search for the nearest point. */
export function heightMapDistance(surface: HeightMap, { rest, weights }: Quadrature): Distance {
  const planes = new Float64Array(4 * weights.length);
  for (let k = 0; k < weights.length; k++) {
    const [x, y] = rest.subarray(WIDTH * k, WIDTH * k + 2);
    const [alongX, alongY] = surface.slopeAt(x, y);
    const plane = [-alongX, -alongY, 1, surface.heightAt(x, y) - alongX * x - alongY * y];
    planes.set(
      plane.map((part) => part / Math.hypot(alongX, alongY, 1)),
      4 * k,
    );
  }
  return ({ jets, index }, out) => {
    for (let c = 0; c < 3; c++) out[c] = planes[4 * index + c];
    return dot(jets, 0, out, 0) - planes[4 * index + 3];
  };
}

/** In Å: the gap within which a point touches, and the error of the tangent plane that gets a warning there. */
const [TOUCHING, MOST_ERROR] = [6, 1];

export function slidingDoubt(
  body: HeightMap | Cavity,
  quadrature: Quadrature,
  distance: Distance,
  u: Float64Array,
): string | undefined {
  if (!("heightAt" in body) || body.symmetry === "flat") return undefined;
  const normal = new Float64Array(12);
  let error = 0;
  forEachPoint(quadrature, u, (point) => {
    const gap = distance(point, normal);
    if (gap > TOUCHING) return;
    const [x, y, z] = [0, 1, 2].map((c) => point.jets[c] - gap * normal[c]);
    error = Math.max(error, Math.abs(z - body.heightAt(x, y)) * normal[2]);
  });
  if (error <= MOST_ERROR) return undefined;
  return `the sheet has slid so far that the tangent planes which stand for the substrate miss it by over ${MOST_ERROR} Å`;
}

export function distanceTo(caller: string, body: HeightMap | Cavity): (quadrature: Quadrature) => Distance {
  if (body?.recipe?.make === "shell.cavity") return () => cavityDistance(body as Cavity);
  if (typeof (body as HeightMap | undefined)?.heightAt === "function")
    return (quadrature) => heightMapDistance(body as HeightMap, quadrature);
  throw new TypeError(
    `${caller}: expected a rigid surface, but got ${describeValue(body)}. Make one with shell.flatSurface, shell.cavity or shell.heightMap.`,
  );
}
