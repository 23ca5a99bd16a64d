// `CompletableFuture` and `Promise`, each as the other.
import type { CallSite } from "../stacks.ts";
import { refusal } from "../stacks.ts";
import type { Bridge } from "./bridge.ts";
import { FUTURE } from "./fitting.ts";
import type { Tether } from "./peer.ts";

interface Future {
  whenComplete(action: (value: unknown, failure: Failure | null) => void): unknown;
  complete(value: unknown): boolean;
  completeExceptionally(failure: object): boolean;
}

interface Failure {
  getCause(): Failure | null;
}

export class Futures {
  constructor(private readonly bridge: Bridge) {}

  toPromise(stage: unknown, site: CallSite): Promise<unknown> {
    const { vm, faces, failures, fitting, promises } = this.bridge;
    const isA = (value: unknown, name: string): boolean =>
      vm.klassById(faces.ownPeer(value).klass).isSubtypeOf(vm.bootClass(`java/util/concurrent/${name}`));
    const { promise, resolve, reject } = promises.create(site);
    try {
      if (!isA(stage, "CompletionStage")) throw refusal(`${fitting.describe(stage)} is not a CompletionStage`);
      ((faces.ownPeer(stage).viewed ?? stage) as Future).whenComplete((value, failure) => {
        if (failure === null) return resolve(value);
        // A stage wraps the failure of an earlier one.
        const cause = (isA(failure, "CompletionException") ? failure.getCause() : null) ?? failure;
        reject(failures.errorIn(faces.ownPeer(cause).root));
      });
    } catch (error) {
      reject(error);
    }
    return promise;
  }

  fromPromise(promise: Promise<unknown>): object {
    const { vm, faces, tether } = this.bridge;
    const future = new (faces.classObject(vm.bootClass(FUTURE)) as new () => Future)();
    forward(promise, future, tether);
    return future;
  }
}

function forward(promise: Promise<unknown>, future: Future, tether: Tether): void {
  promise
    .then((value) => future.complete(value))
    .catch((error) => future.completeExceptionally(tether.bridge.failures.wrapperFor(error)))
    .catch((error) => {
      if (tether.held !== undefined) throw error;
    });
}
