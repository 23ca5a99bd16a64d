// Darwin's numbers, from <sys/fcntl.h>, <sys/signal.h> and <sys/errno.h>.

const OPEN_FLAGS = {
  O_NONBLOCK: 0x4,
  O_APPEND: 0x8,
  O_SYNC: 0x80,
  O_NOFOLLOW: 0x100,
  O_CREAT: 0x200,
  O_TRUNC: 0x400,
  O_EXCL: 0x800,
  O_NOCTTY: 0x20000,
  O_DIRECTORY: 0x100000,
  O_DSYNC: 0x400000,
};
/** Node has no constants for these. */
const LOCK_FLAGS = { O_SHLOCK: 0x10, O_EXLOCK: 0x20 };

/** The names are in order from 1, with a dash for a number that Node has no name for. */
const numbered = (prefix, names) =>
  Object.fromEntries(names.split(/\s+/).flatMap((name, i) => (name === "-" ? [] : [[prefix + name, i + 1]])));

const SIGNALS = numbered(
  "SIG",
  `HUP INT QUIT ILL TRAP ABRT - FPE KILL BUS SEGV SYS PIPE ALRM TERM URG STOP TSTP CONT CHLD TTIN TTOU IO XCPU XFSZ VTALRM
  PROF WINCH INFO USR1 USR2`,
);

const ERRORS = numbered(
  "E",
  `PERM NOENT SRCH INTR IO NXIO 2BIG NOEXEC BADF CHILD DEADLK NOMEM ACCES FAULT - BUSY EXIST XDEV NODEV NOTDIR ISDIR INVAL
  NFILE MFILE NOTTY TXTBSY FBIG NOSPC SPIPE ROFS MLINK PIPE DOM RANGE AGAIN INPROGRESS ALREADY NOTSOCK DESTADDRREQ MSGSIZE
  PROTOTYPE NOPROTOOPT PROTONOSUPPORT - NOTSUP - AFNOSUPPORT ADDRINUSE ADDRNOTAVAIL NETDOWN NETUNREACH NETRESET CONNABORTED
  CONNRESET NOBUFS ISCONN NOTCONN - - TIMEDOUT CONNREFUSED LOOP NAMETOOLONG - HOSTUNREACH NOTEMPTY`,
);

const failure = (code) => Object.assign(new Error(code), { code, errno: -ERRORS[code] });

module.exports = { OPEN_FLAGS, LOCK_FLAGS, SIGNALS, ERRORS, failure };
