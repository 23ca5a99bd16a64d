// Which of the library's string methods have routines. `String` uses `StringLatin1.equals` for either coder.
import { Coder } from "./coders.ts";
import { arraysEqual, compareStrings } from "./comparisons.ts";
import { getChars, inflate, narrowUpTo, toBytes } from "./conversions.ts";
import { CHAR, hashOf, UNSIGNED_BYTE } from "./hashes.ts";
import type { RoutineTable } from "./routine.ts";
import { countPositives, hasNegatives, indexOfChar, indexOfString, lastIndexOfByte } from "./searches.ts";

const { latin1, utf16 } = Coder;

export const latin1Routines = (): RoutineTable => ({
  "equals([B[B)Z": arraysEqual(0),
  "compareTo([B[B)I": compareStrings(latin1, latin1),
  "compareTo([B[BII)I": compareStrings(latin1, latin1),
  "compareToUTF16([B[B)I": compareStrings(latin1, utf16),
  "compareToUTF16([B[BII)I": compareStrings(latin1, utf16),
  "hashCode([B)I": hashOf(UNSIGNED_BYTE, 0),
  "indexOfChar([BIII)I": indexOfChar(latin1),
  "lastIndexOf([BII)I": lastIndexOfByte,
  "indexOf([BI[BII)I": indexOfString(latin1, latin1),
  "inflate([BI[CII)V": inflate,
  "inflate([BI[BII)V": inflate,
});

export const utf16Routines = (): RoutineTable => ({
  "equals([B[B)Z": arraysEqual(0),
  "compareTo([B[B)I": compareStrings(utf16, utf16),
  "compareTo([B[BII)I": compareStrings(utf16, utf16),
  "hashCode([B)I": hashOf(CHAR, 0, true),
  "indexOfChar([BIII)I": indexOfChar(utf16),
  "indexOfUnsafe([BI[BII)I": indexOfString(utf16, utf16),
  "indexOfLatin1Unsafe([BI[BII)I": indexOfString(utf16, latin1),
  "compress([CI[BII)I": narrowUpTo(0xff),
  "compress([BI[BII)I": narrowUpTo(0xff),
  "getChars([BII[CI)V": getChars,
  "toBytes([CII)[B": toBytes,
});

export const stringCodingRoutines = (): RoutineTable => ({
  "hasNegatives([BII)Z": hasNegatives,
  "countPositives([BII)I": countPositives,
  "implEncodeISOArray([BI[BII)I": narrowUpTo(0xff),
  "implEncodeAsciiArray([CI[BII)I": narrowUpTo(0x7f),
});

export const latin1EncoderRoutines = (): RoutineTable => ({ "implEncodeISOArray([CI[BII)I": narrowUpTo(0xff) });
