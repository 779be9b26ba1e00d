import { ID_SIZE, RESET_TOKEN_SIZE } from "../wire/header.ts";
import { H3Error, Setting } from "./codes.ts";
import type { Exchange } from "./exchange.ts";
import { readStatus } from "./messages.ts";
import type { QuicCarrier } from "./quic-carrier.ts";
import type { Field } from "./static-table.ts";
import { WebTransport, type WebTransportOptions } from "./webtransport.ts";

export interface ClientOptions extends Omit<WebTransportOptions, "ids" | "opening"> {
  /** The host and port, and the rest, of the session's URL. */
  readonly authority: string;
  readonly path: string;
  onOpen(carrier: QuicCarrier): void;
}

/** The client's end. It has its socket to itself, so it routes nothing by its connection ID. */
export class WebTransportClient extends WebTransport {
  readonly #options: ClientOptions;

  constructor(options: ClientOptions) {
    const { crypto, scheduler } = options;
    const ids = {
      issue: () => ({ id: crypto.randomBytes(ID_SIZE), resetToken: crypto.randomBytes(RESET_TOKEN_SIZE) }),
      retire(): void {},
    };
    super({ ...options, ids });
    this.#options = options;
    this.connection.start(scheduler.now());
    this.wake();
  }

  onHeaders(_exchange: Exchange, fields: Field[]): boolean {
    const status = readStatus(fields);
    if (status !== undefined && status < 200) return false;
    if (status === undefined || status >= 300 || !this.session) {
      this.close(status ? `the server answered ${status}` : "the server's answer is malformed");
    } else {
      this.onOpened();
      this.#options.onOpen(this.session.carrier);
    }
    return true;
  }

  /** It may overtake the response. The carrier keeps what comes early. */
  onSessionStream(exchange: Exchange, session: number): boolean {
    if (this.controlStream >= 0 || session !== this.session?.stream) {
      this.abort(exchange, H3Error.StreamRejected);
      return false;
    }
    this.controlStream = exchange.stream;
    this.session.carrier.onStream();
    return true;
  }

  protected onSettings(): void {
    if (!this.peerSpeaksWebTransport || !this.control.settings?.get(Setting.EnableConnect)) {
      this.close("the server does not offer WebTransport");
      return;
    }
    const stream = this.connection.streams.open(false);
    this.sendHeaders(stream, [
      [":method", "CONNECT"],
      [":protocol", "webtransport"],
      [":scheme", "https"],
      [":authority", this.#options.authority],
      [":path", this.#options.path],
      ["sec-webtransport-http3-draft02", "1"],
    ]);
    this.beginSession(stream);
  }
}
