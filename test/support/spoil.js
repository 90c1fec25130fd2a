// Runs within a kernel. It catches the call that an example makes, and gives that call again with one argument spoiled.
const AsyncFunction = (async () => {}).constructor;
const isRecord = (value) =>
  typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype;
/** Results and models have methods, and are passed on whole. */
const isPlain = (value) =>
  Array.isArray(value) ||
  (isRecord(value) &&
    !("recipe" in value) &&
    !("warnings" in value) &&
    Object.getOwnPropertySymbols(value).length === 0);

/** What the work grows with, so that 1e12 is absurd. As a limit, a length or a stride it may be right. */
const COUNT =
  /\.(steps|count|points|elements|nodes|mesh|slices|sweeps|trials|bins|layers|repeat|supercell|images|threads)$/;
/** The options that are sizes or counts. */
const SIZE =
  /(steps|count|points|size|elements|nodes|mesh|slices|sweeps|samples|radius|cutoff|spacing|length|width|bins|layers|repeat|supercell|grid|images|threads|modes|order|every|degree|levels|iterations|vacuum|thickness|resolution)$/i;

/** The arguments of the first call of `name` in the code, which ends there. */
export async function argumentsOf(library, name, code) {
  const [space, member] = name.split(".");
  const caught = {};
  const spy = (...args) => {
    throw Object.assign(caught, { args });
  };
  try {
    await new AsyncFunction(space, code)(member ? { ...library[space], [member]: spy } : spy);
  } catch (error) {
    if (error !== caught) throw error;
  }
  return caught.args;
}

/** Copies of a value, each with one number changed. Of a list, only the first item is. */
function* withNumbers(value, place) {
  if (typeof value === "number") {
    yield { place, wrong: "NaN", value: NaN, mustFail: true };
    for (const number of [-3, 1e12]) yield { place, wrong: String(number), value: number, mustFail: COUNT.test(place) };
  } else if (isPlain(value))
    for (const key of Object.keys(value).slice(0, Array.isArray(value) ? 1 : 12))
      for (const inner of withNumbers(value[key], `${place}.${key}`))
        yield {
          ...inner,
          value: Object.assign(Array.isArray(value) ? [...value] : { ...value }, { [key]: inner.value }),
        };
}

/** @param options The index of the argument with the options, and their names. */
export function spoiled(args, options) {
  const cases = args.flatMap((value, k) =>
    [
      ...withNumbers(value, `argument ${k + 1}`),
      { place: `argument ${k + 1}`, wrong: "a wrong shape", value: [[[null]]], mustFail: true },
    ].map((one) => ({ ...one, args: args.with(k, one.value) })),
  );
  if (options.index >= 0 && options.index <= args.length) {
    const given = args[options.index] ?? {};
    for (const name of ["misspelt", ...options.names.filter((name) => given[name] === undefined)])
      cases.push({
        place: name,
        wrong: "NaN",
        mustFail: true,
        args: Object.assign([...args], { [options.index]: { ...given, [name]: NaN } }),
      });
    for (const name of options.names.filter((name) => given[name] === undefined && SIZE.test(name)))
      for (const size of [-3, 1e12])
        cases.push({
          place: name,
          wrong: String(size),
          mustFail: size < 0 || COUNT.test(`.${name}`),
          args: Object.assign([...args], { [options.index]: { ...given, [name]: size } }),
        });
  }
  return cases;
}

/** The numbers near the top of a result, and of its table, as [place, number]. Times are left out. */
export function numbersIn(value, place = "", depth = 3) {
  if (typeof value === "number") return Number.isFinite(value) ? [[place, value]] : [];
  if (typeof value !== "object" || value === null || depth === 0) return [];
  if (typeof value.objects === "function") return numbersIn(value.objects(), place, 2);
  if (value.positions && value.species) return numbersIn(value.positions, place, 2);
  const keys = value.length > 0 ? [0, value.length >> 1, value.length - 1] : Object.keys(value);
  return keys.flatMap((key) =>
    /seconds|speedup/i.test(key) ? [] : numbersIn(value[key], `${place}.${key}`, depth - 1),
  );
}
