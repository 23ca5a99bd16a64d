// Where the Unix build of the library keeps its working folder: in two file systems, and for `FilePermission`.

import { callSpecial, callStatic, construct } from "../../runtime/frames/library-calls.ts";
import { instanceFields, libraryConstructor, staticFields, staticMethods } from "../../runtime/library/members.ts";
import type { Steps, Thread } from "../../runtime/threads/thread.ts";

const ProviderMethod = staticMethods("sun/nio/fs/DefaultFileSystemProvider", {
  theFileSystem: "()Ljava/nio/file/FileSystem;",
});
const NEW_FILE_SYSTEM = libraryConstructor(
  "sun/nio/fs/UnixFileSystem",
  "(Lsun/nio/fs/UnixFileSystemProvider;Ljava/lang/String;)V",
);
const NEW_UNIX_PATH = libraryConstructor("sun/nio/fs/UnixPath", "(Lsun/nio/fs/UnixFileSystem;[B)V");
const IoFileSystemField = instanceFields("java/io/UnixFileSystem", { userDir: "reference" });
const NioFileSystemField = instanceFields("sun/nio/fs/UnixFileSystem", {
  provider: "reference",
  defaultDirectory: "reference",
});
const PermissionStatic = staticFields("java/io/FilePermission", { here: "reference" });

export function* setWorkingFolder(thread: Thread, folder: string): Steps {
  const { vm } = thread;
  const { objects, strings } = vm;
  objects.setRef(
    objects.getStaticRef(vm.library.release.snapshot.ioFileSystem),
    IoFileSystemField.userDir,
    strings.create(folder),
  );
  // Many objects refer to the file system, so its constructor runs again on the same object.
  const fileSystem = thread.handle(yield* callStatic(thread, ProviderMethod.theFileSystem));
  yield* callSpecial(
    thread,
    fileSystem.ref,
    NEW_FILE_SYSTEM,
    objects.getRef(fileSystem.ref, NioFileSystemField.provider),
    strings.create(folder),
  );
  // The file system has the folder's name as bytes. Encoding it again would refuse a name that the locale cannot spell.
  const here = yield* construct(
    thread,
    NEW_UNIX_PATH,
    fileSystem.ref,
    objects.getRef(fileSystem.ref, NioFileSystemField.defaultDirectory),
  );
  objects.setStaticRef(PermissionStatic.here, here);
}
