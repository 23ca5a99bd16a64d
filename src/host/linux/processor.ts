// What Linux's interface has differently on each processor that this folder serves. All other flags, error numbers,
// system call numbers and structures that it uses are the same on both, under glibc and under musl.

export interface Processor {
  /** `struct epoll_event`, in 32-bit words. The events come first. */
  readonly epollEvent: { readonly data: number; readonly size: number };
  /** Whether there is a target for it, and so a native engine. */
  readonly runsGeneratedCode: boolean;
}

const PROCESSORS: Partial<Record<NodeJS.Architecture, Processor>> = {
  x64: { epollEvent: { data: 1, size: 3 }, runsGeneratedCode: true },
  arm64: { epollEvent: { data: 2, size: 4 }, runsGeneratedCode: false },
};

/** Undefined on any other system or processor. */
export const LINUX_PROCESSOR = process.platform === "linux" ? PROCESSORS[process.arch] : undefined;
