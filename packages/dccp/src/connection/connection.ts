import type { BytesPerSecond, Micros } from "../units.ts";
import type { Packet } from "../wire/packet.ts";
import type { ConnectionOptions, ConnectionState, ConnectionStats } from "./types.ts";

export const MAX_DATA_OVERHEAD = 48;

export declare class Connection {
  static connect(options: ConnectionOptions, now: Micros): Connection;
  static accept(request: Packet, options: ConnectionOptions, now: Micros): Connection;
  maxPacketSize: number;
  get state(): ConnectionState;
  get wakeAt(): Micros;
  get maxPayload(): number;
  get allowedRate(): BytesPerSecond;
  get rtt(): Micros | undefined;
  get stats(): ConnectionStats;
  receive(packet: Packet, now: Micros): void;
  poll(now: Micros): Uint8Array | undefined;
  sendAt(now: Micros): Micros;
  send(now: Micros, head: Uint8Array, body?: Uint8Array): Uint8Array;
  onDrained(now: Micros): void;
  acknowledge(now: Micros): void;
  requestQuickStart(rate: BytesPerSecond, now: Micros): boolean;
  onPathChange(now: Micros): void;
  close(now: Micros): void;
  abort(now: Micros): void;
}
