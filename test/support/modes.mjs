// Checks L2's graph after each pass, which is too slow for the modes that compile as a user's run does.
const STRICT = "-XX:+VerifyIR";
const EARLY_JIT = "-XX:CompileThreshold=2";
const EARLY_L2 = ["-XX:CompileThreshold=20", "-XX:L2Threshold=0", STRICT];
const collectOften = (program) => `-XX:GCALotInterval=${program.gcInterval}`;

export const NO_ADDONS = "--no-addons";

/** The flags of each way to run a program on Cortado. */
export const MODES = {
  default: () => [],
  int: () => ["-Xint"],
  comp: () => ["-Xcomp", STRICT],
  zero: () => ["-zero"],
  early: () => [EARLY_JIT, STRICT, "-XX:L2Threshold=1"],
  spill: () => [EARLY_JIT, STRICT, "-XX:L1Registers=4"],
  l2: () => EARLY_L2,
  "l2-spill": () => [...EARLY_L2, "-XX:L1Registers=4", "-XX:UseAVX=0"],
  deopt: (program) => [...EARLY_L2, "-XX:DeoptimizeALotInterval=3", collectOften(program)],
  gc: (program) => [EARLY_JIT, STRICT, collectOften(program)],
  "gc-zero": (program) => ["-zero", collectOften(program)],
  // Node's own flag. Without koffi, Node's calls imitate the kernel's, as they do on other hosts.
  "no-addons": () => [NO_ADDONS, "-zero"],
};

/** A program that skips one of L1's modes skips L2's too, and one that skips Zero cannot do without addons. */
const COUNTERPARTS = { l2: "early", "l2-spill": "spill", deopt: "spill", "no-addons": "zero" };

/** The names of the modes that apply to a program. */
export function modesOf(program) {
  const unknown = program.skippedModes.find((mode) => !(mode in MODES));
  if (unknown) throw new Error(`${program.name} skips "${unknown}", which is not one of ${Object.keys(MODES)}`);
  return Object.keys(MODES).filter(
    (mode) => ![mode, COUNTERPARTS[mode]].some((name) => program.skippedModes.includes(name)),
  );
}

/** By folder, the modes besides `default` that are most likely to show a fault. All of them would take too long for each change. */
const ROUTINE_MODES = {
  bytecode: ["zero", "spill", "l2"],
  classes: ["zero"],
  invoke: ["early"],
  io: ["zero"],
  jit: ["spill", "l2"],
  jni: ["comp"],
  memory: ["gc", "gc-zero"],
  net: ["zero"],
  system: ["zero"],
  threads: ["zero", "l2"],
};

/** The modes that `npm test` runs a program in. */
export function routineModesOf(program) {
  const folderModes = program.isCostly ? undefined : ROUTINE_MODES[program.name.split("/")[0]];
  const chosen = ["default", ...(folderModes ?? []), ...program.extraModes];
  // `no-addons` runs Zero too, and the default mode has the kernel's calls.
  const isCovered = (mode) => mode === "zero" && chosen.includes("no-addons");
  return modesOf(program).filter((mode) => chosen.includes(mode) && !isCovered(mode));
}
