// The socket options that change a membership of a multicast group, and their structures.
import { groupSourceRequest } from "../../net/addresses.ts";
import type { Membership, MembershipChange } from "../../net/socket.ts";
import { Level, winsockAddress } from "../../win32/sockets.ts";

/** The options' names: for any source where that can be, and for one source on each version of IP. */
const OPTIONS: Record<MembershipChange, { any?: number; one4: number; one6: number }> = {
  join: { any: 12, one4: 15, one6: 45 },
  drop: { any: 13, one4: 16, one6: 46 },
  block: { one4: 17, one6: 43 },
  unblock: { one4: 18, one6: 44 },
};

export function membershipRequest(
  change: MembershipChange,
  { group, via, source }: Membership,
): [Level, name: number, value: Uint8Array] {
  const { any, one4, one6 } = OPTIONS[change];
  // `ip_mreq` and `ip_mreq_source`, which has the source before the interface, unlike Linux's.
  if (typeof via !== "number")
    return source === undefined
      ? [Level.ipv4, any ?? one4, Buffer.concat([group, via])]
      : [Level.ipv4, one4, Buffer.concat([group, source, via])];
  // `ipv6_mreq`.
  if (source === undefined)
    return [Level.ipv6, any ?? one6, Buffer.concat([group, new Uint8Array(Int32Array.of(via).buffer)])];
  return [Level.ipv6, one6, groupSourceRequest(via, group, source, winsockAddress)];
}
