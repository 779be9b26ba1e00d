/** Call it to stop listening. */
export type Unsubscribe = () => void;

/** An application's listeners for one event. */
export class Listeners<Args extends unknown[]> {
  /** Replaced and never changed, so that a listener may add or remove one. */
  #entries: readonly { readonly listener: (...args: Args) => unknown }[] = [];

  get size(): number {
    return this.#entries.length;
  }

  add(listener: (...args: Args) => unknown): Unsubscribe {
    if (typeof listener !== "function") throw new TypeError("a listener must be a function");
    const entry = { listener };
    this.#entries = [...this.#entries, entry];
    return () => {
      this.#entries = this.#entries.filter((other) => other !== entry);
    };
  }

  /** Never throws: `onError` gets what a listener throws, or what its promise rejects with. */
  emit(args: Args, onError: (thrown: unknown) => void): void {
    for (const { listener } of this.#entries) {
      try {
        const result = listener(...args);
        if (result instanceof Promise) result.catch(onError);
      } catch (thrown) {
        onError(thrown);
      }
    }
  }
}
