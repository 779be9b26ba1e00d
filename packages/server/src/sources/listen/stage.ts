import { createHash, timingSafeEqual } from "node:crypto";
import { once } from "node:events";
import { messageOf } from "@weir/session";
import { FfmpegDecoder, type FfmpegInput } from "../decode/ffmpeg-decoder.ts";
import { relayLive } from "../decode/relay.ts";
import type { LadderOptions } from "../encode/ladder.ts";
import type { LadderEncoder } from "../encode/ladder-encoder.ts";
import type { SourceSink } from "../source.ts";

/** Clients that have connected but are not yet publishing, in all and from one address. */
export const MAX_WAITING = 64;
export const MAX_WAITING_PER_ADDRESS = 8;
/** How long a client has to start publishing, and how long a publisher may then be silent. */
export const PATIENCE_MS = 10_000;

export interface Endpoint {
  /** The listener's URL without its key, which is safe to log. */
  readonly label: string;
  /** An IP address. */
  readonly host: string;
  readonly port: number;
  readonly loopback: boolean;
  /** The key in the listener's URL, if it has one. */
  readonly key: string | undefined;
}

/** Where a listener's publishers are checked, and where one of them at a time is decoded. */
export class Stage {
  readonly #endpoint: Endpoint;
  readonly #options: LadderOptions;
  readonly #started = Promise.withResolvers<{ encoder: LadderEncoder; sink: SourceSink }>();
  #sink: SourceSink | undefined;
  #decoder: FfmpegDecoder | undefined;
  #performing: Promise<void> = Promise.resolve();

  constructor(endpoint: Endpoint, options: LadderOptions) {
    this.#endpoint = endpoint;
    this.#options = options;
  }

  async play(encoder: LadderEncoder, signal: AbortSignal, sink: SourceSink): Promise<void> {
    this.#sink = sink;
    this.#started.resolve({ encoder, sink });
    sink.log?.info({ input: this.#endpoint.label }, "waiting for a publisher");
    await once(signal, "abort");
  }

  /** Whether this client may publish. A refusal is logged with its cause. */
  async admits(key: string | undefined, address: string): Promise<boolean> {
    const { sink } = await this.#started.promise;
    const { key: required, loopback } = this.#endpoint;
    try {
      if (required !== undefined && !timingSafeEqual(digest(key ?? ""), digest(required))) {
        throw new Error("wrong stream key");
      }
      const trusted = loopback || required !== undefined;
      if (sink.authorize) await sink.authorize({ key, address, trusted });
      else if (!trusted) throw new Error("publishing is closed");
      return true;
    } catch (error) {
      // An application's own check might quote the key.
      this.refuse(address, key ? messageOf(error).replaceAll(key, "***") : messageOf(error));
      return false;
    }
  }

  refuse(address: string, cause: string): void {
    this.#sink?.log?.warn({ input: this.#endpoint.label, address, cause }, "publisher refused");
  }

  /**
   * Decodes an admitted publisher, and calls `onEnd` when that stops. It takes over from the one before,
   * which is most often the same encoder on a connection that has died unnoticed.
   */
  present(input: FfmpegInput, address: string, onEnd: () => void): FfmpegDecoder {
    void this.#decoder?.close();
    const decoder = new FfmpegDecoder(input, this.#options);
    this.#decoder = decoder;
    this.#performing = this.#performing.then(() => this.#perform(decoder, address)).then(onEnd);
    return decoder;
  }

  async close(): Promise<void> {
    await this.#decoder?.close();
    await this.#performing;
  }

  async #perform(decoder: FfmpegDecoder, address: string): Promise<void> {
    const { encoder, sink } = await this.#started.promise;
    const fields = { input: this.#endpoint.label, address };
    sink.log?.info(fields, "publisher connected");
    try {
      await relayLive(await decoder.open(encoder.codecs), encoder);
      sink.log?.info(fields, "publisher left");
    } catch (error) {
      sink.log?.warn({ ...fields, cause: messageOf(error) }, "publisher lost");
    }
    await decoder.close();
  }
}

function digest(text: string): Buffer {
  return createHash("sha256").update(text).digest();
}
