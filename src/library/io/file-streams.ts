// java.io's streams. The platform opens and closes their files.

import type { Ref } from "../../heap/layout.ts";
import { DiskFile } from "../../host/posix/disk-file.ts";
import { Open } from "../../host/posix/file-system.ts";
import { type OpenFile, Poll, WOULD_BLOCK } from "../../host/posix/open-file.ts";
import { instanceFields } from "../../runtime/library/members.ts";
import { instanceNatives, staticNatives } from "../../runtime/natives.ts";
import { exception } from "../../runtime/objects/exceptions.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import type { Steps, Thread } from "../../runtime/threads/thread.ts";
import { slice } from "../natives/arrays.ts";
import { andThen, descriptors, flush, IoStatus, retry, StreamField } from "./descriptors.ts";
import { asIoException, ioException, type Report, reporting } from "./system-errors.ts";

export const FileField = instanceFields("java/io/File", { path: "reference" });

/** The modes of `RandomAccessFile`. */
enum Mode {
  readOnly = 1,
  sync = 4,
  dataSync = 8,
}

const MAX_INT = 2 ** 31 - 1;
const streamClosed = () => ioException("Stream Closed");

export const asNotFound =
  (path: string): Report =>
  ({ message }) =>
    exception("java/io/FileNotFoundException", `${path} (${message})`);

export function streamFile(vm: Runtime, stream: Ref): OpenFile {
  const file = vm.library.platform.findFile(vm, vm.objects.getRef(stream, StreamField.fd));
  if (file === undefined) throw streamClosed();
  return file;
}

const openStream = (thread: Thread, stream: Ref, name: Ref, flags: Open): Steps | undefined =>
  thread.vm.library.platform.openStream(thread, stream, thread.vm.strings.text(name), flags);

/** Waits until a transfer moves something. Streams know no interrupts, and a call that waits outlives `close`. */
function* transferWhenReady(thread: Thread, file: OpenFile, event: Poll, transfer: () => number): Steps<number> {
  if (!file.isOpen) throw streamClosed();
  const table = descriptors(thread.vm);
  const fd = table.add(file);
  try {
    for (;;) {
      const count = yield* retry(thread, file, event, transfer);
      if (count !== IoStatus.interrupted) return count;
    }
  } finally {
    table.close(fd);
  }
}

function readByte(thread: Thread, stream: Ref): number | Steps<number> {
  const file = streamFile(thread.vm, stream);
  const byte = new Uint8Array(1);
  const count = file.read(byte);
  return andThen(
    count === WOULD_BLOCK ? transferWhenReady(thread, file, Poll.in, () => file.read(byte)) : count,
    (read) => (read === 0 ? -1 : byte[0]),
  );
}

export function readBytes(
  thread: Thread,
  stream: Ref,
  array: Ref,
  offset: number,
  length: number,
): number | Steps<number> {
  const { vm } = thread;
  const into = slice(vm, array, offset, length);
  if (length === 0) return 0;
  const file = streamFile(vm, stream);
  const count = file.read(into);
  if (count !== WOULD_BLOCK) return count || -1;
  const held = thread.handle(array);
  return transferWhenReady(thread, file, Poll.in, () => file.read(slice(vm, held.ref, offset, length)) || -1);
}

function write(thread: Thread, stream: Ref, bytes: Uint8Array): Steps | undefined {
  if (bytes.length === 0) return undefined;
  const file = streamFile(thread.vm, stream);
  const count = Math.max(file.write(bytes), 0);
  return count === bytes.length && file.isFlushed ? undefined : writeRest(thread, file, bytes.slice(count));
}

export function* writeRest(thread: Thread, file: OpenFile, bytes: Uint8Array): Steps {
  for (let done = 0; done < bytes.length; )
    done += yield* transferWhenReady(thread, file, Poll.out, () => file.write(bytes.subarray(done)));
  yield* flush(thread, file);
}

const writeByte = (thread: Thread, stream: Ref, byte: number): Steps | undefined =>
  write(thread, stream, Uint8Array.of(byte));

export const writeBytes = (
  thread: Thread,
  stream: Ref,
  array: Ref,
  offset: number,
  length: number,
): Steps | undefined => write(thread, stream, slice(thread.vm, array, offset, length));

export const sizeOf = (file: OpenFile): bigint => (file instanceof DiskFile ? BigInt(file.size) : 0n);

export const availableIn = (file: OpenFile): number => Math.max(0, Math.min(file.available(), MAX_INT));

export const lengthOfStream = ({ vm }: Thread, stream: Ref): bigint => sizeOf(streamFile(vm, stream));
const positionOfStream = ({ vm }: Thread, stream: Ref): bigint => BigInt(streamFile(vm, stream).position);

export const fileStreamNatives = [
  ...["FileDescriptor", "FileInputStream", "FileOutputStream", "RandomAccessFile"].map((name) =>
    staticNatives(`java/io/${name}`, { "initIDs()V": () => {} }),
  ),
  ...reporting(
    asIoException,
    instanceNatives("java/io/FileInputStream", {
      "open0(Ljava/lang/String;)V": (thread, self, name) => openStream(thread, self, name, Open.readOnly),
      "read0()I": readByte,
      "readBytes([BII)I": readBytes,
      "length0()J": lengthOfStream,
      "position0()J": positionOfStream,
      "skip0(J)J": ({ vm }, self, count) => {
        const file = streamFile(vm, self);
        const before = file.position;
        return BigInt(file.seek(before + Number(count)) - before);
      },
      "available0()I": ({ vm }, self) => availableIn(streamFile(vm, self)),
    }),
    instanceNatives("java/io/FileOutputStream", {
      "open0(Ljava/lang/String;Z)V": (thread, self, name, append) => {
        return openStream(thread, self, name, Open.writeOnly | Open.create | (append ? Open.append : Open.truncate));
      },
      "write(IZ)V": writeByte,
      "writeBytes([BIIZ)V": writeBytes,
    }),
    instanceNatives("java/io/RandomAccessFile", {
      "open0(Ljava/lang/String;I)V": (thread, self, name, mode) => {
        const syncing = mode & Mode.sync ? Open.sync : mode & Mode.dataSync ? Open.dataSync : 0;
        return openStream(
          thread,
          self,
          name,
          mode & Mode.readOnly ? Open.readOnly : Open.readWrite | Open.create | syncing,
        );
      },
      "read0()I": readByte,
      "write0(I)V": writeByte,
      "getFilePointer()J": positionOfStream,
      "seek0(J)V": ({ vm }, self, position) => void streamFile(vm, self).seek(Number(position)),
    }),
  ),
];
