// Orders resources for the tarball's compressor, which finds a repeat only within the last 32 KB. Most of what classes
// have in common is the text in their constant pools, so each class is put after those with which it shares the most.
import { ConstantPool, Tag } from "../../classfile/constant-pool.ts";
import type { Resource } from "./image-writer.ts";

/** How many bytes back a class counts as near. The next class has to fit in the rest of the window. */
const NEAR = 16_000;
/** A text that more classes have is in the window wherever a class goes. */
const MOST_USERS = 100;
/** Keeps the smallest classes from winning on a single shared text. */
const SIZE_BIAS = 400;

interface Text {
  readonly length: number;
  readonly users: number[];
  /** How many of the near classes have the text. */
  nearUsers: number;
}

/** Ties keep the given order. */
export function orderBySimilarity(resources: readonly Resource[]): Resource[] {
  const textsOf = sharedTexts(resources);
  /** For each resource, the length of its texts that are near. */
  const shared = new Int32Array(resources.length);
  const scales = resources.map(({ bytes }) => 1 / Math.sqrt(bytes.length + SIZE_BIAS));
  const move = (index: number, step: 1 | -1): void => {
    for (const text of textsOf[index]) {
      const wasNear = text.nearUsers > 0;
      text.nearUsers += step;
      if (wasNear !== text.nearUsers > 0) for (const user of text.users) shared[user] += step * text.length;
    }
  };

  const left = resources.map((_, index) => index);
  const order: number[] = [];
  for (let firstNear = 0, nearBytes = 0; left.length > 0; ) {
    let best = 0;
    for (let i = 0, bestScore = 0; i < left.length; i++) {
      const score = shared[left[i]] * scales[left[i]];
      if (score <= bestScore) continue;
      best = i;
      bestScore = score;
    }
    const [next] = left.splice(best, 1);
    order.push(next);
    move(next, 1);
    nearBytes += resources[next].bytes.length;
    for (; nearBytes > NEAR && firstNear < order.length - 1; firstNear++) {
      move(order[firstNear], -1);
      nearBytes -= resources[order[firstNear]].bytes.length;
    }
  }
  return order.map((index) => resources[index]);
}

function sharedTexts(resources: readonly Resource[]): Text[][] {
  const texts = new Map<string, Text>();
  const textsOf = resources.map(({ path, bytes }, user) => {
    const own: Text[] = [];
    const pool = path.endsWith(".class") ? new ConstantPool(bytes) : undefined;
    for (let index = 1; pool !== undefined && index < pool.count; index++) {
      // Deflate gains nothing by a match of three bytes.
      if (pool.tag(index) !== Tag.Utf8 || pool.first(index) <= 3) continue;
      const text = texts.get(pool.utf8(index)) ?? { length: pool.first(index), users: [], nearUsers: 0 };
      if (text.users.push(user) === 1) texts.set(pool.utf8(index), text);
      own.push(text);
    }
    return own;
  });
  return textsOf.map((own) => own.filter(({ users }) => users.length > 1 && users.length <= MOST_USERS));
}
