import type { SentPacket } from "../ccid/sent-log.ts";
import { RTT_TOO_LARGE } from "../tfrc/receiver-rtt.ts";
import type { Micros } from "../units.ts";
import { fixedHeaderSize, MAX_HEADER_SIZE, paddedToWords, writeFixedHeader } from "../wire/codec.ts";
import { MAX_OPTION_DATA, OptionType, OptionWriter, widthOf } from "../wire/options.ts";
import { createPacket, hasAck, isData, NO_BYTES, PacketType } from "../wire/packet.ts";
import { type Endpoint, MAX_DATA_OVERHEAD } from "./endpoint.ts";

/** RFC 4340 §7.5.4: at most eight a second. */
const SYNC_INTERVAL: Micros = 125e3;
/** Feedback waits for a data packet only if one left this recently. */
const ACTIVE_SENDER: Micros = 50e3;
const MAX_LOG_AGE: Micros = 2e6;
/** Keeps a Change from being repeated before a nearby peer has had time to run. */
const MIN_NEGOTIATION_RTT: Micros = 10e3;
const AT_ONCE = Number.NEGATIVE_INFINITY;

// A packet is built in one go, with no handler called between, so all connections can share these.
const writer = new OptionWriter();
const header = createPacket({ type: PacketType.Data });

/** Decides which packet is due, and builds it. */
export class Output {
  /** A pure Ack must leave at the next poll. */
  ackOwed = false;
  /** The Sequence Number of a Sync that awaits its SyncAck. */
  syncToAnswer: number | undefined;
  /** A Reset that stands outside our sequence numbers. */
  statelessReset: Uint8Array | undefined;
  /** The index of our latest Response. */
  lastResponse = -1;
  readonly #endpoint: Endpoint;
  #syncAck: number | undefined;
  #lastSyncAt: Micros = AT_ONCE;
  /** The newest of the peer's packets that we have acknowledged. */
  #acknowledged = -1;
  #nonDataRun = 0;
  /** Feedback did not fit on the last data packet that it tried. */
  #missedRide = false;

  constructor(endpoint: Endpoint) {
    this.#endpoint = endpoint;
  }

  get wakeAt(): Micros {
    const { lifecycle, outbound } = this.#endpoint;
    if (this.statelessReset) return AT_ONCE;
    if (lifecycle.ended) return lifecycle.wakeAt;
    if (this.#syncAck !== undefined || this.syncToAnswer !== undefined) return AT_ONCE;
    return lifecycle.transfers
      ? Math.min(lifecycle.wakeAt, this.#ackAt, outbound.sender.timerAt)
      : lifecycle.wakeAt;
  }

  get #ackAt(): Micros {
    const { inbound, outbound, agreement } = this.#endpoint;
    if (this.ackOwed || outbound.quickStart.pending) return AT_ONCE;
    const { dueAt } = inbound.receiver;
    const mayWait = !this.#missedRide && dueAt - outbound.lastDataAt <= ACTIVE_SENDER;
    return Math.min(mayWait ? dueAt + inbound.receiver.patience : dueAt, agreement.features.dueAt);
  }

  requestSync(ack: number, now: Micros): void {
    if (now - this.#lastSyncAt < SYNC_INTERVAL) return;
    this.#lastSyncAt = now;
    this.#syncAck = ack;
  }

  poll(now: Micros): Uint8Array | undefined {
    const { lifecycle, windows } = this.#endpoint;
    const stateless = this.statelessReset;
    if (stateless) {
      this.statelessReset = undefined;
      return stateless;
    }
    const type = lifecycle.poll(now);
    if (type === PacketType.Ack) return this.#ack(now);
    if (type !== undefined) return this.#control(type, windows.gsr, now);
    if (lifecycle.ended) return undefined;
    const { syncToAnswer } = this;
    const syncAck = this.#syncAck;
    if (syncToAnswer !== undefined) {
      this.syncToAnswer = undefined;
      return this.#control(PacketType.SyncAck, syncToAnswer, now);
    }
    if (syncAck !== undefined) {
      this.#syncAck = undefined;
      return this.#control(PacketType.Sync, syncAck, now);
    }
    if (!lifecycle.transfers) return undefined;
    this.runSenderTimer(now);
    return now >= this.#ackAt ? this.#ack(now) : undefined;
  }

  runSenderTimer(now: Micros): void {
    const { sender } = this.#endpoint.outbound;
    while (now >= sender.timerAt) sender.onTimer(now);
  }

  data(head: Uint8Array, body: Uint8Array, now: Micros): Uint8Array {
    const { lifecycle, windows, agreement, timing, inbound, outbound } = this.#endpoint;
    const size = head.length + body.length;
    const partOpen = lifecycle.state === "partopen";
    const feedbackDue = inbound.receiver.wantsRide(now);
    const negotiationDue = now >= agreement.features.dueAt;
    // Acknowledging each new packet of the peer's covers acks of acks (RFC 4340 §11.1).
    const acknowledges = partOpen || feedbackDue || negotiationDue || windows.received > this.#acknowledged;
    const type = acknowledges ? PacketType.DataAck : PacketType.Data;
    const packet = this.#begin(type, size, now);
    outbound.onSend(packet, size, now);
    this.#writeRttEstimate();
    outbound.quickStart.write(writer, packet.index);
    if (acknowledges) {
      inbound.quickStart.write(writer);
      const timed = (feedbackDue || partOpen) && timing.writeElapsed(writer, now);
      if (feedbackDue) this.#missedRide = !(timed && this.#writeFeedback(packet, now));
      if (negotiationDue) this.#writeFeatures(packet, now);
      if (timed) timing.writeEcho(writer, now);
    }
    timing.writeTimestamp(writer, outbound.roundTrip, now);
    header.ccval = packet.windowCounter & 15;
    return this.#finish(type, windows.gsr, head, body);
  }

  #ack(now: Micros): Uint8Array {
    const { lifecycle, windows, agreement, timing, inbound, outbound, options } = this.#endpoint;
    this.ackOwed = false;
    const note = lifecycle.state === "open" ? options.handler.writeNote?.(now) : undefined;
    if (note && note.length > MAX_OPTION_DATA) {
      throw new RangeError(`A DCCP note holds at most ${MAX_OPTION_DATA} bytes, not ${note.length}`);
    }
    const packet = this.#begin(PacketType.Ack, 0, now);
    outbound.quickStart.write(writer, packet.index);
    inbound.quickStart.write(writer);
    timing.writeElapsed(writer, now);
    // Negotiation goes first: it runs out, whereas feedback could crowd it out of every Ack.
    if (now >= agreement.features.dueAt || lifecycle.state === "partopen") this.#writeFeatures(packet, now);
    this.#writeFeedback(packet, now);
    timing.writeEcho(writer, now);
    if (note) writer.bytes(OptionType.Note, note);
    return this.#finish(PacketType.Ack, windows.gsr, NO_BYTES, NO_BYTES);
  }

  #control(type: PacketType, ack: number, now: Micros): Uint8Array {
    const { lifecycle, windows, timing, inbound, outbound, options } = this.#endpoint;
    const packet = this.#begin(type, 0, now);
    if (type === PacketType.Request && options.quickStart?.repeat) outbound.quickStart.repeat();
    if (type <= PacketType.Response) {
      this.#writeFeatures(packet, now);
      outbound.quickStart.write(writer, packet.index);
      timing.writeTimestamp(writer, 0, now);
    }
    if (type === PacketType.Response) {
      this.lastResponse = packet.index;
      this.ackOwed = false;
      inbound.quickStart.write(writer);
      timing.writeElapsed(writer, now);
      timing.writeEcho(writer, now);
      inbound.writeDrops(writer, windows.received);
    }
    if (type >= PacketType.Sync) this.#writeRttEstimate();
    if (type === PacketType.Reset) {
      header.resetCode = lifecycle.pendingReset?.code ?? 0;
      header.resetData = lifecycle.pendingReset?.data ?? 0;
      lifecycle.pendingReset = undefined;
    }
    return this.#finish(type, ack, NO_BYTES, NO_BYTES);
  }

  /** Numbers the packet, and writes the options that every type carries. */
  #begin(type: PacketType, payloadSize: number, now: Micros): SentPacket {
    const { lifecycle, windows, agreement, path, outbound, cookies } = this.#endpoint;
    const headerLimit = Math.min(path.maxPayload + MAX_DATA_OVERHEAD - payloadSize, MAX_HEADER_SIZE);
    writer.begin(headerLimit - fixedHeaderSize(type, true));
    header.sequence = windows.next();
    header.ccval = 0;
    if (agreement.sendsNdpCount && this.#nonDataRun > 0) {
      writer.uint(OptionType.NdpCount, widthOf(this.#nonDataRun), this.#nonDataRun);
    }
    this.#nonDataRun = type <= PacketType.Response || isData(type) ? 0 : this.#nonDataRun + 1;
    if (type === PacketType.Response || lifecycle.state === "partopen") {
      for (const cookie of cookies) writer.bytes(OptionType.InitCookie, cookie);
    }
    return path.sent.add(now, isData(type) ? Math.min(4 * outbound.roundTrip, MAX_LOG_AGE) : 0);
  }

  #finish(type: PacketType, ack: number, head: Uint8Array, body: Uint8Array): Uint8Array {
    const { options, windows } = this.#endpoint;
    if (hasAck(type) && type < PacketType.Sync) this.#acknowledged = windows.received;
    header.type = type;
    header.sourcePort = options.localPort;
    header.destinationPort = options.remotePort;
    header.serviceCode = options.serviceCode;
    header.ack = ack;
    const dataOffset = paddedToWords(fixedHeaderSize(type, true) + writer.length);
    const size = dataOffset + head.length + body.length;
    const bytes = options.allocate ? options.allocate(size) : new Uint8Array(size);
    writer.copyTo(bytes, writeFixedHeader(bytes, header, dataOffset), dataOffset);
    if (head.length > 0) bytes.set(head, dataOffset);
    if (body.length > 0) bytes.set(body, dataOffset + head.length);
    return bytes;
  }

  #writeFeedback(packet: SentPacket, now: Micros): boolean {
    const { inbound, windows } = this.#endpoint;
    if (!inbound.writeFeedback(writer, windows.received, now)) return false;
    packet.reported = windows.received;
    return true;
  }

  #writeFeatures(packet: SentPacket, now: Micros): void {
    const { agreement, outbound } = this.#endpoint;
    agreement.features.write(writer, packet.index, Math.max(outbound.roundTrip, MIN_NEGOTIATION_RTT), now);
  }

  /** RFC 6323 §3.3. */
  #writeRttEstimate(): void {
    const { agreement, outbound } = this.#endpoint;
    if (!agreement.sendsRttEstimate || outbound.ccid === 2) return;
    const estimate = Math.min(Math.ceil(outbound.sender.rtt ?? 0), RTT_TOO_LARGE);
    writer.uint(OptionType.RttEstimate, widthOf(estimate), estimate);
  }
}
