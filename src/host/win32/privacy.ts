// Security descriptors in their self-relative form, for a folder that only its user may change. A SID is its bytes in hex.

/** SYSTEM and the administrators, who can change any file anyway. */
const SUPERVISORS = "010100000000000512000000 01020000000000052000000020020000";
/** CREATOR OWNER and OWNER RIGHTS, which stand for whoever was allowed to make a file. */
const OWNERS = "010100000000000300000000 010100000000000304000000";

/** The offsets in `SECURITY_DESCRIPTOR_RELATIVE`, `ACL` and `ACCESS_ALLOWED_ACE`. */
enum At {
  owner = 4,
  dacl = 16,
  aceCount = 4,
  firstAce = 8,
  aceSize = 2,
  mask = 4,
  sid = 8,
}

const ACCESS_DENIED_ACE_TYPE = 1;
/** The rights to add, change and delete files, and to change who may. */
const CHANGING = 0x500d_0046;

export const sidAt = (bytes: Buffer, at: number): string => bytes.toString("hex", at, at + 8 + 4 * bytes[at + 1]);

/** The entries that only a folder's files inherit count too. With no list at all, anyone may do anything. */
export function isPrivateTo(user: string, descriptor: Buffer): boolean {
  const trusted = `${user} ${SUPERVISORS} ${OWNERS}`.split(" ");
  const [owner, list] = [At.owner, At.dacl].map((at) => descriptor.readUInt32LE(at));
  if (list === 0 || !trusted.includes(sidAt(descriptor, owner))) return false;
  for (let left = descriptor.readUInt16LE(list + At.aceCount), ace = list + At.firstAce; left > 0; left--) {
    const allowsChange =
      descriptor[ace] !== ACCESS_DENIED_ACE_TYPE && descriptor.readUInt32LE(ace + At.mask) & CHANGING;
    if (allowsChange && !trusted.includes(sidAt(descriptor, ace + At.sid))) return false;
    ace += descriptor.readUInt16LE(ace + At.aceSize);
  }
  return true;
}

/** Gives the user and the supervisors every right to a folder and to all in it, and inherits nothing. */
export function privateDescriptor(user: string): Buffer {
  const word = (value: number): string => Buffer.from(Uint16Array.of(value).buffer).toString("hex");
  // An entry is allowing, for files and folders below, with its size, and for FILE_ALL_ACCESS.
  const aces = `${user} ${SUPERVISORS}`.split(" ").map((sid) => `0003${word(At.sid + sid.length / 2)}ff011f00${sid}`);
  const list = `0200${word(At.firstAce + aces.join("").length / 2)}${word(aces.length)}0000${aces.join("")}`;
  // The header says that it is self-relative, with only a protected list, which starts at 20.
  return Buffer.from(`01000490${"00".repeat(12)}14000000${list}`, "hex");
}
