// The socket options that change a membership of a multicast group, and their structures.
import { encodeEndpoint, Family, groupSourceRequest } from "../net/addresses.ts";
import type { Membership, MembershipChange } from "../net/socket.ts";

/** As in `SocketOption`: for any source where that can be, and for one source. */
const OPTIONS: Record<"ipv4" | "ipv6", Record<MembershipChange, { any?: number; one: number }>> = {
  ipv4: {
    join: { any: 0x0023, one: 0x0027 },
    drop: { any: 0x0024, one: 0x0028 },
    block: { one: 0x0026 },
    unblock: { one: 0x0025 },
  },
  ipv6: {
    join: { any: 0x2914, one: 0x292e },
    drop: { any: 0x2915, one: 0x292f },
    block: { one: 0x292b },
    unblock: { one: 0x292c },
  },
};

export function membershipRequest(
  change: MembershipChange,
  { group, via, source }: Membership,
): [option: number, value: Uint8Array] {
  const { any, one } = OPTIONS[typeof via === "number" ? "ipv6" : "ipv4"][change];
  const option = source === undefined ? (any ?? one) : one;
  // `struct ip_mreq_source` is `struct ip_mreq` with a last word.
  if (typeof via !== "number") return [option, Buffer.concat([group, via, source ?? new Uint8Array(0)])];
  const index = new Uint8Array(Int32Array.of(via).buffer);
  // `struct ipv6_mreq`.
  if (source === undefined) return [option, Buffer.concat([group, index])];
  return [option, groupSourceRequest(via, group, source, (endpoint) => encodeEndpoint(endpoint, Family.ipv6))];
}
