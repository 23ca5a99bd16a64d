// Goes through a library's own list of native methods, so that an update which adds one is noticed.
import { Acc } from "../../../src/classfile/access.ts";
import { ClassFile } from "../../../src/classfile/class-file.ts";
import { Image } from "../../../src/classfile/image.ts";
import { openImageFile } from "../../../src/host/node/library.ts";
import { profileOf } from "../../../src/vm/libraries.ts";

/** The headless modules that have native methods. */
const MODULES = new Set(
  `java.base java.instrument java.management java.prefs java.rmi java.security.jgss java.smartcardio jdk.crypto.cryptoki
   jdk.crypto.mscapi jdk.management jdk.management.agent jdk.net jdk.sctp jdk.security.auth`.split(/\s+/),
);

/** Why a native method has no function, and which those are, as "class.method". */
const ABSENT = {
  "the engines have entries for them": /^java\/lang\/(Float|Double|invoke\/(Var|Method)Handle)\./,
  "they serve the old sockets, which only a property chooses":
    /^java\/net\/((Abstract|DualStack|TwoStacks)?Plain\w*SocketImpl|Socket(InputStream|OutputStream|Cleanable))\./,
  "the VM tells the library that it lacks the feature":
    /CDS\.|LambdaProxyClassArchive|CgroupMetrics|DiagnosticCommandImpl|getSystemProxies|Unsafe\.writeback|Perf\.detach|Flag\.set|OperatingSystemImpl\.get(Single|Host)/,
  "only HotSpot's own tools and internal beans call them":
    /initAgentProperties|getUncompressedObject|HotspotThread|endAOTRecording|VMManagementImpl\.get\w*(Safepoint|NonStopped|Size|Class\w+Time|Initialized)/,
  "nothing calls them": /IOUtil\.randomBytes|copyOutBootstrapArguments|getAllFlagNames/,
  "they serve Java 17's incubating linker, the linker of processors that have none of their own, and InfiniBand":
    /^jdk\/internal\/invoke\/NativeEntryPoint|\/LibFallback\.|SdpSupport/,
  "no agent can start, and no SCTP socket can be opened": /^sun\/(instrument|nio\/ch\/sctp)\//,
  "they wrap the system's libraries for GSS, smart cards and PKCS #11": /^sun\/security\/(jgss|smartcardio|pkcs11)\//,
};

/** Gives the number of native methods that have a function, and the names of those that have neither that nor a reason. */
export function surveyNatives(home, platformReasons, platformModules = []) {
  const library = profileOf(home);
  const image = new Image(openImageFile(home));
  const missing = [];
  let found = 0;
  for (const { module, path, read } of image.resources()) {
    if (!(MODULES.has(module) || platformModules.includes(module)) || !path.endsWith(".class")) continue;
    const file = new ClassFile(read());
    for (const method of file.methods.filter(({ flags }) => flags & Acc.NATIVE)) {
      const [name, descriptor] = [file.pool.utf8(method.nameIndex), file.pool.utf8(method.descriptorIndex)];
      const owner = { name: file.name, module: { name: module }, loader: { isTrusted: true } };
      if (library.findNative({ owner, name, descriptor })) found++;
      else missing.push(`${file.name}.${name}`);
    }
  }
  image.close();
  const patterns = [ABSENT, platformReasons].flatMap(Object.values);
  return { found, unexplained: missing.filter((name) => !patterns.some((pattern) => pattern.test(name))) };
}
