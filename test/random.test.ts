import { randomProgram } from "./random/generate.mjs";
import { modesOf } from "./support/modes.mjs";
import { compareWithJava } from "./support/suite.mjs";

// A few seeds for every change; `node test/random/run.mjs` makes the long run.
compareWithJava([1, 2].map(randomProgram), modesOf);
