// The arguments of `CreateFile`.

export enum Access {
  none = 0,
  readAttributes = 0x80,
  writeAttributes = 0x100,
  /** `FILE_GENERIC_WRITE` without `FILE_WRITE_DATA`. */
  append = 0x12_0114,
  write = 0x4000_0000,
  read = 0x8000_0000,
  readWrite = 0xc000_0000,
}

/** What others may do with the file while it is open. */
export enum Sharing {
  readWrite = 3,
  all = 7,
}

export enum Disposition {
  createNew = 1,
  createAlways = 2,
  openExisting = 3,
  openAlways = 4,
}

export enum Creation {
  normal = 0x80,
  openReparsePoint = 0x20_0000,
  /** Lets a folder be opened. */
  backupSemantics = 0x200_0000,
  writeThrough = 0x8000_0000,
}
