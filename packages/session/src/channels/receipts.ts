/** Tells when the messages of one reliable channel have been confirmed. */
export class Receipts {
  readonly #waiting: { upTo: number; promise: Promise<boolean>; resolve(delivered: boolean): void }[] = [];
  #sent = 0;
  #confirmed = 0;
  #lost = false;

  get isSettled(): boolean {
    return this.#confirmed === this.#sent;
  }

  onSent(): void {
    this.#sent++;
  }

  /** A message was not even sent, and none will be again. */
  onDropped(): void {
    this.#lost = true;
  }

  onConfirmed(count: number): void {
    this.#confirmed += count;
    while ((this.#waiting[0]?.upTo ?? Infinity) <= this.#confirmed) this.#waiting.shift()?.resolve(true);
  }

  /** The connection has ended. With `forGood` unset, later messages go on another. */
  onInterrupted(forGood: boolean): void {
    this.#lost ||= forGood && !this.isSettled;
    this.#confirmed = this.#sent;
    for (const { resolve } of this.#waiting.splice(0)) resolve(false);
  }

  delivered(): Promise<boolean> {
    if (this.isSettled || this.#lost) return Promise.resolve(!this.#lost);
    if (this.#waiting.at(-1)?.upTo !== this.#sent)
      this.#waiting.push({ upTo: this.#sent, ...Promise.withResolvers<boolean>() });
    return this.#waiting.at(-1)?.promise as Promise<boolean>;
  }
}
