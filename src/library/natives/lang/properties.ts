// The system properties that come from the VM and from the platform.
import { version } from "../../../../package.json";
import type { Ref } from "../../../heap/layout.ts";
import { type StaticField, staticFields } from "../../../runtime/library/members.ts";
import { staticNatives } from "../../../runtime/natives.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Thread } from "../../../runtime/threads/thread.ts";

export const RAW = "jdk/internal/util/SystemProps$Raw";

/** Each `_<name>_NDX` is the place of a value in the array of platform properties. */
const RawStatic = staticFields(RAW, {
  _display_country_NDX: "int",
  _display_language_NDX: "int",
  _display_script_NDX: "int",
  _display_variant_NDX: "int",
  _file_separator_NDX: "int",
  _format_country_NDX: "int",
  _format_language_NDX: "int",
  _format_script_NDX: "int",
  _format_variant_NDX: "int",
  _line_separator_NDX: "int",
  _os_arch_NDX: "int",
  _os_name_NDX: "int",
  _path_separator_NDX: "int",
  _sun_arch_data_model_NDX: "int",
  _sun_cpu_endian_NDX: "int",
  _sun_cpu_isalist_NDX: "int",
  _sun_io_unicode_encoding_NDX: "int",
  _sun_jnu_encoding_NDX: "int",
  _sun_os_patch_level_NDX: "int",
  FIXED_LENGTH: "int",
});

/** The defaults that differ from one process to the next. A VM that starts from a snapshot sets them afresh. */
export function processProperties({
  host: { platform },
  surroundings,
  engine,
  options,
}: Runtime): Record<string, string> {
  const user = platform.currentUser();
  const compiles = !engine.description.startsWith("interpreted");
  return {
    ...(compiles && { "sun.management.compiler": "Cortado Tiered Compilers" }),
    "java.class.path": "",
    "java.io.tmpdir": platform.temporaryFolder(),
    "java.library.path": platform.libraryPath(surroundings.environment, options.javaHome),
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
    "sun.boot.library.path": `${javaHome}${vm.host.platform.fileSeparator}${vm.library.platform.nativeFolder}`,
    ...processProperties(vm),
  };
  const fixed = {
    "java.vm.specification.name": "Java Virtual Machine Specification",
    "java.vm.specification.vendor": "Oracle Corporation",
    "java.vm.specification.version": vm.library.release.specificationVersion,
    "java.vm.name": "Cortado",
    "java.vm.vendor": "Cortado",
    "java.vm.version": version,
    "jdk.debug": "release",
  };
  return vm.objects.stringArrayOf([...Object.entries(defaults), ...properties, ...Object.entries(fixed)].flat());
}

function platformProperties({ vm }: Thread): Ref {
  const { platform, surroundings } = vm.host;
  const { encodingPlaces } = vm.library.release;
  const { display, format, nameEncoding, terminalEncoding } = platform.localesFor(
    vm.options.javaHome,
    surroundings.environment,
  );
  const system = platform.operatingSystem();
  const values = new Array<string | undefined>(vm.objects.getStaticInt(RawStatic.FIXED_LENGTH)).fill(undefined);
  const set = (place: StaticField<"int">, value: string | undefined): void => {
    values[vm.objects.getStaticInt(place)] = value;
  };
  for (const part of ["language", "script", "country", "variant"] as const) {
    set(RawStatic[`_display_${part}_NDX`], display[part]);
    set(RawStatic[`_format_${part}_NDX`], format[part]);
  }
  set(encodingPlaces.file, format.encoding);
  for (const stream of ["stdin", "stdout", "stderr"] as const) {
    const place = encodingPlaces[stream];
    if (place !== undefined && surroundings.isTerminal(stream)) set(place, terminalEncoding ?? format.encoding);
  }
  set(RawStatic._sun_jnu_encoding_NDX, nameEncoding ?? format.encoding);
  set(RawStatic._sun_io_unicode_encoding_NDX, "UnicodeLittle");
  set(RawStatic._file_separator_NDX, platform.fileSeparator);
  set(RawStatic._path_separator_NDX, platform.pathSeparator);
  set(RawStatic._line_separator_NDX, platform.lineSeparator);
  set(RawStatic._os_name_NDX, system.name);
  set(RawStatic._os_arch_NDX, system.architecture);
  set(RawStatic._sun_os_patch_level_NDX, system.patchLevel);
  set(RawStatic._sun_cpu_isalist_NDX, system.instructionSets);
  set(RawStatic._sun_arch_data_model_NDX, "64");
  set(RawStatic._sun_cpu_endian_NDX, "little");
  return vm.objects.stringArrayOf(values);
}

export const propertyNatives = [
  staticNatives(RAW, {
    "vmProperties()[Ljava/lang/String;": vmProperties,
    "platformProperties()[Ljava/lang/String;": platformProperties,
  }),
];
