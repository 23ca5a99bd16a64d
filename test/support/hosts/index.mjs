// The hosts that a test program can run on.
import { arm64 } from "./arm64.mjs";
import { darwin } from "./darwin.mjs";
import { here } from "./here.mjs";
import { windows } from "./windows.mjs";

export const HOSTS = { here, windows, darwin, arm64 };
