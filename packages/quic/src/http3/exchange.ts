import { ApplicationError } from "../errors.ts";
import { Capsule, H3Error, H3Frame, isKnownFrame } from "./codes.ts";
import { unexpectedFrame } from "./control.ts";
import { decodeFields } from "./qpack.ts";
import { type Allowance, RecordReader, type RecordSink, type Treatment } from "./records.ts";
import type { Field } from "./static-table.ts";

export interface ExchangeHandler {
  /** Gives false for an interim response, after which more headers follow. */
  onHeaders(exchange: Exchange, fields: Field[]): boolean;
  /** The stream is one of that session's. Gives whether its bytes are wanted. */
  onSessionStream(exchange: Exchange, session: number): boolean;
  onSessionBytes(bytes: Uint8Array): void;
  /** By its end, a reset or a capsule that closes the session. */
  onEnded(exchange: Exchange): void;
}

/** What the peer sends on one bidirectional stream: a request or response and its capsules, or a session's bytes. */
export class Exchange implements RecordSink {
  readonly stream: number;
  readonly #handler: ExchangeHandler;
  readonly #frames: RecordReader;
  readonly #capsules: RecordReader;
  /** HTTP/3 has no requests from servers (RFC 9114 §6.1). */
  readonly #mayHaveHeaders: boolean;
  #stage: "new" | "begun" | "body" | "dropped" = "new";

  constructor(stream: number, handler: ExchangeHandler, allowance: Allowance) {
    this.stream = stream;
    this.#handler = handler;
    this.#mayHaveHeaders = stream % 2 === 0;
    this.#frames = new RecordReader(this, allowance);
    this.#capsules = new RecordReader({ onHead: (type) => this.#onCapsule(type), onValue() {} }, allowance);
  }

  get isDropped(): boolean {
    return this.#stage === "dropped";
  }

  push(bytes: Uint8Array, fin: boolean): void {
    this.#frames.push(bytes);
    if (!fin || this.isDropped) return;
    if (!this.#frames.isBetweenRecords)
      throw new ApplicationError(H3Error.Frame, "a stream ends inside a frame");
    this.#handler.onEnded(this);
  }

  drop(): void {
    this.#stage = "dropped";
    this.#frames.abandon();
    this.#capsules.abandon();
  }

  onHead(type: number, length: number): Treatment {
    const stage = this.#stage;
    if (stage === "new") this.#stage = "begun";
    if (type === H3Frame.WebTransport && stage === "new") {
      if (length % 4 !== 0)
        throw new ApplicationError(H3Error.Id, "a stream names a session that cannot exist");
      return this.#handler.onSessionStream(this, length) ? "rest" : "skip";
    }
    if (!this.#mayHaveHeaders)
      throw new ApplicationError(H3Error.StreamCreation, "the server made a request");
    if (!isKnownFrame(type)) return "skip";
    // Only a CONNECT is read past its headers, and it has no trailers (§4.4).
    if (type !== (stage === "body" ? H3Frame.Data : H3Frame.Headers)) throw unexpectedFrame(type);
    return type === H3Frame.Data ? "pieces" : "whole";
  }

  onValue(type: number, bytes: Uint8Array): void {
    if (type === H3Frame.WebTransport) this.#handler.onSessionBytes(bytes);
    else if (type === H3Frame.Data) this.#capsules.push(bytes);
    else if (this.#handler.onHeaders(this, decodeFields(bytes)) && !this.isDropped) this.#stage = "body";
  }

  /** A session's own message says why it closes, so the capsule's text is not read. Others are unknown, or unused. */
  #onCapsule(type: number): Treatment {
    if (type === Capsule.CloseSession) this.#handler.onEnded(this);
    return "skip";
  }
}
