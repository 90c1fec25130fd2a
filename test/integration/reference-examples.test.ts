import { reference, testExamples } from "../support/examples.ts";

testExamples(
  "the examples of the reference",
  reference.filter(({ code }) => code),
);
