// The tests of other hosts, which need Wine and QEMU.
import { defineConfig } from "vitest/config";
import base from "./vitest.config.ts";

export default defineConfig({ test: { ...base.test, include: ["test/hosts/**/*.hosts.ts"] } });
