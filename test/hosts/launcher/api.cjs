// Uses the API on Windows, and prints what it gives. The arguments are the API's file, a library and a working folder.
const [api, library, cwd] = process.argv.slice(2);
const { createJvm, run } = require(api);

async function main() {
  const env = { ...process.env, GREETING: "hello", path: `${cwd}\\tools` };
  const options = { library, cwd, env, classpath: "..\\classes;absent" };
  const result = await run({ ...options, mainClass: "Report$Embedded", args: ["\u65e5*"], stdin: "typed\r\n" });
  const jvm = await createJvm(options);
  const answer = jvm.type("Report$Embedded").ask("echo %greeting%");
  await jvm.close();
  console.log(JSON.stringify({ ...result, answer }));
}

main();
