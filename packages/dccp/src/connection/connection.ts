import type { BytesPerSecond, Micros } from "../units.ts";
import { NO_BYTES, type Packet, PacketType, ResetCode } from "../wire/packet.ts";
import { checkOptions, checkPacketSize, checkWeight } from "./check-options.ts";
import { Endpoint, MAX_DATA_OVERHEAD } from "./endpoint.ts";
import { Intake } from "./intake.ts";
import { describeReset } from "./lifecycle.ts";
import { Output } from "./output.ts";
import type { ConnectionOptions, ConnectionState, ConnectionStats, DropReason } from "./types.ts";

/**
 * One end of a DCCP connection. It does no I/O: hand it packets and the time, then `poll` it until it
 * has nothing more to send, and again at `wakeAt`. The caller tells connections apart by their ports.
 */
export class Connection {
  readonly #endpoint: Endpoint;
  readonly #output: Output;
  readonly #intake: Intake;
  readonly #startedAt: Micros;

  private constructor(options: ConnectionOptions, isServer: boolean, now: Micros) {
    checkOptions(options);
    this.#startedAt = now;
    this.#endpoint = new Endpoint(options, isServer, now);
    this.#output = new Output(this.#endpoint);
    this.#intake = new Intake(this.#endpoint, this.#output);
  }

  static connect(options: ConnectionOptions, now: Micros): Connection {
    const connection = new Connection(options, false, now);
    connection.#askForQuickStart(now);
    return connection;
  }

  /** A Request that cannot be accepted leaves a closed connection: poll it for its Reset and `onClose`. */
  static accept(request: Packet, options: ConnectionOptions, now: Micros): Connection {
    if (request.type !== PacketType.Request) {
      throw new TypeError(`A DCCP connection starts with a Request, not a packet of type ${request.type}`);
    }
    const connection = new Connection(options, true, now);
    const { windows, lifecycle, agreement } = connection.#endpoint;
    windows.start(request.sequence);
    if (request.serviceCode === options.serviceCode) {
      connection.#intake.receive(request, now);
    } else {
      const code = ResetCode.BadServiceCode;
      windows.advance(request.sequence, 0, -1);
      lifecycle.reset({ code, data: 0 }, `reset: ${describeReset(code)}`, now);
    }
    if (lifecycle.ended) return connection;
    agreement.askForTheRest();
    connection.#askForQuickStart(now);
    return connection;
  }

  get state(): ConnectionState {
    return this.#endpoint.lifecycle.state;
  }

  /** The carrier's datagram limit. */
  get maxPacketSize(): number {
    return this.maxPayload + MAX_DATA_OVERHEAD;
  }

  set maxPacketSize(size: number) {
    checkPacketSize(size);
    this.#endpoint.path.maxPayload = size - MAX_DATA_OVERHEAD;
  }

  get maxPayload(): number {
    return this.#endpoint.path.maxPayload;
  }

  /** When `poll` next has work: in the past if it has some now, Infinity if it has none. */
  get wakeAt(): Micros {
    return Math.max(this.#output.wakeAt, this.#startedAt);
  }

  /** Of payload. For CCID 2 it is a window of full packets each round trip. */
  get allowedRate(): BytesPerSecond {
    return this.#endpoint.outbound.sender.allowedRate;
  }

  /** `allowedRate` in packets a second, which is what congestion control really limits. */
  get allowedPacketRate(): number {
    const { ccid, sender } = this.#endpoint.outbound;
    return sender.allowedRate / (ccid === 2 ? this.maxPayload : sender.segmentSize);
  }

  /**
   * How many TCP flows CCID 3 counts as, from its next feedback on: 1, as the RFCs have it, to 6. More than 1
   * takes from others unless the caller knows that the path's loss is not congestion.
   */
  get weight(): number {
    return this.#endpoint.path.weight;
  }

  set weight(weight: number) {
    checkWeight(weight);
    if (this.#endpoint.outbound.ccid === 3) this.#endpoint.path.weight = weight;
  }

  /** Smoothed. An end that only receives follows the sender's estimate. */
  get rtt(): Micros | undefined {
    const { outbound, inbound, path } = this.#endpoint;
    const measured = outbound.sender.rtt;
    return path.sent.last.dataPackets > 0 ? measured : (inbound.receiver.rtt ?? measured);
  }

  get stats(): ConnectionStats {
    return { send: this.#endpoint.outbound.stats, receive: this.#endpoint.inbound.stats };
  }

  receive(packet: Packet, now: Micros): void {
    this.#intake.receive(packet, now);
    this.#reportClose(now);
  }

  /** Runs the timers that are due and gives the next non-data packet. Call it until it gives none. */
  poll(now: Micros): Uint8Array | undefined {
    if (now < this.#output.wakeAt) return undefined;
    const packet = this.#output.poll(now);
    this.#reportClose(now);
    return packet;
  }

  /** When the next data packet may leave: `now` if at once, Infinity if not open or the window is full. */
  sendAt(now: Micros): Micros {
    if (!this.#endpoint.maySendData) return Number.POSITIVE_INFINITY;
    this.#output.runSenderTimer(now);
    return Math.max(this.#endpoint.outbound.sender.readyAt, now);
  }

  /** Builds a data packet whose payload is `head` then `body`. One sent before `sendAt` delays the next. */
  send(now: Micros, head: Uint8Array, body: Uint8Array = NO_BYTES): Uint8Array {
    if (!this.#endpoint.maySendData)
      throw new Error(`This DCCP connection cannot send data (state: ${this.state})`);
    const size = head.length + body.length;
    if (size > this.maxPayload)
      throw new RangeError(`A payload of ${size} bytes is over the limit of ${this.maxPayload}`);
    return this.#output.data(head, body, now);
  }

  /** The application sent nothing although `sendAt` allowed it. */
  onDrained(_now: Micros): void {
    this.#endpoint.outbound.onDrained();
  }

  /** Makes the next poll send an Ack, with feedback and the note; or an unanswered Request once more. */
  acknowledge(_now: Micros): void {
    const { lifecycle } = this.#endpoint;
    if (lifecycle.transfers) this.#output.ackOwed = true;
    else if (lifecycle.state === "request") lifecycle.repeat();
  }

  /** Called from `onData`: tells the peer that this payload was dropped (RFC 4340 §11.7). */
  dropData(reason: DropReason): void {
    this.#endpoint.inbound.dropLast(reason);
  }

  /** While this is on, our feedback asks the peer not to speed up (RFC 4340 §11.6). */
  setSlowReceiver(slow: boolean): void {
    this.#endpoint.inbound.slow = slow;
  }

  /** Asks for `rate` of payload. False if RFC 5634 forbids a request now, or it could gain nothing. */
  requestQuickStart(rate: BytesPerSecond, now: Micros): boolean {
    return this.#endpoint.maySendData && this.#endpoint.outbound.requestQuickStart(rate, now);
  }

  /** The network path has changed (RFC 5634 §2.6). */
  onPathChange(now: Micros): void {
    const { quickStart, sender } = this.#endpoint.outbound;
    quickStart.onPathChange(now);
    sender.onPathChange(now);
  }

  close(now: Micros): void {
    this.#endpoint.lifecycle.close(this.#endpoint.outbound.roundTrip, now);
    this.#reportClose(now);
  }

  abort(now: Micros): void {
    this.#endpoint.lifecycle.reset({ code: ResetCode.Aborted, data: 0 }, "aborted", now);
    this.#reportClose(now);
  }

  #askForQuickStart(now: Micros): void {
    const rate = this.#endpoint.options.quickStart?.rate;
    if (rate) this.#endpoint.outbound.requestQuickStart(rate, now);
  }

  #reportClose(now: Micros): void {
    const { lifecycle, options } = this.#endpoint;
    const reason = lifecycle.closeReason;
    if (reason === undefined) return;
    lifecycle.closeReason = undefined;
    options.handler.onClose?.(reason, now);
  }
}
