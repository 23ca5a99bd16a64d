// The index, flags and MTU of a network interface, from the kernel. /sys may be missing, or show another namespace's.
import { Family } from "../net/addresses.ts";
import type { Link } from "../net/network.ts";
import { SocketType } from "../net/socket.ts";
import { CLOEXEC, type Libc } from "./libc.ts";

const SIOCGIFFLAGS = 0x8913;
const SIOCGIFMTU = 0x8921;
const SIOCGIFINDEX = 0x8933;

/** `struct ifreq`, which starts with the name. */
enum Request {
  value = 16,
  size = 40,
}

export function linkOf(libc: Libc, name: string): Link {
  const fd = libc.call("int socket(int, int, int)", Family.ipv4, SocketType.datagram | CLOEXEC, 0);
  const ask = (code: number): number => {
    const request = Buffer.alloc(Request.size);
    request.write(name, 0, Request.value - 1);
    libc.call("int ioctl(int, unsigned long, void *)", fd, code, request);
    return request.readInt32LE(Request.value);
  };
  try {
    return { index: ask(SIOCGIFINDEX), flags: ask(SIOCGIFFLAGS) & 0xffff, mtu: ask(SIOCGIFMTU) };
  } finally {
    libc.attempt("int close(int)", fd);
  }
}
