// The errors of a call that selects an unusable method. HotSpot's wording depends on how the call was made.
import { constantIndex } from "../../classfile/bytecode.ts";
import { sourceMethodName } from "../../classfile/descriptor.ts";
import { Op } from "../../classfile/opcodes.ts";
import { describeKind, quoteMethod } from "../classes/descriptions.ts";
import type { Klass } from "../classes/klass.ts";
import type { Method } from "../classes/method.ts";
import { walkStack } from "../frames/frames.ts";
import { exception, type JavaException } from "../objects/exceptions.ts";
import type { Thread } from "../threads/thread.ts";

/** An instruction, a method handle of either kind, or a native method such as reflection's. */
type Route = "virtual" | "interface" | "virtualHandle" | "interfaceHandle" | "native";

/** How the call that is now failing was made. */
export function routeOf(thread: Thread): Route {
  let route: Route = "native";
  walkStack(thread, (method, bci) => {
    if (method.info === undefined) return true;
    if (method.hasCode) route = routeAt(method, bci);
    return false;
  });
  return route;
}

function routeAt({ code: { bytecode }, file }: Method, bci: number): Route {
  if (bytecode[bci] === Op.invokeinterface) return "interface";
  if (bytecode[bci] !== Op.invokestatic) return "virtual";
  return file.pool.memberName(constantIndex(bytecode, bci)) === "linkToInterface" ? "interfaceHandle" : "virtualHandle";
}

export const notPublic = (route: Route, receiver: Klass, { name, descriptor }: Method): JavaException =>
  exception("IllegalAccessError", route === "interfaceHandle" ? undefined : quoteMethod(receiver, name, descriptor));

/** `selected` is the abstract method that the call found, if it found any. */
export function missingBody(route: Route, receiver: Klass, resolved: Method, selected = resolved): JavaException {
  const error = (message?: string): JavaException => exception("AbstractMethodError", message);
  if (route === "interfaceHandle") return error();
  if (route === "virtualHandle") return error(`Missing implementation of ${describeResolved(selected)}`);
  if (route === "native" && !resolved.owner.isInterface)
    return error(quoteMethod(receiver, resolved.name, resolved.descriptor));
  const message = `Receiver class ${receiver.binaryName} does not define or inherit an implementation of the ${describeResolved(resolved)}`;
  return error(selected === resolved ? message : `${message} Selected method is 'abstract ${selected.sourceName}'.`);
}

const describeResolved = ({ isAbstract, name, descriptor, owner }: Method): string =>
  `resolved method '${isAbstract ? "abstract " : ""}${sourceMethodName(name, descriptor)}' of ${describeKind(owner)} ${owner.binaryName}.`;
