// `InetAddress`, and its way to and from the host's endpoints.
import { NULL, type Ref } from "../../heap/layout.ts";
import { type Endpoint, Family, unmapped } from "../../host/net/addresses.ts";
import type { Resolver } from "../../host/net/network.ts";
import { SocketOption, SocketType } from "../../host/net/socket.ts";
import { systemErrorOf } from "../../host/posix/errors.ts";
import { Poll } from "../../host/posix/open-file.ts";
import { callVirtual, construct } from "../../runtime/frames/library-calls.ts";
import { SystemStatic } from "../../runtime/library/fields.ts";
import { instanceFields, libraryConstructor } from "../../runtime/library/members.ts";
import { PropertiesMethod } from "../../runtime/library/methods.ts";
import { instanceNatives, type NativeTable, staticNatives } from "../../runtime/natives.ts";
import { exception, nonNull } from "../../runtime/objects/exceptions.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import type { Steps, Thread } from "../../runtime/threads/thread.ts";
import { descriptors, settle, systemOf, waitUntil } from "../io/descriptors.ts";
import { asIoException, reporting } from "../io/system-errors.ts";
import { createArray } from "../natives/arrays.ts";

export const INET_ADDRESS = "java/net/InetAddress";

const InetAddressField = instanceFields(INET_ADDRESS, { holder: "reference" });

const InetHolderField = instanceFields("java/net/InetAddress$InetAddressHolder", { address: "int" });

export const Inet6AddressField = instanceFields("java/net/Inet6Address", { holder6: "reference" });

const NEW_INET4_ADDRESS = libraryConstructor("java/net/Inet4Address", "(Ljava/lang/String;[B)V");
const NEW_INET6_ADDRESS = libraryConstructor("java/net/Inet6Address", "(Ljava/lang/String;[BI)V");

export const Inet6HolderField = instanceFields("java/net/Inet6Address$Inet6AddressHolder", {
  ipaddress: "reference",
  scope_id: "int",
  scope_ifname: "reference",
  scope_ifname_set: "boolean",
});

const ECHO_PORT = 7;

/** Which addresses of a host come first. The values are those of Java 17's `InetAddress.preferIPv6Address`. */
export enum Preference {
  ipv4,
  ipv6,
  system,
}

/** Which addresses of a host are wanted. The values are those of `InetAddressResolver.LookupPolicy`. */
export enum Versions {
  ipv4 = 1,
  ipv6 = 2,
  both = 3,
}

/** The choice is made once, when the program first uses the network. */
class Protocols {
  usesIpv6: boolean | undefined = undefined;
}

export function* usesIpv6(thread: Thread): Steps<boolean> {
  const { vm } = thread;
  const protocols = vm.service(Protocols);
  if (protocols.usesIpv6 !== undefined) return protocols.usesIpv6;
  // `System.getProperty` would ask a security manager about the program's frames.
  const properties = vm.objects.getStaticRef(SystemStatic.props);
  const name = vm.strings.create("java.net.preferIPv4Stack");
  const prefersIpv4 = vm.strings.optionalText(
    yield* callVirtual(thread, properties, PropertiesMethod.getProperty, name),
  );
  protocols.usesIpv6 ??= prefersIpv4?.toLowerCase() !== "true" && vm.host.network.hasIpv6();
  return protocols.usesIpv6;
}

export const bytesOfInt = (address: number): Uint8Array =>
  Uint8Array.of(address >> 24, address >> 16, address >> 8, address);

/** An `InetAddress` and a port. */
export function endpointAt(vm: Runtime, address: Ref, port = 0): Endpoint {
  const { objects } = vm;
  if (vm.klassOf(nonNull(address)).name !== "java/net/Inet6Address")
    return {
      address: bytesOfInt(objects.getInt(objects.getRef(address, InetAddressField.holder), InetHolderField.address)),
      port,
      scope: 0,
    };
  const holder = objects.getRef(address, Inet6AddressField.holder6);
  const scope = Math.max(objects.getInt(holder, Inet6HolderField.scope_id), 0);
  return { address: objects.bytes(objects.getRef(holder, Inet6HolderField.ipaddress)).slice(), port, scope };
}

export function createInetAddress(
  thread: Thread,
  { address, scope }: Omit<Endpoint, "port">,
  name?: string,
): Steps<Ref> {
  const { objects, strings } = thread.vm;
  const parameters = [strings.create(name), objects.byteArrayOf(address)] as const;
  return address.length === 4
    ? construct(thread, NEW_INET4_ADDRESS, ...parameters)
    : construct(thread, NEW_INET6_ADDRESS, ...parameters, scope || -1);
}

/** The C library's resolver stops every thread, so it serves only while the event loop stands still anyway. */
const resolverOf = (vm: Runtime): Resolver =>
  (vm.scheduler.isSynchronous ? systemOf(vm).kernel?.resolver : undefined) ?? vm.host.network.resolver;

/** The message for a host that the resolver has not found. */
export type Wording = (name: string, reason: string) => string;

export function* lookUpAll(
  thread: Thread,
  wording: Wording,
  host: Ref,
  versions: Versions,
  preference: Preference,
): Steps<Ref> {
  const { vm } = thread;
  const name = vm.strings.text(host);
  const answer = yield* settle(thread, resolverOf(vm).lookUp(name, versions !== Versions.ipv4));
  const unknown = (reason: string) => exception("java/net/UnknownHostException", wording(name, reason));
  if (typeof answer === "string") throw unknown(answer);
  const found = versions === Versions.ipv6 ? answer.filter(({ address }) => address.length === 16) : answer;
  if (found.length === 0) throw unknown("No address associated with hostname");
  if (preference !== Preference.system)
    found.sort((a, b) => (a.address.length - b.address.length) * (preference === Preference.ipv6 ? -1 : 1));
  return yield* createArray(thread, INET_ADDRESS, found, (endpoint) => createInetAddress(thread, endpoint, name));
}

function* getHostByAddr(thread: Thread, _: Ref, address: Ref): Steps<Ref> {
  const { vm } = thread;
  const name = yield* settle(thread, resolverOf(vm).nameOf(vm.objects.bytes(address)));
  if (name === undefined) throw exception("java/net/UnknownHostException");
  return vm.strings.create(name);
}

/** Tells whether `target` answers within `timeout` milliseconds. `via` is a local address or null, and a `ttl` of 0 is the usual one. */
export type Probe = (
  thread: Thread,
  target: Ref,
  scope: number,
  timeout: number,
  via: Ref,
  ttl: number,
) => Steps<boolean>;

/** Knocks at the echo port, as `java` does when it may not send ICMP. A refusal is an answer too. */
export function* knock(
  thread: Thread,
  target: Ref,
  scope: number,
  timeout: number,
  via: Ref,
  ttl: number,
): Steps<boolean> {
  const { vm } = thread;
  const address = unmapped(vm.objects.bytes(target));
  const socket = systemOf(vm).socket(address.length === 4 ? Family.ipv4 : Family.ipv6, SocketType.stream);
  const fd = descriptors(vm).add(socket);
  try {
    if (ttl > 0) socket.setOption(address.length === 4 ? SocketOption.timeToLive4 : SocketOption.hops6, ttl);
    if (via !== NULL) socket.bind({ address: vm.objects.bytes(via), port: 0, scope: Math.max(scope, 0) });
    try {
      socket.connect({ address, port: ECHO_PORT, scope: Math.max(scope, 0) });
      yield* waitUntil(thread, [socket], () => socket.events(Poll.out) !== Poll.none, timeout);
      socket.checkError();
    } catch (caught) {
      return systemErrorOf(caught)?.code === "ECONNREFUSED";
    }
    return socket.isConnected;
  } finally {
    descriptors(vm).close(fd);
  }
}

const getLocalHostName = ({ vm }: Thread): Ref => vm.strings.create(vm.host.network.hostName());

export const inetAddressNatives = (wording: Wording, isReachable: Probe): NativeTable[] => [
  ...["InetAddress", "Inet4Address", "Inet6Address"].map((name) =>
    staticNatives(`java/net/${name}`, { "init()V": () => {} }),
  ),
  ...reporting(
    asIoException,
    instanceNatives("java/net/Inet4AddressImpl", {
      "getLocalHostName()Ljava/lang/String;": getLocalHostName,
      "lookupAllHostAddr(Ljava/lang/String;)[Ljava/net/InetAddress;": (thread, _, host) =>
        lookUpAll(thread, wording, host, Versions.ipv4, Preference.system),
      "getHostByAddr([B)Ljava/lang/String;": getHostByAddr,
      "isReachable0([BI[BI)Z": (thread, _, target, timeout, via, ttl) =>
        isReachable(thread, target, 0, timeout, via, ttl),
    }),
    instanceNatives("java/net/Inet6AddressImpl", {
      "getLocalHostName()Ljava/lang/String;": getLocalHostName,
      "getHostByAddr([B)Ljava/lang/String;": getHostByAddr,
      "isReachable0([BII[BII)Z": (thread, _, target, scope, timeout, via, ttl) =>
        isReachable(thread, target, scope, timeout, via, ttl),
    }),
  ),
];
