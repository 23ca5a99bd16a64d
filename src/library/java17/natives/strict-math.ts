// The natives of `StrictMath`, which later releases implement in Java.
import { staticNatives } from "../../../runtime/natives.ts";
import * as strict from "../../natives/math/strict.ts";

export const strictMathNatives = [
  staticNatives("java/lang/StrictMath", {
    "sin(D)D": (_, x) => strict.sin(x),
    "cos(D)D": (_, x) => strict.cos(x),
    "tan(D)D": (_, x) => strict.tan(x),
    "asin(D)D": (_, x) => strict.asin(x),
    "acos(D)D": (_, x) => strict.acos(x),
    "atan(D)D": (_, x) => strict.atan(x),
    "log(D)D": (_, x) => strict.log(x),
    "log10(D)D": (_, x) => strict.log10(x),
    "sqrt(D)D": (_, x) => strict.sqrt(x),
    "sinh(D)D": (_, x) => strict.sinh(x),
    "cosh(D)D": (_, x) => strict.cosh(x),
    "tanh(D)D": (_, x) => strict.tanh(x),
    "expm1(D)D": (_, x) => strict.expm1(x),
    "log1p(D)D": (_, x) => strict.log1p(x),
    "atan2(DD)D": (_, y, x) => strict.atan2(y, x),
    "IEEEremainder(DD)D": (_, x, y) => strict.IEEEremainder(x, y),
  }),
];
