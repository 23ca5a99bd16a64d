// The errors of system calls, with Linux's numbers and the C library's words.

const ERRORS = {
  EPERM: [1, "Operation not permitted"],
  ENOENT: [2, "No such file or directory"],
  ESRCH: [3, "No such process"],
  EINTR: [4, "Interrupted system call"],
  EIO: [5, "Input/output error"],
  ENXIO: [6, "No such device or address"],
  E2BIG: [7, "Argument list too long"],
  ENOEXEC: [8, "Exec format error"],
  EBADF: [9, "Bad file descriptor"],
  ECHILD: [10, "No child processes"],
  EAGAIN: [11, "Resource temporarily unavailable"],
  ENOMEM: [12, "Cannot allocate memory"],
  EACCES: [13, "Permission denied"],
  EFAULT: [14, "Bad address"],
  EBUSY: [16, "Device or resource busy"],
  EEXIST: [17, "File exists"],
  EXDEV: [18, "Invalid cross-device link"],
  ENODEV: [19, "No such device"],
  ENOTDIR: [20, "Not a directory"],
  EISDIR: [21, "Is a directory"],
  EINVAL: [22, "Invalid argument"],
  ENFILE: [23, "Too many open files in system"],
  EMFILE: [24, "Too many open files"],
  ENOTTY: [25, "Inappropriate ioctl for device"],
  ETXTBSY: [26, "Text file busy"],
  EFBIG: [27, "File too large"],
  ENOSPC: [28, "No space left on device"],
  ESPIPE: [29, "Illegal seek"],
  EROFS: [30, "Read-only file system"],
  EMLINK: [31, "Too many links"],
  EPIPE: [32, "Broken pipe"],
  ERANGE: [34, "Numerical result out of range"],
  EDEADLK: [35, "Resource deadlock avoided"],
  ENAMETOOLONG: [36, "File name too long"],
  ENOLCK: [37, "No locks available"],
  ENOSYS: [38, "Function not implemented"],
  ENOTEMPTY: [39, "Directory not empty"],
  ELOOP: [40, "Too many levels of symbolic links"],
  ENODATA: [61, "No data available"],
  EPROTO: [71, "Protocol error"],
  EOVERFLOW: [75, "Value too large for defined data type"],
  ENOTSOCK: [88, "Socket operation on non-socket"],
  EDESTADDRREQ: [89, "Destination address required"],
  EMSGSIZE: [90, "Message too long"],
  EPROTOTYPE: [91, "Protocol wrong type for socket"],
  ENOPROTOOPT: [92, "Protocol not available"],
  EPROTONOSUPPORT: [93, "Protocol not supported"],
  ENOTSUP: [95, "Operation not supported"],
  EAFNOSUPPORT: [97, "Address family not supported by protocol"],
  EADDRINUSE: [98, "Address already in use"],
  EADDRNOTAVAIL: [99, "Cannot assign requested address"],
  ENETDOWN: [100, "Network is down"],
  ENETUNREACH: [101, "Network is unreachable"],
  ECONNABORTED: [103, "Software caused connection abort"],
  ECONNRESET: [104, "Connection reset by peer"],
  ENOBUFS: [105, "No buffer space available"],
  EISCONN: [106, "Transport endpoint is already connected"],
  ENOTCONN: [107, "Transport endpoint is not connected"],
  ETIMEDOUT: [110, "Connection timed out"],
  ECONNREFUSED: [111, "Connection refused"],
  EHOSTDOWN: [112, "Host is down"],
  EHOSTUNREACH: [113, "No route to host"],
  EALREADY: [114, "Operation already in progress"],
  EINPROGRESS: [115, "Operation now in progress"],
  ESTALE: [116, "Stale file handle"],
  EDQUOT: [122, "Disk quota exceeded"],
  ECANCELED: [125, "Operation canceled"],
} as const;

export type ErrorCode = keyof typeof ERRORS;

/** A failed system call. It is no `Error`, since a JavaScript stack would only cost time. */
export class SystemError {
  constructor(readonly code: ErrorCode) {}

  get errno(): number {
    return ERRORS[this.code][0];
  }

  get message(): string {
    return ERRORS[this.code][1];
  }
}

/** The failed system call behind something caught, whether Node or this folder threw it. */
export function systemErrorOf(caught: unknown): SystemError | undefined {
  if (caught instanceof SystemError) return caught;
  const { code, errno } = caught as Partial<NodeJS.ErrnoException>;
  if (typeof code !== "string") return undefined;
  if (code in ERRORS) return new SystemError(code as ErrorCode);
  // Node checks some arguments before the kernel can.
  if (code === "ERR_OUT_OF_RANGE" || code === "ERR_INVALID_ARG_VALUE") return new SystemError("EINVAL");
  return errno === undefined ? undefined : new SystemError("EIO");
}

/** The result of `action`, or `undefined` if a system call in it fails. */
export function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch (caught) {
    if (systemErrorOf(caught) === undefined) throw caught;
    return undefined;
  }
}

export const succeeds = (action: () => unknown): boolean => attempt(() => [action()]) !== undefined;

/** The number of the system call's error that `action` throws, or 0. */
export function errnoOf(action: () => void): number {
  try {
    action();
    return 0;
  } catch (caught) {
    const error = systemErrorOf(caught);
    if (error === undefined) throw caught;
    return error.errno;
  }
}

const CODES = Object.keys(ERRORS) as ErrorCode[];
const codeOf = (errno: number): ErrorCode | undefined => CODES.find((code) => ERRORS[code][0] === errno);

export const errorOfNumber = (errno: number): SystemError => new SystemError(codeOf(errno) ?? "EIO");

export const strerror = (errno: number): string =>
  codeOf(errno) === undefined ? `Unknown error ${errno}` : errorOfNumber(errno).message;
