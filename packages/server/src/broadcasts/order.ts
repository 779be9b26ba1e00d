import * as v from "valibot";

/** The subject on the bus. */
export const ORDERS = "orders";
/** What the application on any node wants done to a broadcast. Each node does the part that it can. */
export const Order = v.object({
  name: v.string(),
  close: v.optional(v.boolean()),
  cue: v.optional(v.string()),
  /** A viewer's id. */
  dismiss: v.optional(v.string()),
});
export type Order = v.InferOutput<typeof Order>;
