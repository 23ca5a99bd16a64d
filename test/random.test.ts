import { randomProgram } from "./random/generate.mjs";
import { modesOf } from "./support/modes.mjs";
import { compareWithJava } from "./support/suite.mjs";

// One seed for every change; `node test/random/run.mjs` makes the long run.
compareWithJava([randomProgram(1)], modesOf);
