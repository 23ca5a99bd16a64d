// The page, in headless Chromium. Set CHROMIUM if it is not on the path, and SCREENSHOT to make the picture in docs/.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Browser, chromium } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { findProgram, has } from "../support/tools.mjs";
import { compileAll, EXAMPLES, examples, inspectKnown, L1, runInspector } from "./support.ts";

const executablePath = process.env.CHROMIUM ?? findProgram("chromium", "chromium-browser", "google-chrome");

describe.runIf(has("Chromium", executablePath !== undefined))("the page", () => {
  let folder: string;
  let browser: Browser;
  let count = 0;

  beforeAll(async () => {
    compileAll();
    folder = mkdtempSync(join(tmpdir(), "cortado-page-"));
    browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
  });

  afterAll(async () => {
    await browser?.close();
    rmSync(folder, { recursive: true, force: true });
  });

  /** `problems` gathers errors, and requests for anything but the page. */
  async function open(write) {
    const file = join(folder, `${count++}.html`);
    const { exit, stderr } = await write("--html", file);
    expect(exit, stderr).toBe(0);
    const page = await browser.newPage({ viewport: { width: 1440, height: 720 } });
    const problems = [];
    page.on("pageerror", (error) => problems.push(error.message));
    page.on("console", (message) => problems.push(message.text()));
    page.on("request", (request) => request.isNavigationRequest() || problems.push(request.url()));
    await page.goto(pathToFileURL(file).href);
    return { page, problems };
  }

  const framesOn = (page) =>
    page.$$eval("#frames .frame", (rows) => rows.map((row) => row.textContent.split(" ", 2).join(" ")));
  const momentsOn = (page) => page.locator("#moments li b").allTextContents();

  test.each([
    { flags: ["-Xint"], before: [], call: [], back: [] },
    { flags: ["-zero"], before: [], call: ["call_method"], back: ["return_from_method"] },
    {
      flags: L1,
      before: ["iload_0 (n)", "deoptimize"],
      call: [],
      back: [],
    },
  ])("records bytecodes and messages under $flags.0", async ({ flags, before, call, back }) => {
    const { page } = await open((...args) =>
      inspectKnown("recorded", "--break", "Known.recorded", "--steps", "17", ...flags, ...args),
    );
    expect(await momentsOn(page)).toEqual([
      ...before,
      ...["iload_0 (n)", "invokestatic Known.leaf", "resolve", ...call],
      ...["iconst_2", "iload_0 (n)", "imul", "istore_1 (twice)", "iload_1 (twice)", "iconst_1", "iadd", "ireturn"],
      ...[...back, "istore_1 (result)", "iconst_0", "invokestatic Known.fail", ...call],
      ...["bipush 10", "iload_0 (n)", "idiv", "division_by_zero", "astore_2 (e)"],
    ]);
    await page.close();
  });

  test("can be used by keyboard, in light and in dark", async () => {
    const program = ["--source-path", EXAMPLES, "-cp", `${examples[1].folder}/classes`, "Squares"];
    const { page, problems } = await open((...args) => runInspector(["--break", "Squares.sum", ...args, ...program]));
    const press = async (key, times = 1) => {
      for (let i = 0; i < times; i++) await page.keyboard.press(key);
    };
    await press("Tab");
    await press("ArrowRight");
    expect(await page.isVisible("#recording")).toBe(true);
    expect(await page.textContent("#status")).toMatch(/^1 of/);

    const callers = ["interpreted Squares.sum", "interpreted Squares.main", "entry call_stub"];
    const entry = (await momentsOn(page)).indexOf("iload_0 (n)");
    await press("ArrowRight", entry + 2);
    expect(await framesOn(page)).toEqual(["interpreted Squares.square", ...callers]);
    expect(await page.locator("#frames .changed .value").allTextContents()).toEqual(["3", "bci 2"]);
    expect(await page.textContent("#methods [aria-current]")).toBe("2imul");
    expect(await page.locator("#frames .frame code").first().textContent()).toBe("return n * n;");
    if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT });
    await press("ArrowRight", 2);
    expect(await framesOn(page)).toEqual(callers);
    await press("ArrowLeft");
    expect(await framesOn(page)).toHaveLength(4);
    await press("End");
    expect(await page.textContent("#status")).toMatch(/^(\d+) of \1:/);

    await press("Tab");
    await press("Enter");
    expect(await page.isVisible("#compilers")).toBe(true);
    expect(await page.locator("#compilers h3 .badge").allTextContents()).toEqual(["L1", "L2"]);
    expect(await page.textContent("#compilers")).toContain("Squares.square (4 bytes)inlined");
    const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    const light = await background();
    await page.emulateMedia({ colorScheme: "dark" });
    expect(await background()).not.toBe(light);
    expect(problems).toEqual([]);
  });

  test("shows each frame's source line, inlined or not, and steps after a click on the tab", async () => {
    const program = ["--source-path", EXAMPLES, "-cp", `${examples[1].folder}/classes`, "Squares"];
    const stop = ["--break", "Squares.square", "--hit", "100000", "--steps", "5", "-XX:TieredStopAtLevel=1"];
    const { page } = await open((...args) => runInspector([...stop, ...args, ...program]));
    expect(await page.locator("#stack .frame code").allTextContents()).toEqual([
      "return n * n;",
      "for (int value : values) total += square(value);",
      "for (int round = 0; round < 100_000; round++) total += sum(values);",
    ]);
    await page.click("#recording-tab");
    await page.keyboard.press("ArrowRight");
    expect([await page.isVisible("#recording"), await page.textContent("#status")]).toEqual([
      true,
      expect.stringMatching(/^2 of/),
    ]);
    await page.close();
  });

  test("keeps the program's strings and source as text", async () => {
    const { page, problems } = await open((...args) => inspectKnown("hostile", "--break", "Known.hostile", ...args));
    expect(await page.textContent("#stack")).toContain("\\u202e</td><script>document.title='taken'</script>");
    expect(await page.textContent("#methods")).toContain("</script><img src=x onerror=alert(1)>");
    expect([await page.locator("script").count(), await page.locator("img").count(), problems]).toEqual([1, 0, []]);
  });
});
