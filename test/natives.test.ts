// Goes through the library's own list of native methods, so that an update which adds one is noticed.
import { expect, test } from "vitest";
import { Acc } from "../src/classfile/access.ts";
import { ClassFile } from "../src/classfile/class-file.ts";
import { Image } from "../src/classfile/image.ts";
import { findJavaHome, openImageFile } from "../src/host/node/library.ts";
import { profileOf } from "../src/vm/libraries.ts";

const LIBRARY = profileOf(findJavaHome(process.env));
const MODULES = "java.base java.management jdk.management java.prefs java.rmi jdk.net jdk.management.agent".split(" ");

/** Why a native method has no function, and which those are, as "class.method". */
const ABSENT = {
  "the engines have entries for them": /^java\/lang\/(Float|Double|invoke\/(Var|Method)Handle)\./,
  "they serve the old sockets, which only a property chooses":
    /^java\/net\/((Abstract)?Plain\w*SocketImpl|Socket(InputStream|OutputStream|Cleanable))\./,
  "the VM tells the library that it lacks the feature":
    /CDS\.|LambdaProxyClassArchive|CgroupMetrics|DiagnosticCommandImpl|getSystemProxies|Unsafe\.writeback|Perf\.detach|Flag\.set|OperatingSystemImpl\.get(Single|Host)/,
  "only HotSpot's own tools and internal beans call them":
    /initAgentProperties|getUncompressedObject|HotspotThread|VMManagementImpl\.get\w*(Safepoint|NonStopped|Size|Class\w+Time|Initialized)/,
  "nothing calls them on Linux": /Net\.discardOOB|IOUtil\.randomBytes|copyOutBootstrapArguments|getAllFlagNames/,
  "they serve the foreign linker and InfiniBand": /NativeEntryPoint|SdpSupport/,
};

test("each native method of the headless modules has a function, or a reason to have none", () => {
  const image = new Image(openImageFile(findJavaHome(process.env)));
  const missing = [];
  let found = 0;
  for (const { module, path, read } of image.resources()) {
    if (!MODULES.includes(module) || !path.endsWith(".class")) continue;
    const file = new ClassFile(read());
    for (const method of file.methods.filter(({ flags }) => flags & Acc.NATIVE)) {
      const [name, descriptor] = [file.pool.utf8(method.nameIndex), file.pool.utf8(method.descriptorIndex)];
      const owner = { name: file.name, module: { name: module }, loader: { isTrusted: true } };
      if (LIBRARY.findNative({ owner, name, descriptor })) found++;
      else missing.push(`${file.name}.${name}`);
    }
  }
  image.close();
  expect(found).toBeGreaterThan(600);
  expect(missing.filter((name) => !Object.values(ABSENT).some((pattern) => pattern.test(name)))).toEqual([]);
});
