// `sun.nio.fs.WindowsNativeDispatcher`, whose natives are thin covers of Windows's functions.
import { win32Functions } from "../../../host/win32/api.ts";
import { instanceFields } from "../../../runtime/library/members.ts";
import { staticNatives } from "../../../runtime/natives.ts";
import { thrown } from "../../../runtime/objects/exceptions.ts";
import { asIoException, type Report, reporting } from "../../io/system-errors.ts";
import { Win32Failure } from "../errors.ts";
import { handles } from "../handles.ts";

const Kernel32 = win32Functions("kernel32", {
  CreateFileW: ["handle", "long", "int", "int", "long", "int", "int", "handle"],
  GetFileAttributesExW: ["bool", "long", "int", "long"],
  GetFileInformationByHandle: ["bool", "long", "long"],
});

const WindowsExceptionField = instanceFields("sun/nio/fs/WindowsException", { lastError: "int" });

const asWindowsException: Report = (error, thread) => {
  if (!(error instanceof Win32Failure)) return asIoException(error, thread);
  const { vm } = thread;
  const throwable = vm.objects.allocate(vm.bootClass("sun/nio/fs/WindowsException"));
  vm.objects.setInt(throwable, WindowsExceptionField.lastError, error.lastError);
  return thrown(throwable);
};

export const dispatcherNatives = reporting(
  asWindowsException,
  staticNatives("sun/nio/fs/WindowsNativeDispatcher", {
    "initIDs()V": () => {},
    "CreateFile0(JIIJII)J": ({ vm }, ...parameters) =>
      BigInt(handles(vm).add(vm.host.win32.check(Kernel32.CreateFileW, ...parameters, 0))),
    "CloseHandle(J)V": ({ vm }, handle) => handles(vm).close(Number(handle)),
    "GetFileAttributesEx0(JJ)V": ({ vm }, path, into) =>
      void vm.host.win32.check(Kernel32.GetFileAttributesExW, path, 0, into),
    "GetFileInformationByHandle(JJ)V": ({ vm }, handle, into) =>
      void vm.host.win32.check(Kernel32.GetFileInformationByHandle, handle, into),
    "FormatMessage(I)Ljava/lang/String;": ({ vm }, code) => vm.strings.create(new Win32Failure(vm, code).message),
  }),
);
