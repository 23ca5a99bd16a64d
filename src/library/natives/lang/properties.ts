// The system properties that come from the VM and from the platform.
import { version } from "../../../../package.json";
import type { Ref } from "../../../heap/layout.ts";
import type { Locale } from "../../../host/platform.ts";
import { staticFields } from "../../../runtime/library/members.ts";
import { staticNatives } from "../../../runtime/natives.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Thread } from "../../../runtime/threads/thread.ts";

const RAW = "jdk/internal/util/SystemProps$Raw";

/** Each `_<name>_NDX` is the place of a value in the array of platform properties. */
const RawStatic = staticFields(RAW, {
  _display_country_NDX: "int",
  _display_language_NDX: "int",
  _display_script_NDX: "int",
  _file_encoding_NDX: "int",
  _file_separator_NDX: "int",
  _format_country_NDX: "int",
  _format_language_NDX: "int",
  _format_script_NDX: "int",
  _line_separator_NDX: "int",
  _os_arch_NDX: "int",
  _os_name_NDX: "int",
  _path_separator_NDX: "int",
  _sun_arch_data_model_NDX: "int",
  _sun_cpu_endian_NDX: "int",
  _sun_io_unicode_encoding_NDX: "int",
  _sun_jnu_encoding_NDX: "int",
  _sun_stderr_encoding_NDX: "int",
  _sun_stdout_encoding_NDX: "int",
  FIXED_LENGTH: "int",
});

/** The defaults that differ from one process to the next. A VM that starts from a snapshot sets them afresh. */
export function processProperties({ host: { platform }, surroundings, engine }: Runtime): Record<string, string> {
  const user = platform.currentUser();
  const compiles = !engine.description.startsWith("interpreted");
  return {
    ...(compiles && { "sun.management.compiler": "Cortado Tiered Compilers" }),
    "java.class.path": "",
    "java.io.tmpdir": platform.temporaryFolder(),
    "java.library.path": platform.libraryPath(surroundings.environment),
    "java.vm.info": engine.description,
    "os.version": platform.operatingSystem().version,
    "user.dir": surroundings.workingFolder,
    "user.home": user.home,
    "user.name": user.name,
  };
}

/** Keys and values in turn. The command line overrides the defaults, but not what the VM says of itself. */
function vmProperties({ vm }: Thread): Ref {
  const { javaHome, properties } = vm.options;
  const defaults = {
    "java.home": javaHome,
    "sun.boot.library.path": `${javaHome}${vm.host.platform.fileSeparator}lib`,
    ...processProperties(vm),
  };
  const fixed = {
    "java.vm.specification.name": "Java Virtual Machine Specification",
    "java.vm.specification.vendor": "Oracle Corporation",
    "java.vm.specification.version": "17",
    "java.vm.name": "Cortado",
    "java.vm.vendor": "Cortado",
    "java.vm.version": version,
    "jdk.debug": "release",
  };
  return vm.objects.stringArrayOf([...Object.entries(defaults), ...properties, ...Object.entries(fixed)].flat());
}

type Properties = Record<string, string | undefined>;

const localeProperties = (category: string, { language, script, country }: Locale): Properties => ({
  [`${category}_language`]: language,
  [`${category}_script`]: script,
  [`${category}_country`]: country,
});

/** The library has a constant `_<name>_NDX` for the place of each value. */
function platformProperties({ vm }: Thread): Ref {
  const { platform, surroundings } = vm.host;
  const { display, format } = platform.localesFor(vm.options.javaHome, surroundings.environment);
  const system = platform.operatingSystem();
  const properties: Properties = {
    ...localeProperties("display", display),
    ...localeProperties("format", format),
    file_encoding: format.encoding,
    sun_jnu_encoding: format.encoding,
    sun_stdout_encoding: surroundings.isTerminal("stdout") ? format.encoding : undefined,
    sun_stderr_encoding: surroundings.isTerminal("stderr") ? format.encoding : undefined,
    sun_io_unicode_encoding: "UnicodeLittle",
    file_separator: platform.fileSeparator,
    path_separator: platform.pathSeparator,
    line_separator: platform.lineSeparator,
    os_name: system.name,
    os_arch: system.architecture,
    sun_arch_data_model: "64",
    sun_cpu_endian: "little",
  };
  const values = new Array<string | undefined>(vm.objects.getStaticInt(RawStatic.FIXED_LENGTH)).fill(undefined);
  for (const name in properties)
    values[vm.objects.getStaticInt(RawStatic[`_${name}_NDX` as keyof typeof RawStatic])] = properties[name];
  return vm.objects.stringArrayOf(values);
}

export const propertyNatives = [
  staticNatives(RAW, {
    "vmProperties()[Ljava/lang/String;": vmProperties,
    "platformProperties()[Ljava/lang/String;": platformProperties,
  }),
];
