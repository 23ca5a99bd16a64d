// `java.net.useSystemProxies`: the user's proxy settings, which may be a list, a script, or a search for a script.

import { NULL, type Ref } from "../../../heap/layout.ts";
import { type Win32, win32Functions } from "../../../host/win32/api.ts";
import { Kernel32 } from "../../../host/win32/dlls.ts";
import { pointerIn, textAt, wide } from "../../../host/win32/structures.ts";
import { callStatic, construct } from "../../../runtime/frames/library-calls.ts";
import { libraryConstructor, staticMethods } from "../../../runtime/library/members.ts";
import { instanceNatives, type NativeTable, staticNatives } from "../../../runtime/natives.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Steps, Thread } from "../../../runtime/threads/thread.ts";
import { createArray } from "../../natives/arrays.ts";
import { callWaiting } from "../waiting.ts";

const WinHttp = win32Functions("winhttp", {
  WinHttpCloseHandle: ["bool", "handle"],
  WinHttpGetIEProxyConfigForCurrentUser: ["bool", "bytes"],
  WinHttpGetProxyForUrl: ["bool", "handle", "text", "bytes", "bytes"],
  WinHttpOpen: ["handle", "text", "uint", "text", "text", "uint"],
});

const SELECTOR = "sun/net/spi/DefaultProxySelector";
const NEW_PROXY = libraryConstructor("java/net/Proxy", "(Ljava/net/Proxy$Type;Ljava/net/SocketAddress;)V");
const ProxyTypeMethod = staticMethods("java/net/Proxy$Type", { valueOf: "(Ljava/lang/String;)Ljava/net/Proxy$Type;" });
const AddressMethod = staticMethods("java/net/InetSocketAddress", {
  createUnresolved: "(Ljava/lang/String;I)Ljava/net/InetSocketAddress;",
});

/** `WINHTTP_CURRENT_USER_IE_PROXY_CONFIG`. */
enum UserSettings {
  detects = 0,
  script = 8,
  proxies = 16,
  bypass = 24,
  size = 32,
}

/** `WINHTTP_AUTOPROXY_OPTIONS`. */
enum ScriptOptions {
  source = 0,
  searches = 4,
  script = 8,
  logsOn = 28,
  size = 32,
}

/** `WINHTTP_PROXY_INFO`. */
enum ScriptAnswer {
  proxies = 8,
  bypass = 16,
  size = 24,
}

const WINHTTP_AUTOPROXY_AUTO_DETECT = 1;
const WINHTTP_AUTOPROXY_CONFIG_URL = 2;
const DHCP_AND_DNS = 3;
const DEFAULT_PORTS: Readonly<Record<string, number>> = { http: 80, ftp: 80, https: 443, socks: 1080 };

interface Lists {
  /** Entries of the form `[protocol=][scheme://]host[:port]`. */
  readonly proxies: string;
  /** How the names of the hosts start that need no proxy. "<local>" stands for every name without a dot. */
  readonly bypass: string;
}

export function chooseProxies(
  { proxies, bypass }: Lists,
  protocol: string,
  target: string,
): [host: string, port: number][] {
  const entries = (list: string): string[] => list.match(/[^\s;]+/g) ?? [];
  if (entries(bypass).some((entry) => (entry === "<local>" ? !target.includes(".") : target.startsWith(entry))))
    return [];
  return entries(proxies).flatMap((entry) => {
    const [, only = protocol, host, port] = /^(?:([^=]*)=)?(?:.*?:\/\/)?([^:]*):?(\d*)/.exec(entry) ?? [];
    return only === protocol ? [[host, Number(port) || (DEFAULT_PORTS[protocol] ?? 0)]] : [];
  });
}

/** Reads and frees a string that WinHTTP has put in a structure. */
function takeText(win32: Win32, structure: Buffer, offset: number): string {
  const text = textAt(win32, pointerIn(structure, offset));
  win32.call(Kernel32.GlobalFree, pointerIn(structure, offset));
  return text;
}

/** A service. The session remembers the script, and that none was found. */
class ProxySession {
  readonly handle: number;

  constructor(private readonly vm: Runtime) {
    this.handle = vm.host.win32.call(WinHttp.WinHttpOpen, null, 0, null, null, 0);
  }

  dispose(): void {
    this.vm.host.win32.call(WinHttp.WinHttpCloseHandle, this.handle);
  }
}

function* listsFor(thread: Thread, url: string): Steps<Lists> {
  const { vm } = thread;
  const { win32 } = vm.host;
  const settings = Buffer.alloc(UserSettings.size);
  win32.call(WinHttp.WinHttpGetIEProxyConfigForCurrentUser, settings);
  const [script, proxies, bypass] = [UserSettings.script, UserSettings.proxies, UserSettings.bypass].map((offset) =>
    takeText(win32, settings, offset),
  );
  const detects = settings.readInt32LE(UserSettings.detects) !== 0;
  if (!detects && script === "") return { proxies, bypass };
  // The script's address follows the options, in the same buffer.
  const options = Buffer.concat([Buffer.alloc(ScriptOptions.size), wide(script)]);
  options.writeInt32LE(detects ? WINHTTP_AUTOPROXY_AUTO_DETECT : WINHTTP_AUTOPROXY_CONFIG_URL, ScriptOptions.source);
  if (detects) {
    options.writeInt32LE(DHCP_AND_DNS, ScriptOptions.searches);
    options.writeInt32LE(1, ScriptOptions.logsOn);
  } else options.writeBigInt64LE(BigInt(win32.addressOf(options) + ScriptOptions.size), ScriptOptions.script);
  const answer = Buffer.alloc(ScriptAnswer.size);
  yield* callWaiting(thread, WinHttp.WinHttpGetProxyForUrl, vm.service(ProxySession).handle, url, options, answer);
  return {
    proxies: takeText(win32, answer, ScriptAnswer.proxies),
    bypass: takeText(win32, answer, ScriptAnswer.bypass),
  };
}

function* getSystemProxies(thread: Thread, _: Ref, protocolName: Ref, hostName: Ref): Steps<Ref> {
  const { strings } = thread.vm;
  const [protocol, target] = [strings.text(protocolName), strings.text(hostName)];
  const chosen = chooseProxies(yield* listsFor(thread, `${protocol}://${target}`), protocol, target);
  if (chosen.length === 0) return NULL;
  const type = thread.handle(
    yield* callStatic(thread, ProxyTypeMethod.valueOf, strings.create(protocol === "socks" ? "SOCKS" : "HTTP")),
  );
  return yield* createArray(thread, "java/net/Proxy", chosen, function* ([host, port]) {
    const address = yield* callStatic(thread, AddressMethod.createUnresolved, strings.create(host), port);
    return yield* construct(thread, NEW_PROXY, type.ref, address);
  });
}

export const proxyNatives = (): NativeTable[] => [
  staticNatives(SELECTOR, { "init()Z": ({ vm }) => vm.service(ProxySession).handle !== 0 }),
  instanceNatives(SELECTOR, {
    "getSystemProxies(Ljava/lang/String;Ljava/lang/String;)[Ljava/net/Proxy;": getSystemProxies,
  }),
];
