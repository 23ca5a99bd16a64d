import type { Method } from "../classes/method.ts";
import { Message } from "../messages.ts";

const SHOWN_METHODS = 30;

/** What `-XX:+PrintMessageCounts` gathers. The commonest messages are the next ones to keep inside generated code. */
export class MessageCounts {
  private readonly messages = new Map<Message, number>();
  private readonly natives = new Map<Method, number>();
  private readonly linkings = new Map<Method, number>();

  countMessage(message: Message): void {
    this.messages.set(message, (this.messages.get(message) ?? 0) + 1);
  }

  countNative(method: Method): void {
    this.natives.set(method, (this.natives.get(method) ?? 0) + 1);
  }

  countLinking(caller: Method): void {
    this.linkings.set(caller, (this.linkings.get(caller) ?? 0) + 1);
  }

  toString(): string {
    const rows = <Key>(counts: Map<Key, number>, name: (key: Key) => string): string[] =>
      [...counts].sort((a, b) => b[1] - a[1]).map(([key, count]) => `${`${count}`.padStart(12)}  ${name(key)}`);
    return [
      "Messages:",
      ...rows(this.messages, (message) => Message[message]),
      "Native methods:",
      ...rows(this.natives, String).slice(0, SHOWN_METHODS),
      "Instructions linked, by method:",
      ...rows(this.linkings, String).slice(0, SHOWN_METHODS),
    ].join("\n");
  }
}
