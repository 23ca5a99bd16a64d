// JavaScript's protocols for the Java objects that have their like: iteration, `await`, `using` and `console.log`.
import { CallSite } from "../stacks.ts";
import { type Peer, peerOf } from "./peer.ts";

interface JavaIterator {
  hasNext(): boolean;
  next(): unknown;
}

type Promised<Methods> = { [Name in keyof Methods]: () => Promise<unknown> };

export const INSPECT = Symbol.for("nodejs.util.inspect.custom");

function* drain(iterator: JavaIterator): Generator<unknown> {
  while (iterator.hasNext()) yield iterator.next();
}

async function* drainAsync(iterator: Promised<JavaIterator>): AsyncGenerator<unknown> {
  while (await iterator.hasNext()) yield iterator.next();
}

/** By the class or interface that an object must have. */
export const PROTOCOLS: Readonly<Record<string, object>> = {
  "java/lang/Object": {
    [INSPECT](this: { [Symbol.toStringTag]: string }): string {
      try {
        return `[${this[Symbol.toStringTag]}: ${this.toString()}]`;
      } catch {
        return `[${this[Symbol.toStringTag]}]`;
      }
    },
  },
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
  "java/lang/AutoCloseable": {
    [Symbol.dispose](this: { close(): void }): void {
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

/** The same for promise views. */
export const VIEW_PROTOCOLS: Readonly<Record<string, object>> = {
  "java/lang/Object": {
    [INSPECT](this: { [Symbol.toStringTag]: string }): string {
      return `[async ${this[Symbol.toStringTag]}]`;
    },
  },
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
    [Symbol.asyncDispose](this: { close(): Promise<void> }): Promise<void> {
      return this.close();
    },
  },
};

export const ARRAY_PROTOCOL = {
  [Symbol.iterator]: Array.prototype[Symbol.iterator],
  [INSPECT](this: Iterable<unknown> & { [Symbol.toStringTag]: string }): unknown {
    return peerOf(this)?.tether.held === undefined ? `[${this[Symbol.toStringTag]}]` : [...this];
  },
};
