// It has only to compile: classes without declarations, from an ES module.
import { createJvm, JavaError, type JavaValue, run } from "cortado";

const { exitCode, stdout } = await run({ jar: "tool.jar", args: ["--help"] });
exitCode satisfies number;
stdout satisfies string;
// @ts-expect-error: the option is `classpath`.
await createJvm({ classPath: "." });

await using jvm = await createJvm({ classpath: ["lib/h2.jar"], maxHeap: "256m" });
const list = new (jvm.type("java.util.ArrayList"))();
list.sort((x, y) => x.localeCompare(y));
[...list] satisfies JavaValue[];
list.size<number>() + 1;
jvm.async(jvm.type("java.lang.Thread")).sleep(100) satisfies Promise<JavaValue>;
const [first] = await Promise.all([jvm.async(list).get(0)]);
first.getClass().getName();
for await (const element of jvm.async(list)) element.toString();
jvm.implement("java.util.Comparator", { compare: (x, y) => x.compareTo(y) }).reversed();
jvm.method(list, "remove(Object)")(jvm.cast(1, "long"));
new Error() instanceof JavaError;
list instanceof jvm.type("java.util.List");
