// The natives of `NetworkInterface`, which build the library's objects from the host's list of interfaces.
import { NULL, type Ref } from "../../heap/layout.ts";
import { isWildcard, sameAddress } from "../../host/net/addresses.ts";
import { type Binding, type Interface, InterfaceFlag } from "../../host/net/network.ts";
import { construct } from "../../runtime/frames/library-calls.ts";
import { instanceFields, libraryConstructor } from "../../runtime/library/members.ts";
import { type NativeTable, staticNatives } from "../../runtime/natives.ts";
import { exception } from "../../runtime/objects/exceptions.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import type { Handle, Steps, Thread } from "../../runtime/threads/thread.ts";
import { createArray } from "../natives/arrays.ts";
import { createInetAddress, endpointAt, Inet6AddressField, Inet6HolderField, usesIpv6 } from "./inet-addresses.ts";

const NETWORK_INTERFACE = "java/net/NetworkInterface";

const NEW_INTERFACE_ADDRESS = libraryConstructor("java/net/InterfaceAddress", "()V");
const NEW_NETWORK_INTERFACE = libraryConstructor(NETWORK_INTERFACE, "()V");

const BindingField = instanceFields("java/net/InterfaceAddress", {
  address: "reference",
  broadcast: "reference",
  maskLength: "short",
});

const InterfaceField = instanceFields(NETWORK_INTERFACE, {
  name: "reference",
  displayName: "reference",
  index: "int",
  addrs: "reference",
  bindings: "reference",
  childs: "reference",
  parent: "reference",
  virtual: "boolean",
});

export const isAlias = (alias: Interface, parent: Interface): boolean => alias.name.startsWith(`${parent.name}:`);

/** How a platform's `java` shows the host's interfaces. */
export interface Listing {
  all(vm: Runtime): Interface[];
  /** Those that a program sees, in its order. */
  visible(all: Interface[], allowsIpv6: boolean): Interface[];
}

function* visibleInterfaces(thread: Thread, listing: Listing): Steps<Interface[]> {
  const allowsIpv6 = yield* usesIpv6(thread);
  return listing.visible(listing.all(thread.vm), allowsIpv6);
}

function* createBinding(thread: Thread, owner: Handle, scope: number, binding: Binding): Steps<Ref> {
  const { objects, arena } = thread.vm;
  const object = thread.handle(yield* construct(thread, NEW_INTERFACE_ADDRESS));
  const address = yield* createInetAddress(thread, { address: binding.address, scope });
  objects.setRef(object.ref, BindingField.address, address);
  arena.i16[objects.fieldAddress(object.ref, BindingField.maskLength) >>> 1] = binding.prefixLength;
  if (binding.address.length === 16 && scope !== 0) {
    objects.setRef(objects.getRef(address, Inet6AddressField.holder6), Inet6HolderField.scope_ifname, owner.ref);
    objects.setBoolean(objects.getRef(address, Inet6AddressField.holder6), Inet6HolderField.scope_ifname_set, true);
  }
  if (binding.broadcast !== undefined) {
    const broadcast = yield* createInetAddress(thread, { address: binding.broadcast, scope: 0 });
    objects.setRef(object.ref, BindingField.broadcast, broadcast);
  }
  return object.ref;
}

function* create(thread: Thread, described: Interface, all: readonly Interface[]): Steps<Ref> {
  const { vm } = thread;
  const { objects } = vm;
  const { name, index } = described;
  const object = thread.handle(yield* construct(thread, NEW_NETWORK_INTERFACE));
  objects.setRef(object.ref, InterfaceField.name, vm.strings.create(name));
  objects.setRef(object.ref, InterfaceField.displayName, vm.strings.create(described.displayName ?? name));
  objects.setInt(object.ref, InterfaceField.index, index);
  objects.setBoolean(object.ref, InterfaceField.virtual, name.includes(":"));
  const bindings = yield* createArray(thread, "java/net/InterfaceAddress", described.bindings, (binding) =>
    createBinding(thread, object, binding.scope ?? index, binding),
  );
  const addresses = objects.elements(bindings).map((binding) => objects.getRef(binding, BindingField.address));
  objects.setRef(object.ref, InterfaceField.bindings, bindings);
  objects.setRef(object.ref, InterfaceField.addrs, objects.arrayOf(vm.bootClass("java/net/InetAddress"), addresses));
  const aliases = all.filter((other) => isAlias(other, described));
  const children = yield* createArray(thread, NETWORK_INTERFACE, aliases, (alias) => create(thread, alias, []));
  for (const child of objects.elements(children)) objects.setRef(child, InterfaceField.parent, object.ref);
  objects.setRef(object.ref, InterfaceField.childs, children);
  return object.ref;
}

type Test = (described: Interface) => boolean;

function* find(thread: Thread, listing: Listing, test: Test): Steps<Ref> {
  const all = yield* visibleInterfaces(thread, listing);
  const found = all.findLast(test);
  return found === undefined ? NULL : yield* create(thread, found, all);
}

function hasAddress(vm: Runtime, inetAddress: Ref): Test {
  const wanted = endpointAt(vm, inetAddress).address;
  return ({ bindings }) => bindings.some(({ address }) => sameAddress(address, wanted));
}

function named(vm: Runtime, listing: Listing, name: Ref): Interface {
  const found = listing.all(vm).find((described) => described.name === vm.strings.text(name));
  if (found === undefined) throw exception("java/net/SocketException", "No such device");
  return found;
}

const hasFlag = (listing: Listing, flag: InterfaceFlag) => (thread: Thread, name: Ref) =>
  (named(thread.vm, listing, name).flags & flag) !== 0;

export const networkInterfaceNatives = (listing: Listing): NativeTable[] => [
  staticNatives(NETWORK_INTERFACE, {
    "init()V": () => {},
    *"getAll()[Ljava/net/NetworkInterface;"(thread) {
      const all = yield* visibleInterfaces(thread, listing);
      const parents = all.filter((one) => !all.some((other) => isAlias(one, other)));
      if (parents.length === 0) return NULL;
      return yield* createArray(thread, NETWORK_INTERFACE, parents, (one) => create(thread, one, all));
    },
    "getByName0(Ljava/lang/String;)Ljava/net/NetworkInterface;": (thread, wanted) => {
      const text = thread.vm.strings.text(wanted);
      return find(thread, listing, ({ name }) => name === text);
    },
    "getByIndex0(I)Ljava/net/NetworkInterface;": (thread, wanted) =>
      find(thread, listing, ({ index }) => index === wanted),
    "getByInetAddress0(Ljava/net/InetAddress;)Ljava/net/NetworkInterface;": (thread, address) =>
      find(thread, listing, hasAddress(thread.vm, address)),
    *"boundInetAddress0(Ljava/net/InetAddress;)Z"(thread, address) {
      const test = hasAddress(thread.vm, address);
      return (yield* visibleInterfaces(thread, listing)).some(test);
    },
    "isUp0(Ljava/lang/String;I)Z": hasFlag(listing, InterfaceFlag.up),
    "isLoopback0(Ljava/lang/String;I)Z": hasFlag(listing, InterfaceFlag.loopback),
    "isP2P0(Ljava/lang/String;I)Z": hasFlag(listing, InterfaceFlag.pointToPoint),
    "supportsMulticast0(Ljava/lang/String;I)Z": hasFlag(listing, InterfaceFlag.multicast),
    "getMTU0(Ljava/lang/String;I)I": ({ vm }, name) => named(vm, listing, name).mtu,
    "getMacAddr0([BLjava/lang/String;I)[B": ({ vm }, _, name) => {
      const { hardwareAddress } = named(vm, listing, name);
      return isWildcard(hardwareAddress) ? NULL : vm.objects.byteArrayOf(hardwareAddress);
    },
  }),
];
