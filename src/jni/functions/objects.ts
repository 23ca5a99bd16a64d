// The functions on references, on any object, and on direct buffers.
import { BasicType } from "../../classfile/descriptor.ts";
import { NULL, type Ref } from "../../heap/layout.ts";
import { BufferField } from "../../runtime/library/fields.ts";
import { nonNull } from "../../runtime/objects/exceptions.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import type { Define, Shared } from "../function-table.ts";
import { Status } from "../layout.ts";
import { referenceKind } from "../references.ts";

/** HotSpot refuses to promise more local references. Both VMs make as many as C asks for. */
const MAX_LOCAL_CAPACITY = 65536;

const isCapacity = (count: number): boolean => count >= 0 && count <= MAX_LOCAL_CAPACITY;

const isDirectBuffer = (vm: Runtime, object: Ref): boolean =>
  object !== NULL && vm.klassOf(object).isSubtypeOf(vm.bootClass("sun/nio/ch/DirectBuffer"));

export function defineObjects(define: Define, { globals }: Shared): void {
  define("NewLocalRef", BasicType.reference, (_, args) => args.object());
  define("DeleteLocalRef", BasicType.void, ({ locals }, args) => locals.delete(args.reference()));
  define("EnsureLocalCapacity", "status", (_, args) => (isCapacity(args.int()) ? Status.ok : Status.error));
  define("PushLocalFrame", "status", ({ locals }, args) =>
    isCapacity(args.int()) ? locals.pushFrame() : Status.error,
  );
  define("PopLocalFrame", BasicType.reference, ({ locals }, args) => {
    const result = args.object();
    locals.popFrame();
    return result;
  });
  define("NewGlobalRef", "pointer", (_, args) => globals.add(args.object()));
  define("DeleteGlobalRef", BasicType.void, (_, args) => globals.delete(args.reference()));
  define("NewWeakGlobalRef", "pointer", (_, args) => globals.addWeak(args.object()));
  define("DeleteWeakGlobalRef", BasicType.void, (_, args) => globals.deleteWeak(args.reference()));
  define("GetObjectRefType", BasicType.int, (_, args) => referenceKind(args.reference()));

  define("IsSameObject", BasicType.boolean, (_, args) => {
    const first = args.object();
    return first === args.object();
  });
  define("GetObjectClass", BasicType.reference, ({ vm }, args) => vm.mirrorOf(vm.klassOf(nonNull(args.object()))));
  define("IsInstanceOf", BasicType.boolean, ({ vm }, args) => {
    const object = args.object();
    return object === NULL || vm.klassOf(object).isSubtypeOf(args.klass());
  });
  define("IsVirtualThread", BasicType.boolean, ({ vm }, args) => {
    const object = args.object();
    return object !== NULL && vm.klassOf(object).isSubtypeOf(vm.bootClass("java/lang/BaseVirtualThread"));
  });
  define("MonitorEnter", "status", ({ monitors }, args) => monitors.enter(nonNull(args.object())));
  define("MonitorExit", "status", ({ monitors }, args) => monitors.exit(nonNull(args.object())));

  define("NewDirectByteBuffer", BasicType.reference, ({ thread }, args) =>
    thread.vm.library.release.newDirectBuffer(thread, args.value(BasicType.long) as bigint, args.int()),
  );
  define("GetDirectBufferAddress", BasicType.long, ({ vm }, args) => {
    const buffer = args.object();
    return isDirectBuffer(vm, buffer) ? vm.objects.getLong(buffer, BufferField.address) : 0n;
  });
  define("GetDirectBufferCapacity", BasicType.long, ({ vm }, args) => {
    const buffer = args.object();
    return isDirectBuffer(vm, buffer) ? BigInt(vm.objects.getInt(buffer, BufferField.capacity)) : -1n;
  });
}
