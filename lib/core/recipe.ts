/**
 * How to rebuild a value elsewhere, such as on a worker: call the public function `make` with `args`.
 * The arguments are plain data, typed arrays, functions, or other values that have a recipe.
 */
export interface Recipe {
  readonly make: string;
  readonly args: readonly unknown[];
  /** The value is not what `make` gives, but what the method `scaled` of that gives for these arguments. */
  readonly scaled?: readonly unknown[];
}
