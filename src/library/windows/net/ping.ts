// `InetAddress.isReachable`. Windows lets any program send an ICMP echo.

import { NULL, type Ref } from "../../../heap/layout.ts";
import { unmapped } from "../../../host/net/addresses.ts";
import { win32Functions } from "../../../host/win32/api.ts";
import { INVALID_HANDLE_VALUE } from "../../../host/win32/constants.ts";
import { winsockAddress } from "../../../host/win32/sockets.ts";
import type { Steps, Thread } from "../../../runtime/threads/thread.ts";
import { knock } from "../../net/inet-addresses.ts";
import { callWaiting } from "../waiting.ts";

const IpHelper = win32Functions("iphlpapi", {
  IcmpCloseHandle: ["bool", "handle"],
  IcmpCreateFile: ["handle"],
  IcmpSendEcho2Ex: [
    "uint",
    "handle",
    "handle",
    "handle",
    "handle",
    "uint",
    "uint",
    "bytes",
    "uint",
    "bytes",
    "bytes",
    "uint",
    "uint",
  ],
  Icmp6CreateFile: ["handle"],
  Icmp6SendEcho2: [
    "uint",
    "handle",
    "handle",
    "handle",
    "handle",
    "bytes",
    "bytes",
    "bytes",
    "uint",
    "bytes",
    "bytes",
    "uint",
    "uint",
  ],
});

/** Where an `ICMP_ECHO_REPLY` and an `ICMPV6_ECHO_REPLY` have their status. The round trip's milliseconds follow it. */
const STATUS4 = 4;
const STATUS6 = 28;
const REPLY_SIZE = 256;
const PAYLOAD_SIZE = 32;
/** `IP_OPTION_INFORMATION`, which starts with the time to live. */
const OPTIONS_SIZE = 16;
/** Windows may end a shorter wait early. */
const SHORTEST_WAIT = 1000;

export function* ping(
  thread: Thread,
  target: Ref,
  scope: number,
  timeout: number,
  via: Ref,
  ttl: number,
): Steps<boolean> {
  const { objects, host } = thread.vm;
  const { win32 } = host;
  const address = unmapped(objects.bytes(target));
  const isIpv4 = address.length === 4;
  const source = via === NULL ? new Uint8Array(address.length) : unmapped(objects.bytes(via));
  if (source.length !== address.length) return false;
  const handle = win32.call(isIpv4 ? IpHelper.IcmpCreateFile : IpHelper.Icmp6CreateFile);
  if (handle === INVALID_HANDLE_VALUE) return yield* knock(thread, target, scope, timeout, via, ttl);
  const options = ttl > 0 ? Buffer.concat([Uint8Array.of(Math.min(ttl, 255))], OPTIONS_SIZE) : null;
  const as4 = (bytes: Uint8Array): number => Buffer.from(bytes).readUInt32LE();
  const as6 = (bytes: Uint8Array): Uint8Array => winsockAddress({ address: bytes, port: 0, scope: Math.max(scope, 0) });
  const reply = Buffer.alloc(REPLY_SIZE);
  const wait = Math.max(timeout, SHORTEST_WAIT);
  const rest = [new Uint8Array(PAYLOAD_SIZE), PAYLOAD_SIZE, options, reply, REPLY_SIZE, wait] as const;
  try {
    // Given an event in place of the first 0, the call would return at once, but under Wine 8 that corrupts the heap.
    const count = yield* isIpv4
      ? callWaiting(thread, IpHelper.IcmpSendEcho2Ex, handle, 0, 0, 0, as4(source), as4(address), ...rest)
      : callWaiting(thread, IpHelper.Icmp6SendEcho2, handle, 0, 0, 0, as6(source), as6(address), ...rest);
    const status = isIpv4 ? STATUS4 : STATUS6;
    return count > 0 && reply.readUInt32LE(status) === 0 && reply.readUInt32LE(status + 4) <= timeout;
  } finally {
    win32.call(IpHelper.IcmpCloseHandle, handle);
  }
}
