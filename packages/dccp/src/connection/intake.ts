import type { Micros } from "../units.ts";
import { hasAck, type Packet, PacketType, ResetCode } from "../wire/packet.ts";
import { ReceivedOptions, type Violation } from "../wire/received-options.ts";
import type { Endpoint } from "./endpoint.ts";
import { describeReset } from "./lifecycle.ts";
import type { Output } from "./output.ts";
import { resetFor } from "./reset.ts";

/** One full option's worth, which leaves an Ack room for its feedback in the smallest packet allowed. */
const MAX_COOKIE_BYTES = 255;

/** Takes a packet through the steps of RFC 4340 §8.5. */
export class Intake {
  readonly #endpoint: Endpoint;
  readonly #output: Output;
  #heardAt: Micros = Number.NEGATIVE_INFINITY;
  #opened = false;

  constructor(endpoint: Endpoint, output: Output) {
    this.#endpoint = endpoint;
    this.#output = output;
  }

  receive(packet: Packet, now: Micros): void {
    const { lifecycle, windows, inbound, outbound, timing, options: settings } = this.#endpoint;
    if (!this.#admit(packet, now)) return;
    const { type } = packet;
    const index = windows.indexOf(packet.sequence);
    if (!inbound.arrivals.add(index)) return;
    // A Sync may name a packet that the peer never processed (§5.7).
    const ack = hasAck(type) && type !== PacketType.Sync ? windows.ackIndexOf(packet.ack) : -1;
    const ahead = index - windows.received;
    windows.advance(packet.sequence, index, ack);
    this.#heardAt = now;

    const options = new ReceivedOptions(packet, outbound.ccid !== 2, inbound.ccid !== 2);
    if (type !== PacketType.Reset) {
      const violation =
        options.violation ?? this.#checkCookies(type, options) ?? this.#negotiate(index, ack, options);
      if (violation) {
        lifecycle.reset(violation, `reset: ${describeReset(violation.code)}`, now);
        return;
      }
    }
    timing.onPacket(ahead, options.timestamp, now);
    this.#onAcknowledgement(type, index, ack, options, now);
    if (options.quickStart && inbound.quickStart.receive(options.quickStart, now))
      this.#output.ackOwed = true;
    const deliver = inbound.onPacket(packet, index, options, now);
    lifecycle.onPacket(packet, index, outbound.roundTrip, now);
    if (lifecycle.ended) return;
    if (type === PacketType.Sync) this.#output.syncToAnswer = packet.sequence;

    if (!this.#opened && this.#endpoint.maySendData) {
      this.#opened = true;
      settings.handler.onOpen?.(now);
    }
    if (options.note && !lifecycle.ended) settings.handler.onNote?.(options.note, now);
    if (deliver && !lifecycle.ended) settings.handler.onData(packet.payload, now);
  }

  /** Steps 2 to 7. */
  #admit(packet: Packet, now: Micros): boolean {
    const { lifecycle, windows, outbound } = this.#endpoint;
    const { type } = packet;
    if (lifecycle.ended) {
      this.#output.statelessReset = resetFor(packet, ResetCode.NoConnection);
      return false;
    }
    if (!packet.extended) return false;
    if (lifecycle.state === "request") return this.#admitAnswer(packet);
    const index = windows.indexOf(packet.sequence);
    // An earlier Request was overtaken. A Sync would make a client still in REQUEST reset the connection.
    if (type <= PacketType.Response && index < 0 && lifecycle.state !== "open") return false;
    const active = type >= PacketType.Sync && now - this.#heardAt <= 3 * outbound.roundTrip;
    const valid = windows.isValid(packet, active);
    if (valid && !lifecycle.isUnexpected(type, index)) return true;
    if (type < PacketType.Sync)
      this.#output.requestSync(type === PacketType.Reset ? windows.gsr : packet.sequence, now);
    return false;
  }

  /** Step 4. */
  #admitAnswer(packet: Packet): boolean {
    const { lifecycle, windows, outbound } = this.#endpoint;
    const isReset = packet.type === PacketType.Reset;
    if (!(isReset || packet.type === PacketType.Response) || !windows.isAckValid(packet.ack)) {
      this.#output.statelessReset ??= resetFor(packet, ResetCode.PacketError);
      return false;
    }
    // RFC 5634 §2.8, but for the refusals that an option cannot have caused.
    const unrelated = packet.resetCode === ResetCode.BadServiceCode || packet.resetCode === ResetCode.TooBusy;
    if (isReset && !unrelated && outbound.quickStart.onRequestReset()) {
      lifecycle.repeat();
      return false;
    }
    windows.start(packet.sequence);
    return true;
  }

  /** §8.1.4. */
  #checkCookies(type: PacketType, { cookies = NO_COOKIES }: ReceivedOptions): Violation | undefined {
    const endpoint = this.#endpoint;
    const { state } = endpoint.lifecycle;
    if (type === PacketType.Response && (state === "request" || state === "partopen")) {
      if (cookies.reduce((sum, cookie) => sum + 2 + cookie.length, 0) > MAX_COOKIE_BYTES) return BAD_COOKIE;
      endpoint.cookies = cookies.map((cookie) => Uint8Array.from(cookie));
    } else if (state === "respond" && type !== PacketType.Request && type !== PacketType.Close) {
      if (endpoint.cookies.join(";") !== cookies.join(";")) return BAD_COOKIE;
    }
    return undefined;
  }

  #negotiate(index: number, ack: number, { features }: ReceivedOptions): Violation | undefined {
    if (!features) return undefined;
    const violation = this.#endpoint.agreement.receive(features, index, ack);
    this.#endpoint.inbound.onAgreement();
    return violation;
  }

  #onAcknowledgement(
    type: PacketType,
    index: number,
    ack: number,
    options: ReceivedOptions,
    now: Micros,
  ): void {
    const { lifecycle, windows, agreement, path, rttSampler, inbound, outbound } = this.#endpoint;
    if (ack >= 0) rttSampler.onAck(ack, options, now);
    outbound.onPacket(index, ack, options, now);
    if (ack < 0) return;
    // A SyncAck that overtook the Quick-Start Response would read as a refusal.
    if (rttSampler.bound.wantsProbe && outbound.quickStart.phase !== "requested") {
      rttSampler.bound.wantsProbe = false;
      this.#output.requestSync(windows.gsr, now);
    }
    inbound.onReportSeen(path.sent.reportSeenWith(ack));
    agreement.onFlight(windows.sent - ack);
    // The client is still in PARTOPEN, so the Ack that should have ended that was lost.
    const repeatsHandshake = type === PacketType.Ack && ack <= this.#output.lastResponse;
    if (repeatsHandshake && lifecycle.state === "open") this.#output.ackOwed = true;
  }
}

const NO_COOKIES: Uint8Array[] = [];
const BAD_COOKIE: Violation = { code: ResetCode.BadInitCookie, data: 0 };
