// Works out the release that a program's classes need, from a small part of them. docs/command-line.md gives the rule.
import { type Need, OLDEST } from "../../host/node/library.ts";
import { Memo } from "../../host/node/memo.ts";
import { locateEntry, realPathOf } from "../../host/node/zip/manifest.ts";
import { attempt } from "../../host/posix/errors.ts";
import { findCacheFolder } from "../hosts.ts";
import { Folder } from "./folder.ts";
import { Jar, type Survey } from "./jar.ts";
import { greatest, isNewer, needOfClass } from "./needs.ts";
import { type Place, walk } from "./walk.ts";

export interface Program {
  /** JARs and folders, with wildcards expanded. */
  readonly classPath: readonly string[];
  readonly modulePath?: readonly string[];
  /** By binary name. */
  readonly mainClass?: string | undefined;
  /** The first JAR's manifest names the main class. */
  readonly runsJar?: boolean;
  /** Any class may be asked for, as from JavaScript. */
  readonly isOpen?: boolean;
  readonly enablePreview: boolean;
  /** Whether what is learnt of JARs is kept in the cache folder. */
  readonly remembers: boolean;
}

/** How many classes are followed from the main class: as a rule, and where a sample has shown a newer class to look for. */
const NEAR = 24;
const FAR = 3000;

export function needOfProgram(program: Program): Need {
  const { classPath, modulePath = [], mainClass, enablePreview } = program;
  const memo = new Memo(program.remembers ? `${classPath} ${modulePath} ${mainClass}` : undefined, findCacheFolder);
  const path = new Path(memo, mainClass?.replaceAll(".", "/"), enablePreview);
  for (const entry of modulePath) path.addModules(entry);
  for (const entry of classPath) path.add(entry);
  const need = path.need(program);
  memo.save();
  // Only the classes that use a preview feature are marked, and they were compiled together with these.
  return enablePreview && need.release > OLDEST ? { ...need, isExact: true } : need;
}

interface SurveyedJar extends Survey {
  readonly path: string;
}

/** A JAR that only provides services from within an older JAR's packages, as a library's back end for newer releases does. */
function isAddOn({ whole, providesServices, tops }: Survey, jars: readonly Survey[]): boolean {
  if (whole.release === OLDEST || !providesServices) return false;
  const hosts = jars.flatMap((jar) => (jar.whole.release === OLDEST ? jar.tops : []));
  return tops.every((top) => hosts.some((host) => top.startsWith(`${host}/`)));
}

/** The JARs and folders that a program's classes come from, in the order in which they are searched. */
class Path {
  private readonly entries: (Folder | SurveyedJar)[] = [];
  private readonly seen = new Set<string>();
  private readonly jars = new Map<string, Jar>();
  /** The module system reads every descriptor on its path. */
  private readonly descriptors: Need[] = [];

  constructor(
    private readonly memo: Memo,
    private readonly mainClass: string | undefined,
    private readonly enablePreview: boolean,
  ) {}

  add(path: string, isModule = false): void {
    if (this.seen.has(path)) return;
    this.seen.add(path);
    const { memo, mainClass, enablePreview } = this;
    const stats = memo.stat(path);
    if (stats?.isDirectory()) this.entries.push(new Folder(path, memo));
    if (!stats?.isFile()) return;
    const question = `survey ${path} ${mainClass} ${enablePreview}`;
    const survey = memo.recall(question, () => this.open(path).survey(mainClass, enablePreview));
    this.entries.push({ ...survey, path });
    if (isModule) this.descriptors.push(survey.descriptor);
    if (isModule || survey.classPath.length === 0) return;
    const base = attempt(() => realPathOf(path)) ?? path;
    for (const entry of survey.classPath) {
      const target = locateEntry(entry, base);
      if (target !== undefined) this.add(target);
    }
  }

  /** An entry of a module path is a module, or a folder of them. */
  addModules(path: string, mayHoldModules = true): void {
    const folder = new Folder(path, this.memo);
    const descriptor = folder.read("module-info.class");
    if (descriptor !== undefined) this.descriptors.push(needOfClass(descriptor));
    if (descriptor !== undefined || path.endsWith(".jar")) this.add(path, true);
    else if (mayHoldModules) for (const name of folder.list()) this.addModules(`${path}/${name}`, false);
  }

  need({ classPath, runsJar = false, isOpen = false }: Program): Need {
    const { mainClass, enablePreview } = this;
    const jars = this.entries.filter((entry): entry is SurveyedJar => !(entry instanceof Folder));
    const starters = jars.filter((jar) => isOpen || (runsJar ? jar.path === classPath[0] : jar.hasClass));
    const named = starters.flatMap(({ entryPoints }) =>
      mainClass === undefined || entryPoints.includes(mainClass) ? entryPoints : [],
    );
    const entryPoints = mainClass === undefined ? named : [mainClass, ...named];
    const dependencies = jars.filter((jar) => !isAddOn(jar, jars));
    const needs = [
      ...this.descriptors,
      ...dependencies.map((jar) => (isOpen ? greatest([jar.whole, jar.tree]) : jar.whole)),
    ];
    for (const entry of this.entries) if (entry instanceof Folder) needs.push(this.needOfFolder(entry, isOpen));
    const bulk = greatest(needs.filter((need) => isNewer(need, enablePreview)));

    const hasStrays = jars.some(({ newest }) => newest.release > OLDEST);
    const searched = this.entries.filter(
      (entry) => entry instanceof Folder || hasStrays || (!isOpen && starters.includes(entry)),
    );
    const budget = hasStrays && bulk.release === OLDEST ? FAR : NEAR;
    const follow = (): Need =>
      walk(
        searched.map((entry) => this.placeOf(entry)),
        entryPoints,
        budget,
        enablePreview,
      );
    if (searched.every((entry) => entry instanceof Folder)) return greatest([bulk, follow()]);
    const question = `walk ${JSON.stringify([searched.map(({ path }) => path), entryPoints, budget, enablePreview])}`;
    return greatest([bulk, this.memo.recall(question, follow)]);
  }

  /** The main class's own folder and the working folder often hold other programs, so only references count there. */
  private needOfFolder(folder: Folder, isOpen: boolean): Need {
    const holdsMain = this.mainClass !== undefined && this.memo.stat(`${folder.path}/${this.mainClass}.class`);
    if (holdsMain || folder.path === ".") return greatest([]);
    const sample = folder.sample();
    const newer = sample.filter((need) => isNewer(need, this.enablePreview));
    return greatest(isOpen || newer.length === sample.length ? newer : []);
  }

  private placeOf(entry: Folder | SurveyedJar): Place {
    return entry instanceof Folder ? entry : { read: (file) => this.open(entry.path).read(file) };
  }

  private open(path: string): Jar {
    const size = this.memo.stat(path)?.size ?? 0;
    const jar = this.jars.get(path) ?? new Jar(path, size);
    this.jars.set(path, jar);
    return jar;
  }
}
