import type { Random } from "@weir/dccp";

export interface FuzzTarget {
  /** Valid inputs, from which the others are made. */
  seeds(): Uint8Array[];
  /**
   * Gives the function that takes each input. It fails by throwing, so it must catch the errors that
   * its parser is meant to throw. It is made once, so state that keeps growing shows.
   */
  start(random: Random): (input: Uint8Array) => void;
}
