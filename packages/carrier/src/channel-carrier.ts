import { messageOf } from "@weir/session";
import { BaseCarrier, MAX_BACKLOG, MAX_DATAGRAM, PEER_CLOSED } from "./base-carrier.ts";
import { tagged } from "./framing.ts";

/** Both ends make both channels from these settings, which saves the round trip of announcing them. */
export const CHANNELS = {
  control: { negotiated: true, id: 0 },
  datagrams: { negotiated: true, id: 1, ordered: false, maxRetransmits: 0 },
} as const;

export interface DataChannel {
  readonly bufferedAmount: number;
  send(message: Uint8Array): void;
}

/** The first byte of each message on the control channel. */
const MESSAGE = 0;
const END = 1;

/** A carrier on two open WebRTC data channels. Their owner passes on what arrives. */
export class ChannelCarrier extends BaseCarrier {
  readonly name = "webrtc";
  readonly maxDatagramSize: number = MAX_DATAGRAM;
  readonly #control: DataChannel;
  readonly #datagrams: DataChannel;
  readonly #release: () => void;

  constructor(control: DataChannel, datagrams: DataChannel, release: () => void) {
    super();
    this.#control = control;
    this.#datagrams = datagrams;
    this.#release = release;
  }

  get backlog(): number {
    return this.#datagrams.bufferedAmount;
  }

  onControlChannel(bytes: Uint8Array): void {
    if (bytes[0] === MESSAGE) this.receiveControl(bytes.subarray(1));
    else this.end(PEER_CLOSED);
  }

  protected get unsentControl(): number {
    return this.#control.bufferedAmount;
  }

  protected writeDatagram(packet: Uint8Array): void {
    if (this.backlog <= MAX_BACKLOG) this.#send(this.#datagrams, packet);
  }

  protected writeControl(message: Uint8Array): void {
    this.#send(this.#control, tagged(MESSAGE, message));
  }

  protected finishControl(): void {
    this.#send(this.#control, tagged(END));
  }

  protected release(): void {
    this.#release();
  }

  #send(channel: DataChannel, bytes: Uint8Array): void {
    try {
      channel.send(bytes);
    } catch (error) {
      queueMicrotask(() => this.end(messageOf(error)));
    }
  }
}
