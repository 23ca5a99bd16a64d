// The `lib/modules` file: a header, an index and then the resources.
//
//   header     magic, version, flags, resource count, table length, size of locations, size of strings (u4 each)
//   redirect   s4[table length]: the first level of a perfect hash over the names, "/module/parent/base.extension"
//   offsets    u4[table length]: where each name's location starts
//   locations  streams of attributes
//   strings    modified UTF-8, each ended by a zero

/** Random access to the bytes of an image. */
export interface ImageSource {
  size: number;
  read(position: number, length: number): Uint8Array;
  close?(): void;
}

export interface ImageResource {
  readonly module: string;
  readonly path: string;
  read(): Uint8Array;
}

/** The image is damaged, or in a form that cannot be read. */
export class ImageError extends Error {
  override name = "ImageError";
}

export const IMAGE_MAGIC = 0xcafedada;
export const IMAGE_VERSION = 0x0001_0000;
const HEADER_SIZE = 28;
export const HASH_MULTIPLIER = 0x01000193;

export enum Attribute {
  End,
  Module,
  Parent,
  Base,
  Extension,
  Offset,
  CompressedSize,
  Size,
  Count,
}

/** The value of each `Attribute`. The four parts of the name are offsets into the strings, and 0 is "". */
type Location = number[];

export class Image {
  private readonly source: ImageSource;
  private readonly tableLength: number;
  private readonly redirect: DataView;
  private readonly offsets: DataView;
  private readonly locations: Uint8Array;
  private readonly strings: Uint8Array;
  private readonly resourcesStart: number;
  private readonly packageModules = new Map<string, string | undefined>();

  constructor(source: ImageSource) {
    this.source = source;
    const header = viewOf(this.read(0, HEADER_SIZE));
    if (header.getUint32(0, true) !== IMAGE_MAGIC) throw damaged("it does not start with the magic number");
    const version = header.getUint32(4, true);
    if (version !== IMAGE_VERSION) {
      throw new ImageError(`lib/modules has format ${version >>> 16}.${version & 0xffff}, and only 1.0 can be read`);
    }
    this.tableLength = header.getUint32(16, true);
    if (this.tableLength === 0) throw damaged("its index is empty");

    const tableSize = 4 * this.tableLength;
    const stringsStart = 2 * tableSize + header.getUint32(20, true);
    const index = this.read(HEADER_SIZE, stringsStart + header.getUint32(24, true));
    this.redirect = viewOf(index.subarray(0, tableSize));
    this.offsets = viewOf(index.subarray(tableSize, 2 * tableSize));
    this.locations = index.subarray(2 * tableSize, stringsStart);
    this.strings = index.subarray(stringsStart);
    this.resourcesStart = HEADER_SIZE + index.length;
  }

  close(): void {
    this.source.close?.();
  }

  /** The bytes of a resource, such as `java/lang/Object.class` in `java.base`. */
  find(module: string, path: string): Uint8Array | undefined {
    return isDirectory(module) ? undefined : this.resource(`/${module}/${path}`);
  }

  /** Every resource of every module, in no particular order. */
  resources(): ImageResource[] {
    const found: ImageResource[] = [];
    for (let slot = 0; slot < this.tableLength; slot++) {
      const location = this.locationAt(this.offsets.getUint32(4 * slot, true));
      const module = this.stringAt(location[Attribute.Module]);
      if (isDirectory(module)) continue;
      found.push({ module, path: this.pathOf(location), read: () => this.contents(location) });
    }
    return found;
  }

  /** The module that holds a package, such as `java/lang`. */
  moduleOf(packageName: string): string | undefined {
    if (!this.packageModules.has(packageName)) this.packageModules.set(packageName, this.findModule(packageName));
    return this.packageModules.get(packageName);
  }

  /**
   * A package's entry lists a pair (is empty, name) for each module that has the folder. Many modules have a folder
   * `java` with no class in it.
   */
  private findModule(packageName: string): string | undefined {
    const entry = packageName.includes(".")
      ? undefined
      : this.resource(`/packages/${packageName.replaceAll("/", ".")}`);
    if (entry === undefined) return undefined;
    const pairs = viewOf(entry);
    for (let at = 0; at + 8 <= entry.length; at += 8) {
      if (pairs.getUint32(at, true) === 0) return this.stringAt(pairs.getUint32(at + 4, true));
    }
    return undefined;
  }

  private resource(name: string): Uint8Array | undefined {
    const slot = this.slotOf(name);
    if (slot === undefined) return undefined;
    const location = this.locationAt(this.offsets.getUint32(4 * slot, true));
    // A name that is not in the image also hashes to some slot.
    const module = this.stringAt(location[Attribute.Module]);
    return `/${module}/${this.pathOf(location)}` === name ? this.contents(location) : undefined;
  }

  private contents(location: Location): Uint8Array {
    if (location[Attribute.CompressedSize] !== 0) {
      throw new ImageError("lib/modules is compressed: use a full JDK, or run jlink without --compress");
    }
    return this.read(this.resourcesStart + location[Attribute.Offset], location[Attribute.Size]);
  }

  /** A redirect is 0 for no name, the complement of the slot for one name, or the seed that tells several apart. */
  private slotOf(name: string): number | undefined {
    const redirect = this.redirect.getInt32(4 * (hashName(name, HASH_MULTIPLIER) % this.tableLength), true);
    if (redirect === 0) return undefined;
    const slot = redirect < 0 ? ~redirect : hashName(name, redirect) % this.tableLength;
    if (slot >= this.tableLength) throw damaged("its hash table points outside itself");
    return slot;
  }

  /** An attribute is a byte, with the kind in five bits and the length less one in three, and a big-endian value. */
  private locationAt(start: number): Location {
    const { locations } = this;
    const location: Location = [0, 0, 0, 0, 0, 0, 0, 0];
    for (let at = start; at < locations.length; ) {
      const kind: Attribute = locations[at] >>> 3;
      if (kind === Attribute.End) return location;
      if (kind >= Attribute.Count) throw damaged(`a location has an attribute of unknown kind ${kind}`);
      const end = at + 2 + (locations[at] & 7);
      for (at++; at < end; at++) location[kind] = location[kind] * 256 + locations[at];
    }
    throw damaged("a location lies outside the index");
  }

  private pathOf(location: Location): string {
    const parent = this.stringAt(location[Attribute.Parent]);
    const base = this.stringAt(location[Attribute.Base]);
    const extension = this.stringAt(location[Attribute.Extension]);
    return `${parent && `${parent}/`}${base}${extension && `.${extension}`}`;
  }

  private stringAt(start: number): string {
    const { strings } = this;
    let text = "";
    for (let at = start; at < strings.length; ) {
      let unit = strings[at++];
      if (unit === 0) return text;
      if (unit >= 0xe0) unit = ((unit & 0x0f) << 12) | ((strings[at++] & 0x3f) << 6) | (strings[at++] & 0x3f);
      else if (unit >= 0x80) unit = ((unit & 0x1f) << 6) | (strings[at++] & 0x3f);
      text += String.fromCharCode(unit);
    }
    throw damaged("a name lies outside the index");
  }

  private read(position: number, length: number): Uint8Array {
    const bytes = position + length <= this.source.size ? this.source.read(position, length) : undefined;
    if (bytes?.length !== length) throw damaged("it is shorter than its index says");
    return bytes;
  }
}

/** FNV-1 over the name's modified UTF-8, kept positive. */
export function hashName(name: string, seed: number): number {
  let value = seed;
  for (let i = 0; i < name.length; i++) {
    const unit = name.charCodeAt(i);
    if (unit > 0 && unit < 0x80) {
      value = mix(value, unit);
    } else {
      value = unit < 0x800 ? mix(value, 0xc0 | (unit >> 6)) : mix(mix(value, 0xe0 | (unit >> 12)), trailing(unit >> 6));
      value = mix(value, trailing(unit));
    }
  }
  return value & 0x7fffffff;
}

/** The image's own directories are filed under these names. */
const isDirectory = (module: string): boolean => module === "modules" || module === "packages" || module === "";
const mix = (value: number, byte: number): number => Math.imul(value, HASH_MULTIPLIER) ^ byte;
const trailing = (bits: number): number => 0x80 | (bits & 0x3f);
const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
const damaged = (reason: string): ImageError => new ImageError(`lib/modules is damaged: ${reason}`);
