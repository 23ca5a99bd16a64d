// dist/inspector.cjs, which `cortado-inspect` and the API's `inspect` load.
export { inspect } from "./api.ts";
export { command } from "./command.ts";
