// What the commands of a stand-in for `java` and of a bundle are made from.
import { windowsStarter } from "../cpu/x86/windows/starter.ts";
import type { Commands } from "../host/node/stand-in.ts";
import { TOOLS } from "./options/tools.ts";

/** Windows on arm64 emulates x86-64, so one kind of starter serves both. */
export const JDK_COMMANDS: Commands = { tools: TOOLS, windowsStarter };
