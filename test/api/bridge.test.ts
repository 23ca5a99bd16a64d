import { appearanceTests } from "./appearance.ts";
import { callbackTests } from "./callbacks.ts";
import { inEveryMode, sampleClasses } from "./support.ts";
import { valueTests } from "./values.ts";

inEveryMode(sampleClasses(), (it) => {
  valueTests(it);
  callbackTests(it);
  appearanceTests(it);
});
