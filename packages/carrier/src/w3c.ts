export interface Duplex {
  readonly readable: ReadableStream<Uint8Array>;
  readonly writable: WritableStream<Uint8Array>;
}

/** As much of a W3C WebTransport session as Weir uses, in the variants that exist. */
export interface W3cSession {
  readonly ready: Promise<unknown>;
  readonly closed: Promise<unknown>;
  readonly datagrams: Partial<Duplex> & {
    readonly readable: ReadableStream<Uint8Array>;
    readonly maxDatagramSize?: number;
    createWritable?(): WritableStream<Uint8Array>;
  };
  readonly incomingBidirectionalStreams: ReadableStream<Duplex>;
  createBidirectionalStream(): Promise<Duplex>;
  close(): void;
}

export function datagramWriter({ datagrams }: W3cSession): WritableStreamDefaultWriter<Uint8Array> {
  // Safari has only `createWritable()`; Chromium and Firefox have only `writable`.
  const writable = datagrams.createWritable?.() ?? datagrams.writable;
  if (!writable) throw new Error("this WebTransport cannot send datagrams");
  return writable.getWriter();
}

export async function readAll(
  stream: ReadableStream<Uint8Array>,
  deliver: (chunk: Uint8Array) => void,
): Promise<void> {
  const reader = stream.getReader();
  for (let next = await reader.read(); !next.done; next = await reader.read()) deliver(next.value);
}

export function closeQuietly(session: Pick<W3cSession, "close">): void {
  try {
    session.close();
  } catch {
    // Some stacks throw when the session has already failed.
  }
}
