// Has an embedded VM hold files, closes it, and prints what it finds. The arguments are the API's file, a library and a folder.
const { once } = require("node:events");
const fs = require("node:fs");
const net = require("node:net");
const path = require("node:path");

const [api, library, cwd] = process.argv.slice(2);
const { createJvm } = require(api);

const canBeEmptied = () =>
  ["channel", "mapped"].map((name) => {
    try {
      fs.truncateSync(path.join(cwd, name));
      return true;
    } catch {
      return false;
    }
  });

async function main() {
  const name = `\\\\.\\pipe\\cortado-test-${process.pid}`;
  const server = net.createServer().listen(name);
  await once(server, "listening");
  const connection = once(server, "connection");
  const jvm = await createJvm({ library, cwd, classpath: ".." });
  const Holder = jvm.type("Holder");
  const found = { realPath: Holder.hold(), mapped: fs.readFileSync(path.join(cwd, "mapped"), "utf8") };
  found.whileOpen = canBeEmptied();
  found.isReadEarly = Holder.listen(name);
  const [socket] = await connection;
  const closing = once(socket.resume(), "close");
  await new Promise((resolve) => socket.write("hello", resolve));
  found.answer = Holder.answer();
  await jvm.close();
  await closing;
  server.close();
  fs.writeFileSync("found.json", JSON.stringify({ ...found, afterClosing: canBeEmptied() }));
}

main();
