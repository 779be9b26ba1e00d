import { isIPv6 } from "node:net";
import { CHANNELS, ChannelCarrier, type DataChannel, PEER_CLOSED } from "@weir/carrier";
import { MAX_CONTROL_MESSAGE, WeirError } from "@weir/session";
import { type RTCDataChannel, RTCPeerConnection } from "werift";
import { repairSctp, usePorts } from "./werift-repairs.ts";

/** Milliseconds from the offer to open channels. */
const CONNECT_TIMEOUT = 10_000;

export interface PeerOptions {
  /** Without it, every address of the announced one's family. */
  readonly bind: string | undefined;
  readonly announced: string;
  readonly ports: readonly [number, number] | undefined;
  onOpen(carrier: ChannelCarrier): void;
  onError(carrier: ChannelCarrier, error: unknown): void;
  onClosed(): void;
}

/** One client's peer connection, from its offer to its end. */
export class WebRtcPeer {
  readonly #options: PeerOptions;
  readonly #connection: RTCPeerConnection;
  readonly #timeout = setTimeout(() => this.close(), CONNECT_TIMEOUT);
  #carrier: ChannelCarrier | undefined;
  #answering: Promise<unknown> | undefined;
  #closing: Promise<void> | undefined;

  constructor(options: PeerOptions) {
    this.#options = options;
    const { bind, announced, ports } = options;
    this.#connection = new RTCPeerConnection({
      // Without ICE-lite werift asks Google's STUN server, even with no servers set.
      iceLite: true,
      iceServers: [],
      // werift opens a socket for each address that it offers. One is enough.
      iceUseIpv4: false,
      iceUseIpv6: false,
      iceAdditionalHostAddresses: [announced],
      iceInterfaceAddresses: bind === undefined ? undefined : { [isIPv6(bind) ? "udp6" : "udp4"]: bind },
      maxMessageSize: MAX_CONTROL_MESSAGE + 1024,
    });
    if (ports) usePorts(this.#connection, ports);
    this.#connection.connectionStateChange.subscribe((state) => {
      if (state === "failed" || state === "closed") this.close();
    });
  }

  get isOpen(): boolean {
    return this.#carrier !== undefined;
  }

  answer(offer: string): Promise<string> {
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
    // The client's address is learnt from its checks. Its candidates could only make us look up names or call strangers.
    const sdp = offer.replace(/^a=(candidate|end-of-candidates).*\r?\n?/gm, "");
    await connection.setRemoteDescription({ type: "offer", sdp });
    const control = connection.createDataChannel("", CHANNELS.control);
    const datagrams = connection.createDataChannel("", CHANNELS.datagrams);
    const waiting = repairSctp(connection, () => this.close());
    datagrams.stateChanged.subscribe((state) => {
      if (state === "open") this.#open(control, datagrams, waiting);
      else if (state === "closed") this.close();
    });
    await connection.setLocalDescription(await connection.createAnswer());
    const answer = connection.localDescription?.sdp;
    if (!answer?.includes("a=candidate")) throw new WeirError("limit", "the server has no free WebRTC port");
    return answer;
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
