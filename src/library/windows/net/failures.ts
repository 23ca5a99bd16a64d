// How `java.exe` words a failure of Winsock: from a table of its own with the name of the call, or as the system does.

import { systemMessage } from "../../../host/win32/errors.ts";
import { WinsockError, Wsa, winsockNumberOf } from "../../../host/win32/sockets.ts";
import type { NativeTable } from "../../../runtime/natives.ts";
import { exception } from "../../../runtime/objects/exceptions.ts";
import { type Report, reporting } from "../../io/system-errors.ts";

const WORDS: Readonly<Record<Wsa, string>> = {
  [Wsa.EINTR]: "Interrupted function call",
  [Wsa.EACCES]: "Permission denied",
  [Wsa.EFAULT]: "Bad address",
  [Wsa.EINVAL]: "Invalid argument",
  [Wsa.EMFILE]: "Too many open files",
  [Wsa.EWOULDBLOCK]: "Resource temporarily unavailable",
  [Wsa.EINPROGRESS]: "Operation now in progress",
  [Wsa.EALREADY]: "Operation already in progress",
  [Wsa.ENOTSOCK]: "Socket operation on nonsocket",
  [Wsa.EDESTADDRREQ]: "Destination address required",
  [Wsa.EMSGSIZE]: "The message is larger than the maximum supported by the underlying transport",
  [Wsa.EPROTOTYPE]: "Protocol wrong type for socket",
  [Wsa.ENOPROTOOPT]: "Bad protocol option",
  [Wsa.EPROTONOSUPPORT]: "Protocol not supported",
  [Wsa.ENOTSUP]: "Operation not supported",
  [Wsa.EAFNOSUPPORT]: "Address family not supported by protocol family",
  [Wsa.EADDRINUSE]: "Address already in use",
  [Wsa.EADDRNOTAVAIL]: "Cannot assign requested address",
  [Wsa.ENETDOWN]: "Network is down",
  [Wsa.ENETUNREACH]: "Network is unreachable",
  [Wsa.ENETRESET]: "Network dropped connection on reset",
  [Wsa.ECONNABORTED]: "Software caused connection abort",
  [Wsa.ECONNRESET]: "Connection reset by peer",
  [Wsa.ENOBUFS]: "No buffer space available (maximum connections reached?)",
  [Wsa.EISCONN]: "Socket is already connected",
  [Wsa.ENOTCONN]: "Socket is not connected",
  [Wsa.ESHUTDOWN]: "Cannot send after socket shutdown",
  [Wsa.ETIMEDOUT]: "Connection timed out",
  [Wsa.ECONNREFUSED]: "Connection refused",
  [Wsa.EHOSTDOWN]: "Host is down",
  [Wsa.EHOSTUNREACH]: "No route to host",
};

const EXCEPTIONS: Partial<Record<Wsa, string>> = {
  [Wsa.EADDRINUSE]: "BindException",
  [Wsa.EADDRNOTAVAIL]: "BindException",
  [Wsa.ECONNREFUSED]: "ConnectException",
  [Wsa.ETIMEDOUT]: "ConnectException",
  [Wsa.EHOSTUNREACH]: "NoRouteToHostException",
};

export const failureOf =
  (call: string): Report =>
  (error) => {
    if (error.code === "EAFNOSUPPORT" && !(error instanceof WinsockError))
      return exception("java/net/SocketException", "Protocol family unavailable");
    // A port that another socket has bound exclusively gives "access denied".
    const number = call === "bind" && error.code === "EACCES" ? Wsa.EADDRINUSE : winsockNumberOf(error);
    const words = WORDS[number] ?? `Unrecognized Windows Sockets error: ${number}`;
    return exception(`java/net/${EXCEPTIONS[number] ?? "SocketException"}`, `${words}: ${call}`);
  };

/** `otherwise` is the message where the system has no words for the failure. */
export const inSystemWords =
  (otherwise: string, className = "java/io/IOException"): Report =>
  (error, { vm }) =>
    exception(className, systemMessage(vm.host.win32, winsockNumberOf(error)) ?? otherwise);

export const asWinsockIoException: Report = (error, thread) => inSystemWords(error.message)(error, thread);

/** Gives each native of a table the report under its name. One that has none reports in the system's words. */
export const reportingEach = (
  { className, functions }: NativeTable,
  reports: Readonly<Record<string, Report>>,
): NativeTable[] =>
  Object.entries(functions).flatMap(([key, native]) =>
    reporting(reports[key.slice(0, key.indexOf("("))] ?? asWinsockIoException, {
      className,
      functions: { [key]: native },
    }),
  );
