import type { BytesPerSecond, Micros } from "../units.ts";
import { readUint } from "./integers.ts";
import { isLossIntervals } from "./loss-intervals.ts";
import { OptionType } from "./options.ts";
import { hasAck, NO_BYTES, type Option, type Packet, PacketType, ResetCode } from "./packet.ts";

/** Timestamps and elapsed times count in these (RFC 4340 §13). */
export const TICK: Micros = 10;
export const QUICK_START_SIZE = 6;

/** A reason to reset the connection, with the Reset's three data bytes. */
export interface Violation {
  code: ResetCode;
  data: number;
}

export function violation(code: ResetCode, option: Option): Violation {
  return { code, data: option.type * 65536 + readUint(option.data, 0, 2) };
}

export interface FeatureOption extends Option {
  mandatory: boolean;
}

/** The options of one packet, less those that are invalid or out of place on its type. */
export class ReceivedOptions {
  violation: Violation | undefined;
  features: FeatureOption[] | undefined;
  cookies: Uint8Array[] | undefined;
  slowReceiver = false;
  ndpCount = 0;
  ackVector: Uint8Array | undefined;
  dataDropped: Uint8Array | undefined;
  timestamp: number | undefined;
  echo: number | undefined;
  echoElapsed: Micros = 0;
  elapsed: Micros | undefined;
  quickStart: Uint8Array | undefined;
  quickStartResponse: Uint8Array | undefined;
  note: Uint8Array | undefined;
  rttEstimate: number | undefined;
  inverseLossEventRate: number | undefined;
  lossIntervals: Uint8Array | undefined;
  dropCounts = NO_BYTES;
  receiveRate: BytesPerSecond | undefined;

  /** CCID-specific options mean nothing on a half-connection that does not run TFRC. */
  constructor(packet: Packet, sendsTfrc: boolean, receivesTfrc: boolean) {
    let mandatory = false;
    for (let i = 0; i < packet.options.length; i++) {
      const option = packet.options[i] as Option;
      const { type } = option;
      if (type === OptionType.Mandatory && mandatory) {
        this.violation = violation(ResetCode.OptionError, option);
        return;
      }
      const applies =
        type < OptionType.RttEstimate || (type < OptionType.LossEventRate ? receivesTfrc : sendsTfrc);
      const understood = applies && this.#read(option, packet.type, mandatory);
      if (mandatory && !understood) this.violation ??= violation(ResetCode.MandatoryError, option);
      if (this.violation) return;
      mandatory = type === OptionType.Mandatory && packet.type !== PacketType.Data;
    }
    if (mandatory) this.violation = { code: ResetCode.OptionError, data: OptionType.Mandatory * 65536 };
  }

  #read(option: Option, packetType: PacketType, mandatory: boolean): boolean {
    const { type, data } = option;
    const { length } = data;
    switch (type) {
      case OptionType.Padding:
        return true;
      case OptionType.SlowReceiver:
        this.slowReceiver = true;
        return true;
      case OptionType.RttEstimate:
        // RFC 6323 §3.3 asks for the option's first three bytes, its length among them.
        if (length >= 1 && length <= 3) this.rttEstimate = readUint(data, 0, length);
        else
          this.violation = {
            code: ResetCode.OptionError,
            data: (type << 16) | ((length + 2) << 8) | (data[0] ?? 0),
          };
        return true;
      case OptionType.NdpCount:
        if (length < 1 || length > 6) return false;
        this.ndpCount = readUint(data, 0, length);
        return true;
      case OptionType.Timestamp:
        if (length !== 4) return false;
        this.timestamp = readUint(data, 0, 4);
        return true;
      case OptionType.TimestampEcho:
        if (length !== 4 && length !== 6 && length !== 8) return false;
        this.echo = readUint(data, 0, 4);
        this.echoElapsed = readUint(data, 4, length - 4) * TICK;
        return true;
      case OptionType.QuickStart:
        if (length !== QUICK_START_SIZE) return false;
        this.quickStart = data;
        return true;
      case OptionType.ChangeL:
      case OptionType.ConfirmL:
      case OptionType.ChangeR:
      case OptionType.ConfirmR:
        if (packetType === PacketType.Data || length === 0) return false;
        this.features ??= [];
        this.features.push({ type, data, mandatory });
        return true;
      default:
        return hasAck(packetType) && this.#readAcknowledgement(type, data);
    }
  }

  #readAcknowledgement(type: number, data: Uint8Array): boolean {
    const { length } = data;
    switch (type) {
      case OptionType.InitCookie:
        this.cookies ??= [];
        this.cookies.push(data);
        return true;
      case OptionType.AckVector0:
      case OptionType.AckVector1:
        this.ackVector = joined(this.ackVector, data);
        return true;
      case OptionType.DataDropped:
        this.dataDropped = joined(this.dataDropped, data);
        return true;
      case OptionType.ElapsedTime:
        if (length !== 2 && length !== 4) return false;
        this.elapsed = readUint(data, 0, length) * TICK;
        return true;
      case OptionType.QuickStartResponse:
        if (length !== QUICK_START_SIZE) return false;
        this.quickStartResponse = data;
        return true;
      case OptionType.Note:
        this.note = data;
        return true;
      case OptionType.LossEventRate:
        if (length !== 4 || readUint(data, 0, 4) === 0) return false;
        this.inverseLossEventRate = readUint(data, 0, 4);
        return true;
      case OptionType.LossIntervals:
        if (!isLossIntervals(data) || (this.lossIntervals && data[0] !== 0)) return false;
        this.lossIntervals = this.lossIntervals ? joined(this.lossIntervals, data.subarray(1)) : data;
        return true;
      case OptionType.DroppedPackets:
        if (length % 3 !== 0) return false;
        this.dropCounts = joined(this.dropCounts, data);
        return true;
      case OptionType.ReceiveRate:
        if (length !== 4) return false;
        this.receiveRate = readUint(data, 0, 4);
        return true;
      default:
        return false;
    }
  }
}

/** A second option of these kinds begins where the first left off. */
function joined(first: Uint8Array | undefined, second: Uint8Array): Uint8Array {
  if (!first?.length) return second;
  const both = new Uint8Array(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}
