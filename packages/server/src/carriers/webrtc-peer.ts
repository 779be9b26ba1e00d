import { CHANNELS, ChannelCarrier, type DataChannel, PEER_CLOSED } from "@weir/carrier";
import { MAX_CONTROL_MESSAGE, WeirError } from "@weir/session";
import type { RTCDataChannel, RTCPeerConnection } from "werift";
import type { IceAddress } from "./ice-address.ts";
import { acceptOffer, createAnswer, iceLitePeer } from "./ice-lite.ts";
import { repairSctp } from "./werift-repairs.ts";

/** Milliseconds from the offer to open channels. */
const CONNECT_TIMEOUT_MS = 10_000;

export interface PeerOptions {
  readonly address: IceAddress;
  onOpen(carrier: ChannelCarrier): void;
  onError(carrier: ChannelCarrier, error: unknown): void;
  onClosed(): void;
}

/** One client's peer connection, from its offer to its end. */
export class WebRtcPeer {
  readonly #options: PeerOptions;
  readonly #connection: RTCPeerConnection;
  readonly #timeout = setTimeout(() => this.close(), CONNECT_TIMEOUT_MS);
  #carrier: ChannelCarrier | undefined;
  #answering: Promise<unknown> | undefined;
  #closing: Promise<void> | undefined;

  constructor(options: PeerOptions) {
    this.#options = options;
    this.#connection = iceLitePeer(options.address, { maxMessageSize: MAX_CONTROL_MESSAGE + 1024 });
    this.#connection.connectionStateChange.subscribe((state) => {
      if (state === "failed" || state === "closed") this.close();
    });
  }

  answer(offer: string): Promise<string> {
    if (this.#closing) throw new WeirError("limit", "too many WebRTC connections are being set up");
    const answer = this.#answer(offer);
    this.#answering = answer.catch(() => {});
    return answer;
  }

  close(): Promise<void> {
    this.#closing ??= Promise.resolve(this.#answering).then(async () => {
      clearTimeout(this.#timeout);
      this.#carrier?.end(PEER_CLOSED);
      await this.#connection.close().catch(() => {});
      this.#options.onClosed();
    });
    return this.#closing;
  }

  async #answer(offer: string): Promise<string> {
    const connection = this.#connection;
    await acceptOffer(connection, offer);
    const control = connection.createDataChannel("", CHANNELS.control);
    const datagrams = connection.createDataChannel("", CHANNELS.datagrams);
    const waiting = repairSctp(connection, () => this.close());
    datagrams.stateChanged.subscribe((state) => {
      if (state === "open") this.#open(control, datagrams, waiting);
      else if (state === "closed") this.close();
    });
    return createAnswer(connection);
  }

  #open(control: RTCDataChannel, datagrams: RTCDataChannel, waiting: () => number): void {
    if (this.#closing) return;
    clearTimeout(this.#timeout);
    const carrier = new ChannelCarrier(sender(control, waiting), sender(datagrams, waiting), () =>
      this.close(),
    );
    this.#carrier = carrier;
    const receive = (channel: RTCDataChannel, deliver: (bytes: Uint8Array) => void): void => {
      channel.onMessage.subscribe((data) => {
        try {
          if (typeof data !== "string") deliver(data);
        } catch (error) {
          this.#options.onError(carrier, error);
        }
      });
    };
    receive(control, (bytes) => carrier.onControlChannel(bytes));
    receive(datagrams, (packet) => carrier.receiveDatagram(packet));
    this.#options.onOpen(carrier);
  }
}

function sender(channel: RTCDataChannel, waiting: () => number): DataChannel {
  return {
    get bufferedAmount(): number {
      return waiting();
    },
    send: (bytes) => channel.send(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)),
  };
}
