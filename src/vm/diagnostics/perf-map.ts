// The names of generated code, in the file where Linux's `perf` looks for them.
import { Assembler } from "../../cpu/x86/assembler.ts";
import { X86Listing } from "../../cpu/x86/listing.ts";
import { generateStubs } from "../../cpu/x86/x64/stubs.ts";
import type { X64Target } from "../../cpu/x86/x64/target.ts";
import { type Address, Region } from "../../heap/layout.ts";
import { takePerfMap } from "../../host/node/perf-map.ts";
import { CodeRange } from "../../runtime/frames/layout.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import { NativeEngine } from "../../tiers/native-engine.ts";
import { writeReport } from "./report-file.ts";

type Named = readonly [name: string, start: Address];
type Range = readonly [name: string, start: Address, end: Address];

/** Of pieces of code that lie one after another. */
function rangesOf(pieces: readonly Named[], end: Address): Range[] {
  const sorted = [...pieces].sort((a, b) => a[1] - b[1]);
  return sorted.map(([name, start], i) => [`[stub] ${name}`, start, sorted[i + 1]?.[1] ?? end]);
}

/** A snapshot keeps no names for the shared stubs, so they are generated once more, into memory of their own. */
function sharedStubs({ abi }: X64Target): Range[] {
  const pieces: Named[] = [];
  const listing = new (class extends X86Listing {
    override note(start: Address, heading: string): void {
      pieces.push([heading.replace(/:$/, ""), start]);
    }
  })();
  const asm = new Assembler(new Uint8Array(CodeRange.interpreter), Region.code);
  generateStubs(asm, abi, listing);
  return rangesOf(pieces, asm.position);
}

function generatedCode({ target, tiering }: NativeEngine): Range[] {
  const { made, end } = (target as X64Target).describe();
  return [
    ...sharedStubs(target as X64Target),
    ["Interpreter", CodeRange.interpreter, target.interpreter.end],
    ...rangesOf(made, end),
    ...Array.from(tiering.cache.names, ([start, { name, end }]): Range => [name, start, end]),
  ];
}

/** With this option, no address is used twice until the code cache has filled. So one map, written at the end, serves. */
export function writePerfMap({ engine, arena, surroundings }: Runtime): void {
  const lines = (engine instanceof NativeEngine ? generatedCode(engine) : [])
    .filter(([, start, end]) => end > start)
    .map(([name, start, end]) => {
      const symbol = name.replace(/\p{Cc}/gu, "?");
      return `${(arena.base + start).toString(16)} ${(end - start).toString(16)} ${symbol}\n`;
    });
  const { path, kept } = takePerfMap(surroundings.isEmbedded);
  writeReport("perf map", path, kept + lines.join(""), "wx");
}
