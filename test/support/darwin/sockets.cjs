// `node:net` and `node:dgram` as on macOS.
const dgram = require("node:dgram");
const fs = require("node:fs");
const net = require("node:net");
const os = require("node:os");
const { failure } = require("./numbers.cjs");

/** net.inet.udp.maxdgram. */
const DEFAULT_SEND_BUFFER = 9216;

const isNamedPipe = (fd) => fs.fstatSync(fd).isFIFO() && !fs.readlinkSync(`/proc/self/fd/${fd}`).startsWith("pipe:");

/** kqueue does not report the end of a named pipe. */
class Socket extends net.Socket {
  constructor(options) {
    super(options);
    this.missesEnd = options?.fd !== undefined && isNamedPipe(options.fd);
  }

  push(chunk, encoding) {
    return chunk === null && this.missesEnd ? false : super.push(chunk, encoding);
  }
}

/** An IPv6 socket names an IPv4 group by its mapped address, and the interface by its zone. */
function linuxMembership(group, via) {
  if (net.isIPv4(group)) throw failure("EINVAL");
  const halves = /^0:0:0:0:0:ffff:(\w+):(\w+)$/.exec(group)?.slice(1);
  if (halves === undefined) return [group, via];
  const bytes = Buffer.from(halves.map((half) => half.padStart(4, "0")).join(""), "hex");
  return [bytes.join("."), os.networkInterfaces()[via.split("%")[1]]?.find(({ family }) => family === "IPv4").address];
}

function createSocket(options) {
  const socket = dgram.createSocket(options);
  const wrap = (name, change) => {
    const real = socket[name].bind(socket);
    socket[name] = (...args) => change(real, ...args);
  };
  let sendBuffer = DEFAULT_SEND_BUFFER;
  wrap("setSendBufferSize", (real, size) => {
    sendBuffer = size;
    real(size);
  });
  wrap("send", (real, bytes, ...rest) =>
    bytes.length > sendBuffer ? rest.at(-1)(failure("EMSGSIZE")) : real(bytes, ...rest),
  );
  if (options.type === "udp6")
    for (const name of ["addMembership", "dropMembership"])
      wrap(name, (real, ...args) => real(...linuxMembership(...args)));
  return socket;
}

module.exports = { net: { ...net, Socket }, dgram: { ...dgram, createSocket } };
