import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { findJavaHome } from "../src/host/node/library.ts";
import * as strict from "../src/library/natives/math/strict.ts";

const UNARY = "sin cos tan asin acos atan log log10 sqrt sinh cosh tanh expm1 log1p".split(" ");
const BINARY = ["atan2", "IEEEremainder"];
const NAMES = [...UNARY, ...BINARY];
const RANDOM_ROWS = Number(process.env.STRICT_MATH_ROWS ?? 40_000);

// Writes rows of x, y and each function's result: every pair of edge values, then seeded random pairs.
const ORACLE = `
import java.io.*;
import java.util.Random;

public class Oracle {
  static final double LN2 = StrictMath.log(2);
  /** Where the algorithms change method, and the double that lies closest to a multiple of pi/2. */
  static final double[] EDGES = {
    0, Double.MIN_VALUE, 3 * Double.MIN_VALUE, Double.MIN_NORMAL, 0x1p-55, 0x1p-28, 0x1p-27, 0.25, 0.3, LN2 / 2, 0.4375,
    0.5, 0.6744, 0.6875, 0.78125, Math.PI / 4, 0.975, 1, 1.5 * LN2, 1.1875, 1.5, Math.PI / 2, 2, 0.75 * Math.PI, 2.4375,
    3, Math.PI, 22, 56 * LN2, 709.782712893384, 710.4758600739439, 0x1p19 * Math.PI, 0x1p60, 0x1p66, 1e22,
    0x1.6ac5b262ca1ffp849, 0x1p1023, Double.MAX_VALUE, Double.POSITIVE_INFINITY, Double.NaN,
  };
  static final Random random = new Random(17);

  static double near(double x) {
    return Double.longBitsToDouble(Double.doubleToLongBits(x) + (random.nextLong() >> 20 + random.nextInt(44)));
  }

  static double pick() {
    return (random.nextBoolean() ? 1 : -1) * switch (random.nextInt(7)) {
      case 0 -> Double.longBitsToDouble(random.nextLong());
      case 1 -> random.nextDouble();
      case 2 -> random.nextDouble() * 25;
      case 3 -> random.nextDouble() * 720;
      case 4 -> Math.scalb(1 + random.nextDouble(), random.nextInt(140) - 70);
      case 5 -> near(EDGES[random.nextInt(EDGES.length)]);
      default -> near(Math.PI / 4 * random.nextInt(1 << random.nextInt(31)));
    };
  }

  static void row(DataOutput out, double x, double y) throws IOException {
    double[] values = {x, y, ${NAMES.map((name) => `StrictMath.${name}(${BINARY.includes(name) ? "x, y" : "x"})`)}};
    for (double value : values) out.writeDouble(value);
  }

  public static void main(String[] args) throws IOException {
    try (var out = new DataOutputStream(new BufferedOutputStream(new FileOutputStream(args[0])))) {
      for (double x : EDGES) for (double y : EDGES) for (int signs = 0; signs < 4; signs++) {
        row(out, signs < 2 ? x : -x, signs % 2 == 0 ? y : -y);
      }
      for (int i = 0; i < ${RANDOM_ROWS}; i++) row(out, pick(), pick());
    }
  }
}`;

let table: Buffer;

beforeAll(() => {
  const folder = mkdtempSync(join(tmpdir(), "cortado-math-"));
  try {
    writeFileSync(join(folder, "Oracle.java"), ORACLE);
    execFileSync(join(findJavaHome(), "bin", "java"), ["Oracle.java", "table"], { cwd: folder });
    table = readFileSync(join(folder, "table"));
  } finally {
    rmSync(folder, { recursive: true });
  }
}, 120_000);

test.each(NAMES)("%s gives the bits that java gives", { timeout: 120_000 }, (name) => {
  const rowSize = 8 * (2 + NAMES.length);
  expect(table.length / rowSize).toBeGreaterThan(RANDOM_ROWS);
  const compute = { ...strict }[name];
  const differences = [];
  for (let at = 0; at < table.length && differences.length < 5; at += rowSize) {
    const [x, y, expected] = [0, 1, 2 + NAMES.indexOf(name)].map((column) => table.readDoubleBE(at + 8 * column));
    const actual = compute(x, y);
    if (!Object.is(actual, expected)) differences.push({ x, y, actual, expected });
  }
  expect(differences).toEqual([]);
});
