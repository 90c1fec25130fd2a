// Subscripts and superscripts in a chart's text, written as C_{11} and m^{-2}.

const SCRIPT = /([_^])\{([^{}<>]{1,30})\}/g;
const LETTERS: Record<string, [string, string]> = {
  _: ["0123456789+-=()aehijklmnoprstuvx", "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ"],
  "^": ["0123456789+-=()in", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ⁱⁿ"],
};

/** Vega draws only plain text, so on the screen they are the letters of Unicode, where it has them all. */
export const withScriptLetters = (text: string): string =>
  text.replace(SCRIPT, (whole, sign: string, script: string) => {
    const [plain, small] = LETTERS[sign];
    return [...script].every((letter) => plain.includes(letter))
      ? [...script].map((letter) => small[plain.indexOf(letter)]).join("")
      : whole;
  });

/** `Å^1.5` becomes `Å¹˙⁵`. */
export const withRaisedDecimals = (text: string): string =>
  text.replace(/\^(-?\d{1,3})\.(\d{1,3})(?!\d)/g, (_, whole, part) => withScriptLetters(`^{${whole}}˙^{${part}}`));

/** In an image, the others are set too. */
export const withScriptSpans = (svg: string): string =>
  svg.replace(/>[^<]+</g, (text) =>
    text.replace(
      SCRIPT,
      (_, sign, script) => `<tspan baseline-shift="${sign === "_" ? "-25%" : "40%"}" font-size="75%">${script}</tspan>`,
    ),
  );

/** Sets each digit low, as in `Ti₂O₄` and `Σ₁`. */
export const withSubscripts = (text: string): string => text.replace(/\d/g, (digit) => LETTERS._[1][Number(digit)]);
