import type { Field } from "../runtime/classes/field.ts";
import type { Method } from "../runtime/classes/method.ts";
import { exception } from "../runtime/objects/exceptions.ts";

const HALF = 2 ** 32;

/** `jmethodID` and `jfieldID`. An ID's high half numbers the member from 1, and a field's low half is its offset. */
export class MemberIds<Member extends Field | Method> {
  private readonly members: Member[] = [];
  private readonly ids = new Map<Member, number>();

  constructor(private readonly missing: "NoSuchFieldError" | "NoSuchMethodError") {}

  idOf(member: Member): number {
    let id = this.ids.get(member);
    if (id === undefined) {
      id = this.members.push(member) * HALF + ("offset" in member ? member.offset : 0);
      this.ids.set(member, id);
    }
    return id;
  }

  memberOf(id: number): Member {
    const member = this.members[Math.floor(id / HALF) - 1];
    if (member === undefined) throw exception(this.missing, "JNI was given an invalid ID");
    return member;
  }
}
