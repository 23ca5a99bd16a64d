import { routineModesOf } from "./support/modes.mjs";
import { findPrograms, onRelease } from "./support/programs.mjs";
import { compareWithJava } from "./support/suite.mjs";

const NEWEST = 25;
/** Of the programs that suit Java 17, those that also run on 21. Its natives are mostly those of 17 or of 25. */
const SAMPLE_ON_21 = ["classes/Reflection", "invoke/Lambdas", "io/FileSystem", "net/Sockets"];

/** The release on which a program runs in more modes than the default. */
const mainRelease = ({ releases }) => (releases.includes(17) ? 17 : Math.max(...releases));

const runsOn = ({ name, releases }, release) =>
  release === 17 || release === NEWEST || !releases.includes(17) || SAMPLE_ON_21.includes(name);

compareWithJava(
  findPrograms().flatMap((program) =>
    program.releases.filter((release) => runsOn(program, release)).map((release) => onRelease(program, release)),
  ),
  (program) => (program.release === mainRelease(program) ? routineModesOf(program) : ["default"]),
);
