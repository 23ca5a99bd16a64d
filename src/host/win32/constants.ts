// The constants of Win32 that more than one file needs.

export const INVALID_HANDLE_VALUE = -1;
export const INVALID_FILE_ATTRIBUTES = -1;
/** What `GetCurrentProcess` and `GetCurrentThread` always give. */
export const CURRENT_PROCESS = -1;
export const CURRENT_THREAD = -2;
export const STD_INPUT_HANDLE = -10;
export const STD_ERROR_HANDLE = -12;
export const HANDLE_FLAG_INHERIT = 1;
export const DUPLICATE_SAME_ACCESS = 2;
export const STARTF_USESTDHANDLES = 0x100;

export const INFINITE = -1;
export const WAIT_TIMEOUT = 258;
export const STATUS_PENDING = 0x103;

export const TOKEN_QUERY = 8;
export const TOKEN_USER = 1;
export const RRF_RT_REG_SZ = 2;
export const IF_OPER_STATUS_UP = 1;

/** In characters, for a path with the prefix that lifts `MAX_PATH`. */
export const LONGEST_PATH = 0x8000;
/** A `FILETIME` counts tenths of microseconds since 1601. */
export const TICKS_PER_MILLISECOND = 10_000n;
export const MILLISECONDS_TO_1970 = 11_644_473_600_000n;
