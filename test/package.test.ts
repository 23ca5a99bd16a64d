// The package as its users get it: packed, installed elsewhere, and run where no Java is to be found.
import { execFile, spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { nodeFileTrace } from "@vercel/nft";
import { buildSync } from "esbuild";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { jdkHome } from "../scripts/machine/jdks.mjs";
import { TOOLS } from "../src/vm/options/tools.ts";
import { ROOT } from "./support/programs.mjs";
import { CORTADO } from "./support/run.mjs";
import { skeleton } from "./support/skeleton.ts";
import { has } from "./support/tools.mjs";

const [JDK, JDK_25] = [17, 25].map((release) => fs.realpathSync(jdkHome(release)));
const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "cortado package é ")));
const at = (...names) => path.join(root, ...names);
afterAll(() => fs.rmSync(root, { recursive: true, force: true }));

const ENVIRONMENT = { ...process.env, LC_ALL: "C.UTF-8" };

async function run([command, ...args], cwd = root, env = ENVIRONMENT) {
  const { stdout, stderr } = await promisify(execFile)(command, args, { cwd, env, timeout: 240_000 });
  return stdout || stderr;
}

const NPM = ["npm", "--prefer-offline", "--no-audit", "--no-fund"];
const npm = (cwd, ...args) => run([...NPM, ...args], cwd);

function create(project) {
  fs.mkdirSync(at(project));
  fs.writeFileSync(at(project, "package.json"), "{}");
}

async function install(project, ...args) {
  create(project);
  await npm(at(project), "install", ...args);
}

/** Where the system allows it, a process gets a view of its own, without the JDKs' folders and without a network. */
const HIDING = [
  "unshare",
  "-rmn",
  "sh",
  "-c",
  'mount -t tmpfs none "$0" && mount -t tmpfs none "$1" && shift && exec "$@"',
  JDK,
  JDK_25,
];
const canHide = has("unshare and user namespaces", spawnSync(HIDING[0], [...HIDING.slice(1), "true"]).status === 0);

/**
 * A wrong JAVA_HOME makes any search for an installed library fail, and no home folder can be made below a file. There
 * is no locale either, as in a container, although the paths have an accent.
 */
function withoutJava(project, command) {
  const PATH = [at(project, "node_modules/.bin"), at("node")].join(path.delimiter);
  const env = { PATH, JAVA_HOME: at("absent"), HOME: "/dev/null/home", CORTADO_COMPILER_FAULTS: "fatal" };
  const assignments = Object.entries(env).map((entry) => entry.join("="));
  return run([...(canHide ? HIDING : []), "env", "-i", ...assignments, ...command], at(project));
}

const PROBE = ["-cp", at("classes"), "Probe"];
/** The same class, marked as one for Java 21. */
const NEWER_PROBE = ["-cp", at("newer"), "Probe"];

beforeAll(async () => {
  fs.mkdirSync(at("node"));
  fs.symlinkSync(process.execPath, at("node/node"));
  await run(["javac", "-d", at("classes"), path.join(ROOT, "test/package/Probe.java")]);
  fs.mkdirSync(at("newer"));
  fs.writeFileSync(at("newer/Probe.class"), fs.readFileSync(at("classes/Probe.class")).fill(65, 7, 8));
  // A copy, because packing builds into the folder whose build the other tests are running.
  for (const name of [
    "src",
    "scripts",
    ...fs.readdirSync(ROOT).filter((each) => /\.json$|^LICENSE|^\.gitignore/.test(each)),
  ])
    fs.cpSync(path.join(ROOT, name), at("source", name), { recursive: true });
  const git = (...args) =>
    run(["git", "-c", "user.name=test", "-c", "user.email=test@localhost", ...args], at("source"));
  await git("init");
  await git("add", ".");
  await git("commit", "--no-gpg-sign", "--no-verify", "-m", "Source");
  fs.symlinkSync(fs.realpathSync(path.join(ROOT, "node_modules")), at("source/node_modules"));
});

describe("from a tarball, without install scripts", () => {
  const home = at("tarball/node_modules/cortado/dist/java-home");
  let packed: { filename: string; size: number; files: { path: string }[] };
  beforeAll(async () => {
    [packed] = JSON.parse(await npm(at("source"), "pack", "--json", "--pack-destination", root));
    await install("tarball", "--ignore-scripts", at(packed.filename));
  });

  test("is small, and carries its licences", () => {
    expect(packed.size).toBeLessThan(90e6);
    expect(packed.files.map((file) => file.path)).toEqual(
      expect.arrayContaining([
        "LICENSE",
        ...["java-home", "java-home-25"].map((name) => `dist/${name}/legal/java.base/LICENSE`),
      ]),
    );
  });

  test.each([
    [17, JDK, PROBE],
    [25, JDK_25, NEWER_PROBE],
  ])("has the data of Java %i, and gives java's results", async (_, jdk, probe) => {
    expect(await withoutJava("tarball", ["cortado", ...probe, "data"])).toBe(
      await run([`${jdk}/bin/java`, ...probe, "data"]),
    );
  });

  test("has the API", async () => {
    const script = `import { createJvm, run } from "cortado";
      const { stdout } = await run({ classpath: [process.argv[1]], mainClass: "Probe", args: ["name"] });
      const jvm = await createJvm();
      console.log(stdout + jvm.type("java.lang.Long").parseLong("ff", 16));
      await jvm.close();`;
    const output = await withoutJava("tarball", ["node", "--input-type=module", "-e", script, at("newer")]);
    expect(output).toBe(`Cortado ${home}-25\n255\n`);
  });

  test("stands in for java, also for a Java program's children", async () => {
    expect(await withoutJava("tarball", ["cortado", "--java-home"])).toBe(`${home}\n`);
    expect(await withoutJava("tarball", ["cortado", "--library", "25", "--java-home"])).toBe(`${home}-25\n`);
    const java = path.join(home, "bin/java");
    expect(await withoutJava("tarball", [java, "-version"])).toMatch(/^\w+ version "17[\d.]*" .*\n.*\nCortado/);
    expect(await withoutJava("tarball", [`${home}-25/bin/java`, "-fullversion"])).toMatch(/^\w+ full version "25/);
    expect(await withoutJava("tarball", [java, ...PROBE, "child"])).toBe(`Cortado ${home}\n`);
    expect(await withoutJava("tarball", [java, ...NEWER_PROBE, "name"])).toBe(`Cortado ${home}-25\n`);
  });

  test("runs on an installed library if asked to", async () => {
    const unchosen = { ...ENVIRONMENT, CORTADO_LIBRARY: undefined };
    const cortado = at("tarball/node_modules/.bin/cortado");
    expect(await run([cortado, "--library=installed", ...PROBE, "name"], root, unchosen)).toBe(`Cortado ${JDK}\n`);
  });

  test("leaves the name java alone", () => {
    expect(fs.readdirSync(at("tarball/node_modules/.bin")).filter((name) => !name.startsWith("cortado"))).toEqual([]);
  });

  describe("in an application that is shipped", () => {
    // The machine's JDK is in sight, so that taking it would show.
    const env = { ...ENVIRONMENT, CORTADO_LIBRARY: undefined, JAVA_HOME: JDK, CORTADO_CACHE: at("cache") };
    const start = (file, variables = {}) => run([process.execPath, at(file)], root, { ...env, ...variables });
    const refusal = (text) => ({ code: 1, stdout: "", stderr: expect.stringContaining(text) });
    const report = (project) => `mixed mode ${at(project, "node_modules/cortado/dist/java-home")}\n`;
    const esbuild = (format, file) =>
      buildSync({ entryPoints: [at("tarball/app.mjs")], bundle: true, platform: "node", format, outfile: at(file) });

    beforeAll(() => {
      const script = `import { createJvm } from "cortado";
        createJvm({ flags: ["-Xshare:off"] }).then((jvm) => {
          const { getProperty } = jvm.type("java.lang.System");
          console.log(getProperty("java.vm.info"), getProperty("java.home"));
          return jvm.close();
        });`;
      fs.writeFileSync(at("tarball/app.mjs"), script);
    });

    test("a file tracer finds the library, the addon and the command", async () => {
      const { fileList } = await nodeFileTrace([at("tarball/app.mjs")], { base: at("tarball") });
      for (const file of fileList) fs.cpSync(at("tarball", file), at("traced", file));
      expect(await start("traced/app.mjs")).toBe(report("traced"));
      const home = at("traced/node_modules/cortado/dist/java-home");
      expect(fs.existsSync(`${home}-25`)).toBe(false);
      expect(await run([`${home}/bin/java`, "-Xshare:off", ...PROBE, "name"], root, env)).toBe(`Cortado ${home}\n`);

      fs.rmSync(home, { recursive: true });
      await expect(start("traced/app.mjs")).rejects.toMatchObject(refusal("lib/modules, is missing"));
    });

    test.each(["cjs", "esm"])("bundled as %s, away from the package, it asks to be external", async (format) => {
      const file = `bundled/app.${format === "esm" ? "mjs" : "cjs"}`;
      esbuild(format, file);
      await expect(start(file)).rejects.toMatchObject(refusal("Mark the package as external"));
    });

    test("bundled as cjs, below the installed package, it works", async () => {
      esbuild("cjs", "tarball/out/app.cjs");
      expect(await start("tarball/out/app.cjs")).toBe(report("tarball"));
    });
  });

  describe("with cortado-java", () => {
    const companion = path.join(ROOT, "packages/cortado-java");
    const tarball = async () => at((await npm(root, "pack", companion)).trim());

    test("an install script finds java and its tools", async () => {
      fs.mkdirSync(at("wrapper"));
      fs.writeFileSync(
        at("wrapper/A.java"),
        'class A { public static void main(String[] a) { System.out.print(System.getProperty("java.vm.name")); } }',
      );
      const scripts = { postinstall: "javac A.java && java A > result" };
      fs.writeFileSync(at("wrapper/package.json"), JSON.stringify({ name: "wrapper", version: "1.0.0", scripts }));
      await npm(root, "pack", at("wrapper"));
      // Into the project that has the package already, since unpacking it again would take long.
      await npm(at("tarball"), "install", "--ignore-scripts", await tarball(), at("wrapper-1.0.0.tgz"));

      const commands = fs.readdirSync(at("tarball/node_modules/.bin")).filter((name) => !name.startsWith("cortado"));
      expect(commands).toEqual(["java", ...Object.keys(TOOLS)].sort());
      await run([...(canHide ? HIDING : []), "npm", "rebuild", "wrapper"], at("tarball"), {
        ...ENVIRONMENT,
        CORTADO_LIBRARY: undefined,
        CORTADO_CACHE: at("cache"),
      });
      expect(fs.readFileSync(at("tarball/node_modules/wrapper/result"), "utf8")).toBe("Cortado");
    });

    test("alone, it asks for cortado", async () => {
      await install("alone", await tarball());
      await expect(withoutJava("alone", ["javac"])).rejects.toMatchObject({
        code: 1,
        stderr: expect.stringMatching(/^Error: .*needs cortado.*\n$/),
      });
    });
  });

  test("builds the example into a bundle that works without the package", async () => {
    const example = path.join(ROOT, "examples/bundled-tool");
    fs.copyFileSync(path.join(example, "XPathTool.java"), at("tarball/XPathTool.java"));
    const { scripts } = JSON.parse(fs.readFileSync(path.join(example, "package.json"), "utf8"));
    for (const step of ["compile", "jar", "bundle"]) await withoutJava("tarball", scripts[step].split(" "));
    await npm(root, "pack", at("tarball/build/xpath"));
    await install("bundle", "--ignore-scripts", at("xpath-1.0.0.tgz"));

    const query = ["xpath", "//drink[@price < 3]", path.join(example, "menu.xml")];
    expect(await withoutJava("bundle", query)).toBe("espresso\ncortado\n");
    await expect(withoutJava("bundle", ["xpath"])).rejects.toMatchObject({ code: 2 });
    const java = at("bundle/node_modules/xpath/runtime/java-home/bin/java");
    expect((await withoutJava("bundle", [java, "--list-modules"])).match(/^[\w.]+/gm)).toEqual([
      "java.base",
      "java.xml",
      "jdk.charsets",
    ]);
  });
});

describe("from a git URL", () => {
  let env: NodeJS.ProcessEnv;
  beforeAll(() => {
    env = {
      ...ENVIRONMENT,
      JAVA_HOME_17: skeleton(JDK, at("17"), "17.0.1"),
      JAVA_HOME_25: skeleton(JDK_25, at("25"), "25.0.1-internal"),
    };
  });

  test("the libraries are built as the package installs", async () => {
    create("git");
    await run([...NPM, "install", `git+${pathToFileURL(at("source"))}`], at("git"), env);
    expect(await withoutJava("git", ["cortado", "--full-version"])).toBe("openjdk 17.0.1\n");
    const java = at("git/node_modules/cortado/dist/java-home-25/bin/java");
    expect(await withoutJava("git", [java, "--full-version"])).toBe("openjdk 25.0.1-internal\n");
  });

  test("a file tracer finds Java 25 if the application asks for it", async () => {
    fs.writeFileSync(at("git/app.mjs"), 'import "cortado/java-25";');
    const { fileList } = await nodeFileTrace([at("git/app.mjs")], { base: at("git") });
    expect(fileList).toContain("node_modules/cortado/dist/java-home-25/lib/modules");
  });

  test("packing says what it has included, and what it has not", async () => {
    const pack = (variables) =>
      run([process.execPath, "scripts/library.mjs", at("packed")], ROOT, { ...env, ...variables });
    expect(await pack({})).toMatch(
      /^Included .* 17: 17\.0\.1, .*\nIncluded .* 25: .*\nWarning: .* calls itself 25\.0\.1-internal.*\n$/,
    );
    const lacking = { JAVA_HOME_25: at("absent") };
    expect(await pack(lacking)).toMatch(/\nWarning: Java 25 is NOT included.*absent/);
    expect(fs.readdirSync(at("packed"))).toEqual(["java-home"]);
    await expect(pack({ ...lacking, npm_command: "publish" })).rejects.toMatchObject({ code: 1 });
  });
});

describe("on an installed library", () => {
  const env = { ...ENVIRONMENT, CORTADO_LIBRARY: JDK, CORTADO_CACHE: at("cache") };

  test("a Java program's child is Cortado", async () => {
    expect(await run([CORTADO, ...PROBE, "child"], root, env)).toBe(`Cortado ${JDK}\n`);
  });

  test("the stand-in is made in the cache folder", async () => {
    const home = (await run([CORTADO, "--java-home"], root, env)).trimEnd();
    expect(path.dirname(home)).toBe(at("cache"));
    expect(await run([path.join(home, "bin/java"), ...PROBE, "name"], root, env)).toBe(`Cortado ${home}\n`);
  });
});
