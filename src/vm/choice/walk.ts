// Follows the references between a program's classes, nearest first, to the newer classes that it cannot do without.
import { ConstantPool, Tag } from "../../classfile/constant-pool.ts";
import { type Need, OLDEST } from "../../host/node/library.ts";
import { insistsOn } from "./guards.ts";
import { greatest, HEADER_SIZE, isNamed, isNewer, needOfClass } from "./needs.ts";

/** A JAR or a folder. */
export interface Place {
  read(file: string): Buffer | undefined;
}

/** A class that names one of these can carry on when a service's provider fails to load. */
const TOLERANT = ["java/util/ServiceConfigurationError", "java/lang/LinkageError"];

/** What the classes need that are reached from `entryPoints`. At most `budget` classes are read. */
export function walk(
  places: readonly Place[],
  entryPoints: readonly string[],
  budget: number,
  enablePreview: boolean,
): Need {
  const classes = new Map<string, Buffer | undefined>();
  const needs: Need[] = [];
  /** Each class to look at, with the file of the class whose code refers to it. */
  const queue: [name: string, user?: Buffer][] = entryPoints.map((name) => [name]);
  let left = budget;
  for (const [name, user] of queue) {
    const isFirstVisit = !classes.has(name);
    if (isFirstVisit && left === 0) continue;
    if (isFirstVisit) classes.set(name, find(places, `${name}.class`));
    const bytes = classes.get(name);
    if (bytes === undefined || bytes.length <= HEADER_SIZE) continue;
    if (isFirstVisit) left--;
    const need = needOfClass(bytes);
    const isEntryPoint = entryPoints.includes(name);
    if (need.release > OLDEST) {
      // An entry point that no library loads still gets the nearest, whose message says the most.
      const counts = isEntryPoint || (isNewer(need, enablePreview) && isNamed(bytes, name));
      if (!counts || (user !== undefined && !insistsOn(user, name, entryPoints))) continue;
      needs.push(need);
      classes.set(name, undefined);
    } else if (isFirstVisit) {
      const pool = new ConstantPool(bytes);
      const named = namesIn(pool, Tag.Class);
      // A launcher may load the real main class by name, so that it can itself be built for any release.
      const loaded = isEntryPoint && bytes.includes("forName") ? namesIn(pool, Tag.String) : [];
      for (const each of [...named, ...loaded])
        if (each !== name && !each.startsWith("java/")) queue.push([each, bytes]);
      for (const service of servicesOf(named)) for (const each of providersOf(places, service)) queue.push([each]);
    }
  }
  return greatest(needs);
}

function find(places: readonly Place[], file: string): Buffer | undefined {
  let bytes: Buffer | undefined;
  for (const place of places) bytes ??= place.read(file);
  return bytes;
}

/** The constants of one kind that could be the name of a class, as internal names. */
function namesIn(pool: ConstantPool, tag: Tag.Class | Tag.String): string[] {
  const names: string[] = [];
  for (let index = 1; index < pool.count; index++)
    if (pool.tag(index) === tag && !/[[\s]/.test(pool.text(index))) names.push(pool.text(index).replaceAll(".", "/"));
  return names;
}

/** The classes whose providers a class may load, going by the classes that it names. */
function servicesOf(named: readonly string[]): readonly string[] {
  if (named.includes("java/sql/DriverManager")) return ["java/sql/Driver"];
  return named.includes("java/util/ServiceLoader") && !TOLERANT.some((name) => named.includes(name)) ? named : [];
}

function providersOf(places: readonly Place[], service: string): string[] {
  const lists = places.map(
    (place) => place.read(`META-INF/services/${service.replaceAll("/", ".")}`)?.toString() ?? "",
  );
  return Array.from(lists.join("\n").matchAll(/^[ \t]*([^\s#]+)/gm), ([, name]) => name.replaceAll(".", "/"));
}
