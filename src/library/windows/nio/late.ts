// The natives of files, and of their neighbours, that a program can start without.
import type { NativeTable } from "../../../runtime/natives.ts";
import { reporting } from "../../io/system-errors.ts";
import { kerberosNatives } from "../kerberos.ts";
import { registryNatives } from "../registry.ts";
import { accessControlNatives } from "./access-control.ts";
import { accountNatives, userNatives } from "./accounts.ts";
import { asWindowsException } from "./covers.ts";
import { iocpNatives } from "./iocp.ts";
import { tokenNatives } from "./tokens.ts";
import { volumeNatives } from "./volumes.ts";
import { watchServiceNatives } from "./watch-service.ts";

export const lateNioNatives = (): NativeTable[] => [
  ...reporting(
    asWindowsException,
    volumeNatives,
    accessControlNatives,
    accountNatives,
    tokenNatives,
    watchServiceNatives,
  ),
  ...iocpNatives,
  ...registryNatives,
  ...kerberosNatives,
  userNatives,
];
