/** A queue between one task that puts and one that takes. Its owner bounds it. */
export class Queue<Item> {
  readonly items: Item[] = [];
  #ended = false;
  #changed = Promise.withResolvers<void>();

  put(item: Item): void {
    this.items.push(item);
    this.#notify();
  }

  end(): void {
    this.#ended = true;
    this.#notify();
  }

  /** Resolves at the next put, take or end. */
  changed(): Promise<void> {
    return this.#changed.promise;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Item> {
    for (;;) {
      while (this.items.length === 0 && !this.#ended) await this.changed();
      const item = this.items.shift();
      if (item === undefined) return;
      this.#notify();
      yield item;
    }
  }

  #notify(): void {
    this.#changed.resolve();
    this.#changed = Promise.withResolvers();
  }
}
