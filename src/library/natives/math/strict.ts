// The native methods of `java.lang.StrictMath`, which must give the results of fdlibm 5.3 bit for bit.

// V8 computes these as fdlibm does, and test/strict-math.test.ts holds it to that.
export const { tan, asin, acos, atan, log, log10, sqrt, sinh, expm1, log1p } = Math;

// V8's own atan2, cosh and tanh differ in the last bit, and it can be built with glibc's sin and cos.
export { cosh, tanh } from "./hyperbolic.ts";
export { IEEEremainder } from "./remainder.ts";
export { atan2, cos, sin } from "./trigonometric.ts";
