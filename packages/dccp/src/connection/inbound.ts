import { Arrivals } from "../ccid/arrivals.ts";
import { TcpLikeReceiver } from "../ccid/tcp-like-receiver.ts";
import { TfrcReceiver } from "../ccid/tfrc-receiver.ts";
import type { Ccid, CcidReceiver, LastArrival, Path } from "../ccid/types.ts";
import { QuickStartResponder } from "../quick-start/responder.ts";
import type { Micros } from "../units.ts";
import { OptionType, type OptionWriter } from "../wire/options.ts";
import { isData, type Packet, PacketType } from "../wire/packet.ts";
import type { ReceivedOptions } from "../wire/received-options.ts";
import { DropCode } from "../wire/runs.ts";
import type { Agreement } from "./agreement.ts";
import { DropsToReport } from "./data-dropped.ts";
import type { ConnectionOptions, DropReason, ReceiveStats } from "./types.ts";

/** The half-connection on which we receive data. */
export class Inbound {
  readonly arrivals = new Arrivals();
  readonly quickStart: QuickStartResponder;
  ccid: Ccid = 2;
  receiver: CcidReceiver;
  /** Slow Receiver goes on our feedback while this is set. */
  slow = false;
  readonly #path: Path;
  readonly #agreement: Agreement;
  readonly #drops = new DropsToReport();
  readonly #last: LastArrival = { index: -1, time: 0 };
  #pastHandshake = false;
  #listening = true;
  /** The packet whose payload the application has, or last had. */
  #delivering = -1;
  #packets = 0;
  #bytes = 0;

  constructor(options: ConnectionOptions, path: Path, agreement: Agreement) {
    this.#path = path;
    this.#agreement = agreement;
    this.quickStart = new QuickStartResponder(options.quickStart?.ingress, options.random);
    this.receiver = new TcpLikeReceiver(this.arrivals, agreement, this.#last);
  }

  /** Follows the negotiation of the peer's CCID. */
  onAgreement(): void {
    const agreement = this.#agreement;
    if (this.ccid === agreement.receiveCcid) return;
    this.ccid = agreement.receiveCcid;
    this.receiver =
      this.ccid === 2
        ? new TcpLikeReceiver(this.arrivals, agreement, this.#last)
        : new TfrcReceiver(this.#path, agreement, this.#last, this.ccid === 4);
  }

  /** True if the payload is for the application. */
  onPacket(packet: Packet, index: number, options: ReceivedOptions, now: Micros): boolean {
    if (packet.type > PacketType.Response) this.#pastHandshake = true;
    // We take no data on the handshake.
    else if (packet.payload.length > 0) this.#drops.add(index, DropCode.ProtocolConstraints);
    const size = isData(packet.type) ? packet.payload.length : undefined;
    // Losses within the handshake are not the CCID's, but an overtaken packet of it fills its hole.
    if (this.#pastHandshake) this.receiver.onPacket({ index, size, ccval: packet.ccval, options }, now);
    if (index > this.#last.index) {
      this.#last.index = index;
      this.#last.time = now;
    }
    if (size === undefined) return false;
    if (!this.#agreement.mayReceive || !this.#listening) {
      this.#drops.add(index, this.#listening ? DropCode.ProtocolConstraints : DropCode.NotListening);
      return false;
    }
    if (this.#packets++ === 0) this.#agreement.pinReceiveCcid();
    this.#bytes += size;
    this.#delivering = index;
    return true;
  }

  dropLast(reason: DropReason): void {
    if (this.#delivering < 0) return;
    if (reason === "not-listening") this.#listening = false;
    const codes = {
      "not-listening": DropCode.NotListening,
      "buffer-full": DropCode.ReceiveBuffer,
      corrupt: DropCode.Corrupt,
    };
    this.#drops.add(this.#delivering, codes[reason]);
  }

  /** An ack of acks (RFC 4340 §11.1): the peer has seen feedback that went up to `index`. */
  onReportSeen(index: number): void {
    this.#drops.onReportSeen(this.arrivals.onReportSeen(index));
  }

  /** True if all of it fitted. */
  writeFeedback(writer: OptionWriter, ack: number, now: Micros): boolean {
    if (!this.receiver.writeFeedback(writer, ack, now)) return false;
    if (this.slow) writer.flag(OptionType.SlowReceiver);
    const extraVector = this.ccid !== 2 && this.#agreement.sendsAckVector;
    if (extraVector && !writer.bytes(OptionType.AckVector0, this.arrivals.ackVector())) return false;
    return this.writeDrops(writer, ack);
  }

  writeDrops(writer: OptionWriter, ack: number): boolean {
    return this.#drops.write(writer, ack);
  }

  get stats(): ReceiveStats {
    const { lossEventRate, receiveRate, rtt, lost } = this.receiver;
    return {
      ccid: this.ccid,
      lossEventRate,
      receiveRate,
      rtt,
      packets: this.#packets,
      bytes: this.#bytes,
      lost,
    };
  }
}
