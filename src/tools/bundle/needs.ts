// Works out which of the library's modules a program needs. Like `jdeps`, it follows every reference of every class,
// reachable or not. It also follows names in strings, and knows which providers stand behind which API.
import { s4 } from "../../classfile/bytes.ts";
import { ConstantPool, Tag } from "../../classfile/constant-pool.ts";
import { packageOf } from "../../classfile/descriptor.ts";
import { type Archive, openJar } from "../archives.ts";
import { CommandError } from "../command.ts";
import type { Library } from "../linker/link.ts";

/** Modules that no class names, each with the references (`class` or `class.member(descriptor)`) that may reach it. */
const PROVIDERS: Readonly<Record<string, RegExp>> = {
  "jdk.charsets":
    /^java\/nio\/charset\/Charset\.(forName|isSupported|availableCharsets)|^javax\/xml\/|^java\/lang\/String\.(getBytes\(|<init>\(\[B(II)?)Ljava\/lang\/String;|^java\/(io|util)\/(\w+Stream(Reader|Writer)|Print\w+|Scanner)\.<init>\(.+Ljava\/lang\/String;\)/,
  "jdk.compiler": /^javax\/tools\/(ToolProvider|JavaCompiler)$|^java\/util\/spi\/ToolProvider$/,
  "jdk.crypto.ec":
    /^javax\/(net\/ssl|crypto)\/|^java\/net\/(http\/|HttpURLConnection$|URL\.open)|^java\/security\/(cert\/|Key(Factory|PairGenerator|Store)$|Signature$)|^java\/sql\/Driver$/,
  "jdk.crypto.mscapi": /^javax\/net\/ssl\/|^java\/security\/(KeyStore$|SecureRandom\.getInstance)/,
  "jdk.jartool": /^java\/util\/spi\/ToolProvider$/,
  "jdk.javadoc": /^java\/util\/spi\/ToolProvider$|^javax\/tools\/DocumentationTool$/,
  "jdk.jdeps": /^java\/util\/spi\/ToolProvider$/,
  "jdk.localedata":
    /^java\/util\/Locale(\$Builder|\.(<init>|forLanguageTag|getAvailableLocales|(?!ROOT|ENGLISH|US)[A-Z_]+\())|^java\/text\/((Date|Number|Decimal|SimpleDate)Format|Collator|BreakIterator)|^java\/time\/format\/(FormatStyle|TextStyle)$|^java\/util\/Currency$/,
  "jdk.management": /^java\/lang\/management\/ManagementFactory$/,
  "jdk.naming.dns": /^javax\/naming\/directory\/InitialDirContext$/,
  "jdk.naming.rmi": /^javax\/management\/remote\//,
  "jdk.random": /^java\/util\/random\/RandomGenerator(Factory$|(\$\w+)?\.(of|getDefault)\()/,
  "jdk.security.auth": /^javax\/security\/auth\/login\/LoginContext$/,
  "jdk.zipfs":
    /^java\/nio\/file\/(FileSystems\.(new|get)FileSystem|spi\/FileSystemProvider\.installedProviders)|^javax\/tools\/|^com\/sun\/tools\/|^java\/util\/spi\/ToolProvider$/,
};

const CLASS_NAME = /^[a-z]\w*([./][\w$]+)+$/;
/** In descriptors, generic signatures and annotations. */
const TYPE_IN_DESCRIPTOR = /L((?:[a-z]\w*\/)+[\w$]+)[;<]/g;

/** Each module that is needed, with the first reason found. What those modules require is left to the caller. */
export function neededModules(archives: readonly Archive[], { image, release }: Library): Map<string, string> {
  const references = new Set<string>();
  for (const archive of archives) scanArchive(archive, release, references);

  const needs = new Map<string, string>();
  const providers = Object.entries(PROVIDERS);
  for (const reference of references) {
    const [name] = reference.split(".");
    const module = image.moduleOf(packageOf(name));
    if (module === undefined) continue;
    const reached = providers.filter(([, pattern]) => pattern.test(reference)).map(([provider]) => provider);
    const added = [module, ...reached].filter((each) => !needs.has(each));
    // A string may only look like the name of a class.
    if (added.length === 0 || image.find(module, `${name}.class`) === undefined) continue;
    for (const each of added) needs.set(each, reference.replace(/\(.*/, "").replaceAll("/", "."));
  }
  return needs;
}

function scanArchive(archive: Archive, release: number, references: Set<string>): void {
  for (const name of archive.names) {
    if (Number(/^META-INF\/versions\/(\d+)\//.exec(name)?.[1]) > release) continue;
    if (name.endsWith(".class")) {
      scanClass(archive.read(name), references);
    } else if (name.startsWith("META-INF/services/")) {
      references.add(name.slice("META-INF/services/".length).replaceAll(".", "/"));
    } else if (name.endsWith(".jar")) {
      scanNested(archive, name, release, references);
    }
  }
}

/**
 * Some programs carry their libraries as JARs inside the JAR. A resource that is only named like a JAR is passed over.
 */
function scanNested(archive: Archive, name: string, release: number, references: Set<string>): void {
  const bytes = archive.read(name);
  try {
    scanArchive(openJar(name, bytes), release, references);
  } catch (error) {
    if (!(error instanceof CommandError)) throw error;
  }
}

function scanClass(bytes: Uint8Array, references: Set<string>): void {
  if (s4(bytes, 0) !== (0xcafebabe | 0)) return;
  const pool = new ConstantPool(bytes);
  // A class file that is cut short or has an unknown tag can never be loaded, and so needs nothing.
  if (!(pool.end <= bytes.length)) return;
  for (let index = 1; index < pool.count; index++) {
    const tag = pool.tag(index);
    if (tag === Tag.Utf8) {
      const text = pool.utf8(index);
      if (CLASS_NAME.test(text)) references.add(text.replaceAll(".", "/"));
      else if (text.includes(";")) for (const [, name] of text.matchAll(TYPE_IN_DESCRIPTOR)) references.add(name);
    } else if (tag === Tag.Fieldref || tag === Tag.Methodref || tag === Tag.InterfaceMethodref) {
      const owner = pool.text(pool.first(index));
      if (!owner.startsWith("java/")) continue;
      references.add(`${owner}.${pool.memberName(index)}${tag === Tag.Fieldref ? "()" : pool.memberDescriptor(index)}`);
    }
  }
}
