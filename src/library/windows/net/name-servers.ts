// The name servers and search domains of the machine, for JNDI's DNS client.

import { decodeEndpoint, formatAddress } from "../../../host/net/addresses.ts";
import { type Win32, win32Functions } from "../../../host/win32/api.ts";
import { IF_OPER_STATUS_UP, RRF_RT_REG_SZ } from "../../../host/win32/constants.ts";
import { Advapi32 } from "../../../host/win32/dlls.ts";
import { Win32Code } from "../../../host/win32/errors.ts";
import { pointerIn, textAt } from "../../../host/win32/structures.ts";
import { textIn } from "../../../host/win32/text.ts";
import { staticFields } from "../../../runtime/library/members.ts";
import { type NativeTable, staticNatives } from "../../../runtime/natives.ts";
import type { Steps, Thread } from "../../../runtime/threads/thread.ts";
import { Overlapped } from "../nio/completion-ports.ts";
import { awaitOperation } from "../waiting.ts";

const IpHelper = win32Functions("iphlpapi", {
  GetAdaptersAddresses: ["uint", "uint", "uint", "handle", "bytes", "bytes"],
  NotifyAddrChange: ["uint", "bytes", "bytes"],
});

const CONFIGURATION = "sun/net/dns/ResolverConfigurationImpl";
const ConfigurationStatic = staticFields(CONFIGURATION, { os_searchlist: "reference", os_nameservers: "reference" });

/** `IP_ADAPTER_ADDRESSES`. An `IP_ADAPTER_DNS_SERVER_ADDRESS` has its `next` in the same place. */
enum Adapter {
  next = 8,
  firstServer = 48,
  suffix = 56,
  status = 104,
}

enum Server {
  address = 16,
}

/** GAA_FLAG_SKIP_UNICAST, _ANYCAST, _MULTICAST and _FRIENDLY_NAME. */
const ONLY_DNS = 0x27;
const HKEY_LOCAL_MACHINE = 0x80000002 | 0;
const PARAMETERS = "SYSTEM\\CurrentControlSet\\Services\\Tcpip\\Parameters";
const LONGEST_LIST = 4096;

function searchList(win32: Win32): string {
  const list = Buffer.alloc(LONGEST_LIST);
  const size = Uint32Array.of(LONGEST_LIST);
  const error = win32.call(
    Advapi32.RegGetValueW,
    HKEY_LOCAL_MACHINE,
    PARAMETERS,
    "SearchList",
    RRF_RT_REG_SZ,
    null,
    list,
    size,
  );
  return error === 0 ? textIn(list) : "";
}

/** Windows gives an adapter without a server of IPv6 three site-local ones, which do not exist. */
const isSiteLocal = (address: Uint8Array): boolean =>
  address.length === 16 && address[0] === 0xfe && address[1] >= 0xc0;

function readAdapters(win32: Win32): { suffixes: string[]; servers: string[] } {
  let table = Buffer.alloc(0);
  let error: number = Win32Code.bufferOverflow;
  for (const size = Uint32Array.of(16 * 1024); error === Win32Code.bufferOverflow; ) {
    table = Buffer.alloc(size[0]);
    error = win32.call(IpHelper.GetAdaptersAddresses, 0, ONLY_DNS, 0, table, size);
  }
  // All the pointers lead into the table.
  const base = win32.addressOf(table);
  const at = (address: number): Buffer => table.subarray(address - base);
  const chain = (first: number): Buffer[] =>
    first === 0 ? [] : [at(first), ...chain(pointerIn(at(first), Adapter.next))];
  const adapters = chain(error === 0 ? base : 0).filter(
    (each) => each.readInt32LE(Adapter.status) === IF_OPER_STATUS_UP,
  );
  return {
    suffixes: adapters.map((adapter) => textAt(win32, pointerIn(adapter, Adapter.suffix))),
    servers: adapters
      .flatMap((adapter) => chain(pointerIn(adapter, Adapter.firstServer)))
      .map((server) => decodeEndpoint(at(pointerIn(server, Server.address))))
      .filter(({ address }) => !isSiteLocal(address))
      .map(({ address, scope }) => formatAddress(address) + (scope === 0 ? "" : `%${scope}`)),
  };
}

function load({ vm }: Thread): void {
  const { suffixes, servers } = readAdapters(vm.host.win32);
  const domains = searchList(vm.host.win32) || suffixes.join(",");
  vm.objects.setStaticRef(ConfigurationStatic.os_searchlist, vm.strings.create(domains));
  vm.objects.setStaticRef(ConfigurationStatic.os_nameservers, vm.strings.create(servers.join(",")));
}

/** Returns 0 when an address of the machine has changed, and -1 if that cannot be watched. */
function* awaitChange(thread: Thread): Steps<number> {
  const state = yield* awaitOperation(thread, Overlapped.size, (memory, event) => {
    memory.writeBigInt64LE(BigInt(event), Overlapped.event);
    return thread.vm.host.win32.call(IpHelper.NotifyAddrChange, Buffer.alloc(8), memory) === Win32Code.ioPending;
  });
  return state?.readInt32LE(Overlapped.status) === 0 ? 0 : -1;
}

export const nameServerNatives = (): NativeTable[] => [
  staticNatives(CONFIGURATION, {
    "init0()V": () => {},
    "loadDNSconfig0()V": load,
    "notifyAddrChange0()I": awaitChange,
  }),
];
