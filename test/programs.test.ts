import { routineModesOf } from "./support/modes.mjs";
import { findPrograms } from "./support/programs.mjs";
import { compareWithJava } from "./support/suite.mjs";

compareWithJava(findPrograms(), routineModesOf);
