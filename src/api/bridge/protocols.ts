// JavaScript's iteration, `await` and `using`, for the Java objects that have a counterpart of them.
import { CallSite } from "../stacks.ts";
import { type Peer, peerOf } from "./peer.ts";

interface JavaIterator {
  hasNext(): boolean;
  next(): unknown;
}

type Promised<Methods> = { [Name in keyof Methods]: () => Promise<unknown> };

// Node 20 has these symbols only in its main realm. Elsewhere a compiled `using` looks for the registered ones.
const DISPOSE: symbol = Symbol.dispose ?? Symbol.for("Symbol.dispose");
export const ASYNC_DISPOSE: symbol = Symbol.asyncDispose ?? Symbol.for("Symbol.asyncDispose");

/**
 * A `Path` iterates over its names, which are paths again, each with a copy of itself as its only name. Jest and Vitest
 * compare iterables element by element, and would never reach the bottom. So iteration that is nested this deep yields
 * nothing.
 */
const DEEPEST_NAME = 4;
const nameDepths = new WeakMap<object, number>();

function* drain(iterator: JavaIterator): Generator<unknown> {
  while (iterator.hasNext()) yield iterator.next();
}

async function* drainAsync(iterator: Promised<JavaIterator>): AsyncGenerator<unknown> {
  while (await iterator.hasNext()) yield iterator.next();
}

/** By the class or interface that an object must have. */
export const PROTOCOLS: Readonly<Record<string, object>> = {
  "java/util/Iterator": {
    [Symbol.iterator](this: JavaIterator): Iterator<unknown> {
      return drain(this);
    },
  },
  "java/lang/Iterable": {
    [Symbol.iterator](this: { iterator(): JavaIterator }): Iterator<unknown> {
      return drain(this.iterator());
    },
  },
  "java/nio/file/Path": {
    *[Symbol.iterator](this: { iterator(): JavaIterator }): Iterator<unknown> {
      const depth = nameDepths.get(this) ?? 0;
      if (depth === DEEPEST_NAME) return;
      for (const name of drain(this.iterator())) {
        if (name !== this) nameDepths.set(name as object, depth + 1);
        yield name;
      }
    },
  },
  "java/lang/AutoCloseable": {
    [DISPOSE](this: { close(): void }): void {
      this.close();
    },
  },
  "java/util/concurrent/CompletionStage": {
    // biome-ignore lint/suspicious/noThenProperty: it is meant to be awaited.
    then: function then(this: object, ...handlers: Parameters<Promise<unknown>["then"]>): Promise<unknown> {
      const { tether } = peerOf(this) as Peer;
      return tether.bridge.futures.toPromise(this, new CallSite(then)).then(...handlers);
    },
  },
};

/** As `PROTOCOLS`, for promise views. */
export const VIEW_PROTOCOLS: Readonly<Record<string, object>> = {
  "java/util/Iterator": {
    [Symbol.asyncIterator](this: Promised<JavaIterator>): AsyncIterator<unknown> {
      return drainAsync(this);
    },
  },
  "java/lang/Iterable": {
    async *[Symbol.asyncIterator](this: { iterator(): Promise<object> }): AsyncIterator<unknown> {
      const iterator = await this.iterator();
      yield* drainAsync((peerOf(this) as Peer).tether.bridge.faces.viewOf(iterator) as Promised<JavaIterator>);
    },
  },
  "java/lang/AutoCloseable": {
    [ASYNC_DISPOSE](this: { close(): Promise<void> }): Promise<void> {
      return this.close();
    },
  },
};

export const ARRAY_PROTOCOL = { [Symbol.iterator]: Array.prototype[Symbol.iterator] };
