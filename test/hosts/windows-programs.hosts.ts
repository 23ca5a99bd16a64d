// A sample of the test programs under Wine, each against `java.exe`.
import { describe } from "vitest";
import { HOSTS } from "../support/hosts/index.mjs";
import { findPrograms, onRelease } from "../support/programs.mjs";
import { compareWithJava } from "../support/suite.mjs";
import { has } from "../support/tools.mjs";

/** By release, the programs and their modes. */
const SAMPLE = {
  17: {
    "windows/JavaIo": ["zero"],
    "windows/NioFiles": ["default"],
    "windows/Children": ["default"],
    "windows/Dlls": ["default"],
    "net/Sockets": ["default"],
  },
  21: {
    "windows/Settings": ["default"],
    "windows/Winsock": ["default"],
    "windows/Mscapi": ["default"],
    "windows/WindowsForeign": ["default"],
  },
};

describe.runIf(has("wine") && has("x86_64-w64-mingw32-gcc"))("Windows", () => {
  const programs = findPrograms(HOSTS.windows);
  const named = (wanted) => programs.find(({ name }) => name === wanted);
  compareWithJava(
    Object.entries(SAMPLE).flatMap(([release, chosen]) =>
      Object.keys(chosen).map((name) => onRelease(named(name), Number(release))),
    ),
    ({ name, release }) => SAMPLE[release][name],
  );
});
