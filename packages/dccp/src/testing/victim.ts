import type { Ccid } from "../ccid/types.ts";
import { Connection } from "../connection/connection.ts";
import type { Micros, Random } from "../units.ts";
import { decodePacket, encodePacket } from "../wire/codec.ts";
import { type Packet, PacketType } from "../wire/packet.ts";
import { sequenceAdd } from "../wire/sequence.ts";
import { optionsWith, Pair } from "./pair.ts";

const CCIDS: readonly Ccid[] = [2, 3, 4];
const PAYLOAD = new Uint8Array(8);
const MAX_PACKETS_PER_POLL = 10;

/** Real packets with every option that we send, cut short of most of their payload. */
export function samplePackets(): Uint8Array[] {
  const byShape = new Map<string, Uint8Array>();
  for (const sendCcid of CCIDS) {
    const handler = { onData: (): void => {}, writeNote: (): Uint8Array => PAYLOAD };
    const pair = new Pair({
      both: { sendCcid, handler, quickStart: { rate: 70e3 }, initCookie: PAYLOAD },
    }).run(200e3);
    for (const end of [pair.client, pair.server]) {
      end.source = { period: 15e3, sizes: () => [8] };
      end.link = pair.lossy(0.05);
      end.onData = () => {
        end.connection.setSlowReceiver(pair.random() < 0.05);
        if (pair.random() < 0.02) end.connection.dropData("buffer-full");
      };
    }
    pair.run(4e6).server.connection.close(pair.now);
    for (const { packet } of [...pair.run(1e6).client.sent, ...pair.server.sent]) {
      const options = [...new Set(packet.options.map(({ type }) => type).filter((type) => type > 0))];
      byShape.set(`${packet.type} ${options}`, encodePacket(packet));
    }
  }
  return [...byShape.values()];
}

/**
 * A live connection that is handed arbitrary packets, mostly renumbered so that they pass the sequence
 * checks. It throws if the connection loops, breaks its size limit or comes to an absurd figure.
 */
export class Victim {
  readonly #random: Random;
  #connection!: Connection;
  #now: Micros = 0;
  #peerSequence = 0;
  #ownSequence = 0;

  constructor(random: Random) {
    this.#random = random;
    this.#reopen();
  }

  take(original: Packet): void {
    const random = this.#random;
    const packet = { ...original };
    // Left alone, the packets that end a connection would keep every one of them young.
    const ends = packet.type >= PacketType.CloseReq && packet.type <= PacketType.Reset;
    if (ends && random() < 0.98) packet.type = random() < 0.5 ? PacketType.Sync : PacketType.SyncAck;
    if (random() < 0.98) {
      packet.sequence = sequenceAdd(this.#peerSequence, random() < 0.8 ? 1 : this.#below(24) - 8);
      if (random() < 0.95) this.#peerSequence = packet.sequence;
    }
    if (random() < 0.98) packet.ack = sequenceAdd(this.#ownSequence, -this.#below(4));
    this.#now += 10 ** (random() < 0.01 ? 8 * random() : 4.5 * random());
    if (packet.type === PacketType.Request && random() < 0.1) {
      this.#connection = Connection.accept(packet, optionsWith({ sendCcid: this.#anyCcid() }), this.#now);
    }
    const connection = this.#connection;
    connection.receive(packet, this.#now);
    this.#drain();
    for (let i = this.#below(3); i > 0 && connection.sendAt(this.#now) <= this.#now; i--) {
      this.#onSent(connection.send(this.#now, PAYLOAD));
    }
    if (random() < 0.01) connection.requestQuickStart(1e6, this.#now);
    if (random() < 0.1) this.#checkFigures();
    if (connection.state === "closed" || connection.state === "timewait" || random() < 1e-4) this.#reopen();
  }

  #drain(): void {
    const connection = this.#connection;
    for (let count = 0; ; count++) {
      const bytes = connection.poll(this.#now);
      if (!bytes) break;
      if (count === MAX_PACKETS_PER_POLL) throw new Error("poll does not run dry");
      this.#onSent(bytes);
    }
    if (!(connection.wakeAt > this.#now)) throw new Error(`wakeAt is ${connection.wakeAt} at ${this.#now}`);
  }

  #onSent(bytes: Uint8Array): void {
    const packet = decodePacket(bytes);
    if (!packet || packet.malformedOptions.length > 0) throw new Error("It sent a malformed packet");
    if (bytes.length > this.#connection.maxPacketSize) throw new Error(`It sent ${bytes.length} bytes`);
    if (packet.type !== PacketType.Reset) this.#ownSequence = packet.sequence;
  }

  #checkFigures(): void {
    const { send, receive } = this.#connection.stats;
    const sane = (figure: unknown): boolean =>
      typeof figure !== "number" || (Number.isFinite(figure) && figure >= 0);
    const inRange = send.allowedRate > 0 && send.lossEventRate <= 1 && receive.lossEventRate <= 1;
    if (inRange && Object.values(send).every(sane) && Object.values(receive).every(sane)) return;
    throw new Error(`Absurd figures: ${JSON.stringify({ send, receive })}`);
  }

  /** Stops a real handshake at a random point, and takes one end's place. */
  #reopen(): void {
    const both = {
      maxPacketSize: 576,
      sendRttEstimate: this.#random() < 0.7,
      verifyReceiver: this.#random() < 0.7,
      rttFloor: this.#below(2) * 20e3,
      initialSequence: 2 ** 48 - 1 - this.#below(50),
      quickStart: { rate: this.#below(2) * 1e6 },
    };
    const pair = new Pair({
      seed: this.#below(1e6),
      both,
      client: { sendCcid: this.#anyCcid() },
      server: { sendCcid: this.#anyCcid() },
    });
    pair.run(50e3 + this.#below(400e3));
    const [own, peer] = this.#random() < 0.5 ? [pair.client, pair.server] : [pair.server, pair.client];
    this.#connection = own.connection;
    this.#now = pair.now;
    this.#ownSequence = own.sent.at(-1)?.packet.sequence ?? 0;
    this.#peerSequence = peer.sent.at(-1)?.packet.sequence ?? 0;
  }

  #anyCcid(): Ccid {
    return CCIDS[this.#below(CCIDS.length)] as Ccid;
  }

  #below(limit: number): number {
    return Math.floor(this.#random() * limit);
  }
}
