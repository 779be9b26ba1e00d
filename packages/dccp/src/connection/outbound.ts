import type { SentPacket } from "../ccid/sent-log.ts";
import { TcpLikeSender } from "../ccid/tcp-like-sender.ts";
import { TfrcSender } from "../ccid/tfrc-sender.ts";
import { type Ccid, type CcidSender, DEFAULT_RTT, type Path } from "../ccid/types.ts";
import type { BytesPerSecond, Micros } from "../units.ts";
import type { ReceivedOptions } from "../wire/received-options.ts";
import type { Agreement } from "./agreement.ts";
import { ReportedDrops } from "./data-dropped.ts";
import { QuickStartRequester } from "./quick-start-requester.ts";
import type { ConnectionOptions, SendStats } from "./types.ts";

const NO_DROPS = { buffer: 0, marked: 0 };

/** The half-connection on which we send data. */
export class Outbound {
  readonly ccid: Ccid;
  readonly sender: CcidSender;
  readonly quickStart: QuickStartRequester;
  readonly drops = new ReportedDrops();
  lastDataAt: Micros = Number.NEGATIVE_INFINITY;
  readonly #path: Path;
  /** The application has left some of its allowance unused since the last Quick-Start request. */
  #wasLimited = false;
  #slowReports = 0;
  #bytes = 0;

  constructor(options: ConnectionOptions, path: Path, agreement: Agreement) {
    this.ccid = options.sendCcid;
    this.#path = path;
    this.sender =
      this.ccid === 2
        ? new TcpLikeSender(path, agreement)
        : new TfrcSender(path, this.ccid === 4, options.verifyReceiver ?? true);
    const { egress, maxWait = 0 } = options.quickStart ?? {};
    this.quickStart = new QuickStartRequester(this.sender, egress, maxWait, options.random);
  }

  /** The RTT that timers use. */
  get roundTrip(): Micros {
    return Math.max(this.sender.rtt ?? DEFAULT_RTT, this.#path.rttFloor);
  }

  onSend(packet: SentPacket, size: number, now: Micros): void {
    if (now - this.lastDataAt > 4 * this.roundTrip && packet.dataPackets > 0) this.#wasLimited = true;
    packet.dataPackets++;
    this.#bytes += size;
    this.lastDataAt = now;
    this.sender.onSend(packet, size, now);
  }

  onPacket(index: number, ack: number, options: ReceivedOptions, now: Micros): void {
    this.sender.onPacket(index, ack, options, now);
    const drops = options.dataDropped && ack >= 0 ? this.drops.read(options.dataDropped, ack) : undefined;
    if (options.slowReceiver) this.#slowReports++;
    if (drops || options.slowReceiver) this.sender.onReceiverStrain(drops ?? NO_DROPS, now);
    this.quickStart.onAck(ack, options.quickStartResponse, now);
  }

  onDrained(): void {
    this.#wasLimited = true;
    this.sender.onDrained();
  }

  /** RFC 5634 §2.1: at the start, or after an idle or application-limited period. */
  requestQuickStart(rate: BytesPerSecond, now: Micros): boolean {
    const idle = now - this.lastDataAt > this.roundTrip;
    if (!(idle || this.#wasLimited) || !this.quickStart.request(rate, now)) return false;
    this.#wasLimited = false;
    return true;
  }

  get stats(): SendStats {
    const { allowedRate, rtt, lossEventRate, receiveRate, suspectReports } = this.sender;
    const { phase, approvedRate } = this.quickStart;
    return {
      ccid: this.ccid,
      allowedRate,
      rtt,
      lossEventRate,
      receiveRate,
      packets: this.#path.sent.last.dataPackets,
      bytes: this.#bytes,
      quickStart: { phase, approvedRate },
      suspectReports,
      slowReports: this.#slowReports,
      dropped: this.drops.total,
    };
  }
}
