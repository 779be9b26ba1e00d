/** About four loss intervals at 3% loss (RFC 5348 §4.1). */
const SPAN = 128;

/** The mean payload size. Before any packet it is the guess given. */
export class MeanSize {
  value = 0;
  #count = 0;

  constructor(guess: number) {
    this.value = guess;
  }

  add(size: number): void {
    if (this.#count < SPAN) this.#count++;
    this.value += (Math.max(size, 1) - this.value) / this.#count;
  }
}
