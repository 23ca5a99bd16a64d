// Times one kind of call through the API, and a frame-manager round trip, in alternating batches.
import { pathToFileURL } from "node:url";

const [api, classpath, row, warmup, measure, ...flags] = process.argv.slice(2);
const BATCH = 20_000;

const { createJvm } = await import(pathToFileURL(api));
const jvm = await createJvm({ classpath, flags });
const { add, roundTrips } = jvm.type("Calls");
const list = new (jvm.type("java.util.ArrayList"))(["one"]);
const { range } = jvm.type("java.util.stream.IntStream");

/** Each makes `count` calls, and gives that count if they have all gone right. */
const ROWS = {
  StaticCall(count) {
    let sum = 0;
    for (let i = 0; i < count; i++) sum = add(sum, 1);
    return sum;
  },
  StringCall(count) {
    let found = 0;
    for (let i = 0; i < count; i++) if (list.set(0, "one") === "one") found++;
    return found;
  },
  Callback: (count) => range(0, count).reduce(0, (sum) => sum + 1),
};

function nanosecondsEach(calls) {
  const start = performance.now();
  if (calls(BATCH) !== BATCH) throw new Error("a call gave a wrong result");
  return ((performance.now() - start) * 1e6) / BATCH;
}

function bestWithin(milliseconds) {
  const best = { roundTrip: Infinity, call: Infinity };
  const end = performance.now() + milliseconds;
  do {
    best.roundTrip = Math.min(best.roundTrip, nanosecondsEach(roundTrips));
    best.call = Math.min(best.call, nanosecondsEach(ROWS[row]));
  } while (performance.now() < end);
  return best;
}

bestWithin(Number(warmup));
console.log(JSON.stringify(bestWithin(Number(measure))));
await jvm.close();
