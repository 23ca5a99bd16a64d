// Reads and writes Java's fields and array elements for JavaScript.
import type { Address } from "../../heap/layout.ts";
import type { Field } from "../../runtime/classes/field.ts";
import type { Klass } from "../../runtime/classes/klass.ts";
import { readValue } from "../../runtime/objects/values.ts";
import { refusal, unplaced } from "../stacks.ts";
import type { Bridge } from "./bridge.ts";
import { nameOf } from "./classes.ts";
import { type Peer, peerOf } from "./peer.ts";
import { elementAddress } from "./to-java.ts";
import { toJavaScript } from "./to-javascript.ts";

const titleOf = (field: Field): string => `${nameOf(field.owner)}.${field.name}`;

export class Fields {
  /** A property that JavaScript holds names its field by its index here. */
  private readonly fields: Field[] = [];
  private readonly types = new Map<Field, Klass>();

  constructor(private readonly bridge: Bridge) {}

  register(field: Field): number {
    return this.fields.push(field) - 1;
  }

  get(id: number, self: object): unknown {
    const { bridge } = this;
    const field = this.fields[id];
    if (field.isStatic) bridge.classes.initialize(field.owner);
    return toJavaScript(bridge, field.type, readValue(bridge.vm.arena, field.type, this.addressOf(field, self)));
  }

  set(id: number, self: object, value: unknown): void {
    const { vm, classes, toJava } = this.bridge;
    const field = this.fields[id];
    if (field.isFinal) throw refusal(`${titleOf(field)} is final`);
    if (field.isStatic) classes.initialize(field.owner);
    const type = this.types.get(field) ?? classes.typeIn(field.owner, field.descriptor);
    this.types.set(field, type);
    const converted = toJava.checked(value, type, titleOf(field));
    vm.objects.write(field.type, this.addressOf(field, self), converted);
  }

  length(array: Peer): number {
    const { vm } = this.bridge;
    return vm.objects.length(vm.root(array.root));
  }

  element(array: Peer, index: number): unknown {
    const { vm } = this.bridge;
    if (index < 0 || index >= this.length(array)) return undefined;
    const { type } = vm.klassById(array.klass).element as Klass;
    return toJavaScript(this.bridge, type, readValue(vm.arena, type, elementAddress(vm.root(array.root), type, index)));
  }

  setElement(array: Peer, index: number, value: unknown): void {
    const { vm, toJava } = this.bridge;
    const length = this.length(array);
    if (index < 0 || index >= length)
      throw unplaced(new RangeError(`Index ${index} out of bounds for length ${length}`));
    toJava.setElement(array.root, vm.klassById(array.klass).element as Klass, index, value);
  }

  private addressOf(field: Field, self: object): Address {
    if (field.isStatic) return field.offset;
    const { vm, tether } = this.bridge;
    const peer = peerOf(self);
    if (peer?.tether !== tether || !vm.klassById(peer.klass).isSubclassOf(field.owner))
      throw refusal(`${titleOf(field)} was used without its object`);
    return vm.root(peer.root) + field.offset;
  }
}
