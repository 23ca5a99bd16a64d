import { expect, test } from "vitest";
import { Generations, largestHeapIn } from "../src/heap/generations.ts";
import { LARGEST_ARENA } from "../src/heap/layout.ts";
import { offHeapSpace } from "../src/heap/spaces.ts";

const MB = 2 ** 20;

test("the largest arena has a heap of 3 GiB", () => expect(largestHeapIn(LARGEST_ARENA)).toBe(3072 * MB));

test.each([640, 768, 960, 1280, 1536, 2048, 2560, 3072, 4096])("an arena of %i MiB has room for stacks", (size) => {
  for (const heapSize of [2 * MB, largestHeapIn(size * MB)]) {
    const heapEnd = 4 * new Generations(heapSize).oldEnd;
    const space = offHeapSpace({ size: size * MB, commit: () => true } as never, heapEnd);
    const length = space.available;
    const first = space.allocate(length);
    expect(length).toBeGreaterThan(0.09 * size * MB);
    expect(first).toBeGreaterThanOrEqual(heapEnd);
    // Every address of the space has the same sign as a 32-bit integer.
    expect(Math.sign((first + length) | 0)).toBe(Math.sign(first | 0));
  }
});
