// Uses sockets in synchronous calls: to a server in another process, and to one in this process, which cannot answer.
const { fork } = require("node:child_process");
const { once } = require("node:events");
const { createServer } = require("node:net");

async function listen(onConnection) {
  const server = createServer(onConnection).listen(0, "127.0.0.1");
  await once(server, "listening");
  return server;
}

async function serve() {
  const server = await listen((socket) => {
    server.close();
    socket.once("data", (byte) => setTimeout(() => socket.end(Uint8Array.of(byte[0] + 1)), 200));
  });
  process.send(server.address().port, () => process.disconnect());
}

async function main(api, library) {
  const [port] = await once(fork(__filename, [], { stdio: ["ignore", "ignore", "ignore", "ipc"] }), "message");
  const jvm = await require(api).createJvm({ library });
  const Socket = jvm.type("java.net.Socket");
  const far = new Socket("localhost", port);
  far.getOutputStream().write(41);
  console.log(far.getInputStream().read());
  far.close();

  const own = await listen((socket) => socket.on("error", () => {}).unref());
  try {
    new Socket("127.0.0.1", own.address().port).getInputStream().read();
  } catch (error) {
    console.log(/event loop/.test(error.message));
  }
  own.close();
  // The event loop brings a connection to a thread that waits. The VM then stays open, and still lets the process end.
  const server = new (jvm.type("java.net.ServerSocket"))(0, 1, jvm.type("java.net.InetAddress").getLoopbackAddress());
  const accepted = jvm.async(server).accept();
  require("node:net")
    .connect(server.getLocalPort(), "127.0.0.1")
    .on("error", () => {})
    .unref();
  console.log((await accepted).isConnected());
}

if (process.send) serve();
else main(...process.argv.slice(2));
