// The natives under every channel of sun.nio.ch on Unix.
import { staticNatives } from "../../../runtime/natives.ts";
import { ioUtil } from "../../io/channels.ts";
import { asIoException, reporting } from "../../io/system-errors.ts";

export const channelNatives = reporting(
  asIoException,
  ioUtil,
  staticNatives("sun/nio/ch/NativeThread", {
    "init()V": () => {},
    "supportPendingSignals0()Z": () => false,
  }),
);
