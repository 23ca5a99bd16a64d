// The hosts that a test program can run on.
import { here } from "./here.mjs";
import { windows } from "./windows.mjs";

export const HOSTS = { here, windows };
