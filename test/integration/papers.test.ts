import { testPapers } from "../support/papers.ts";

testPapers("quick");
