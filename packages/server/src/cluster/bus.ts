/** Bytes in the largest message: half of what a NATS server takes by default. */
export const MAX_BUS_MESSAGE = 512 * 1024;

/**
 * Joins the nodes of a cluster, or the workers of one server. One sender's messages arrive in order
 * and at most once; those sent during an outage are lost, so whatever must last is repeated.
 */
export interface Bus {
  /** Never throws. The sender does not hear its own messages. */
  publish(subject: string, message: Uint8Array): void;
  /** Lasts across outages. What `listener` throws is logged. Returns the call that unsubscribes. */
  subscribe(subject: string, listener: (message: Uint8Array) => void): () => void;
  close(): Promise<void>;
}
