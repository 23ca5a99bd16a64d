// Where the Windows build of the library keeps what belongs to its process: the working folder, in two file systems and for
// `FilePermission`, and the standard handles.
import { callSpecial, callStatic, callVirtual } from "../../runtime/frames/library-calls.ts";
import {
  instanceFields,
  instanceMethods,
  libraryConstructor,
  staticFields,
  staticMethods,
} from "../../runtime/library/members.ts";
import type { Steps, Thread } from "../../runtime/threads/thread.ts";
import { HandleField, handleOfStream } from "./handles.ts";

const ProviderMethod = staticMethods("sun/nio/fs/DefaultFileSystemProvider", {
  theFileSystem: "()Ljava/nio/file/FileSystem;",
});
const NEW_FILE_SYSTEM = libraryConstructor(
  "sun/nio/fs/WindowsFileSystem",
  "(Lsun/nio/fs/WindowsFileSystemProvider;Ljava/lang/String;)V",
);
const NioFileSystemField = instanceFields("sun/nio/fs/WindowsFileSystem", { provider: "reference" });
const PathMethod = staticMethods("sun/nio/fs/WindowsPath", {
  parse: "(Lsun/nio/fs/WindowsFileSystem;Ljava/lang/String;)Lsun/nio/fs/WindowsPath;",
});
const IoFileSystemField = instanceFields("java/io/WinNTFileSystem", { userDir: "reference" });
const IoFileSystemMethod = instanceMethods("java/io/WinNTFileSystem", {
  normalize: "(Ljava/lang/String;)Ljava/lang/String;",
});
const PermissionStatic = staticFields("java/io/FilePermission", { here: "reference" });
const DescriptorStatic = staticFields("java/io/FileDescriptor", {
  in: "reference",
  out: "reference",
  err: "reference",
});

export function* adoptProcess(thread: Thread, folder: string): Steps {
  const { vm } = thread;
  const { objects, strings } = vm;
  for (const [fd, stream] of [DescriptorStatic.in, DescriptorStatic.out, DescriptorStatic.err].entries())
    objects.setLong(objects.getStaticRef(stream), HandleField.handle, BigInt(handleOfStream(vm, fd)));

  const io = thread.handle(objects.getStaticRef(vm.library.release.snapshot.ioFileSystem));
  const normal = yield* callVirtual(thread, io.ref, IoFileSystemMethod.normalize, strings.create(folder));
  objects.setRef(io.ref, IoFileSystemField.userDir, normal);
  // Many objects refer to the file system, so its constructor runs again on the same object.
  const nio = thread.handle(yield* callStatic(thread, ProviderMethod.theFileSystem));
  const provider = objects.getRef(nio.ref, NioFileSystemField.provider);
  yield* callSpecial(thread, nio.ref, NEW_FILE_SYSTEM, provider, strings.create(folder));
  const here = yield* callStatic(thread, PathMethod.parse, nio.ref, strings.create(folder));
  objects.setStaticRef(PermissionStatic.here, here);
}
