import { Tier } from "../../jit/code.ts";
import { compileL1 } from "../../l1/compiler.ts";
import { compileL2 } from "../../l2/compiler.ts";
import type { Method } from "../../runtime/classes/method.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import { NativeEngine } from "../../tiers/native-engine.ts";
import type { CodeView, CompilationView } from "../report.ts";
import { CompilationWatcher } from "./compilation-watcher.ts";
import { describeSignature } from "./signatures.ts";
import type { Sources } from "./sources.ts";

const NOT_RUN = "compiled only for this view";

/** Keeps a view of each compilation of the methods that `isWanted` picks. */
export class CodeViews {
  private readonly engine: NativeEngine | undefined;
  private readonly compilations = new Map<Method, CompilationView[]>();

  constructor(
    private readonly vm: Runtime,
    private readonly sources: Sources,
    isWanted: (method: Method) => boolean,
  ) {
    this.engine = vm.engine instanceof NativeEngine ? vm.engine : undefined;
    if (this.engine === undefined) return;
    this.engine.tiering.cache.watch = (method) =>
      isWanted(method) ? new CompilationWatcher(sources, (view) => this.of(method).push(view)) : undefined;
  }

  /** A compiler that the run has not needed is run now. Its code is never installed. */
  describe(method: Method): CodeView {
    const { engine } = this;
    const lacks = (tier: CompilationView["tier"]): boolean => !this.of(method).some((view) => view.tier === tier);
    if (engine !== undefined && method.hasCode) {
      const { cache } = engine.tiering;
      this.vm.recordOf(method);
      if (lacks("L1")) {
        cache.add(method, Tier.l1, NOT_RUN, (builder, observer) =>
          compileL1(builder, { isComplete: true, profiles: false, observer }),
        );
      }
      if (lacks("L2")) {
        const settings = { entry: method.flow.blocks[0], replacesFrame: false, prunes: false };
        cache.add(method, Tier.l2, NOT_RUN, (builder, observer) =>
          compileL2(builder, engine.target.createL2BackEnd(), {
            ...settings,
            mayHoist: () => true,
            optimizedSize: () => 0,
            observer,
          }),
        );
      }
    }
    return {
      method: this.sources.describe(method),
      compilations: this.of(method).toSorted((a, b) => a.tier.localeCompare(b.tier)),
      signature: describeSignature(method),
    };
  }

  private of(method: Method): CompilationView[] {
    const views = this.compilations.get(method) ?? [];
    this.compilations.set(method, views);
    return views;
  }
}
