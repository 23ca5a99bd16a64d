// The tests of other hosts, which need Wine and QEMU.
import { defineConfig } from "vitest/config";
import base from "./vitest.config.ts";

// Wine has races of its own, in which java.exe hangs too. So a test fails only if it fails three times.
export default defineConfig({ test: { ...base.test, retry: 2, include: ["test/hosts/**/*.hosts.ts"] } });
