import { QuicheCarrier, type QuicheCommands, type QuicheEvent } from "@weir/carrier";
import { type Carrier, messageOf, WeirError } from "@weir/session";

/** The inside of rwebtransport's client. The package is pinned to one version because this is not its public face. */
interface Core {
  readonly transport?: Omit<QuicheCommands, "release"> & { shutdown(): void };
  dispatch(event: QuicheEvent): void;
}

interface Client {
  readonly core: Core;
  readonly ready: Promise<void>;
}

/** Where Weir's own engine cannot start. */
export async function dialRwebtransport(url: string, options: object, signal: AbortSignal): Promise<Carrier> {
  const { WebTransport } = await import("rwebtransport");
  signal.throwIfAborted();
  let client: Client;
  try {
    client = new WebTransport(url, options) as unknown as Client;
  } catch (error) {
    // It throws here only when its addon does not load, as on a Node that it does not support.
    throw new WeirError("unsupported", messageOf(error));
  }
  return new Promise((resolve, reject) => {
    client.ready.catch(reject);
    const { transport } = client.core;
    if (!transport) return;
    const release = (): void => transport.shutdown();
    signal.addEventListener("abort", release);
    const carrier = new QuicheCarrier(Object.assign(transport, { release }));
    client.core.dispatch = (event) => {
      if (event.type === "ready") resolve(carrier);
      else if (event.type === "error") reject(new Error(event.message));
      else if (event.type === "closed") reject(new Error("the server closed the connection"));
      carrier.onEvent(event);
    };
  });
}
