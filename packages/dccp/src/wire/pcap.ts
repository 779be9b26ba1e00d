import type { Micros } from "../units.ts";
import { writeUint } from "./integers.ts";

const LINKTYPE_RAW = 101;
const PROTOCOL_DCCP = 33;
const RECORD_HEADER_SIZE = 16;
const IP_HEADER_SIZE = 20;
const MAX_IP_SIZE = 65535;
// The carrier has no addresses to give, so these come from TEST-NET-1 (RFC 5737).
const LOCAL_ADDRESS = [192, 0, 2, 1];
const REMOTE_ADDRESS = [192, 0, 2, 2];

/** The start of a pcap file of raw IP packets with times in microseconds. */
export function pcapHeader(): Uint8Array {
  const header = new Uint8Array(24);
  writeUint(header, 0, 4, 0xa1b2c3d4);
  writeUint(header, 4, 2, 2);
  writeUint(header, 6, 2, 4);
  writeUint(header, 16, 4, MAX_IP_SIZE);
  writeUint(header, 20, 4, LINKTYPE_RAW);
  return header;
}

/** One DCCP packet as IPv4 would carry it, with both checksums. `wallTime` counts from 1970. */
export function pcapRecord(packet: Uint8Array, direction: "in" | "out", wallTime: Micros): Uint8Array {
  const ipSize = Math.min(IP_HEADER_SIZE + packet.length, MAX_IP_SIZE);
  const record = new Uint8Array(RECORD_HEADER_SIZE + ipSize);
  writeUint(record, 0, 4, Math.floor(wallTime / 1e6));
  writeUint(record, 4, 4, Math.floor(wallTime % 1e6));
  writeUint(record, 8, 4, ipSize);
  writeUint(record, 12, 4, ipSize);

  const ip = record.subarray(RECORD_HEADER_SIZE, RECORD_HEADER_SIZE + IP_HEADER_SIZE);
  const [version4With5Words, dontFragment, timeToLive] = [0x45, 0x40, 64];
  ip.set([version4With5Words, 0, ipSize >> 8, ipSize, 0, 0, dontFragment, 0, timeToLive, PROTOCOL_DCCP]);
  ip.set(direction === "out" ? LOCAL_ADDRESS : REMOTE_ADDRESS, 12);
  ip.set(direction === "out" ? REMOTE_ADDRESS : LOCAL_ADDRESS, 16);
  writeUint(ip, 10, 2, complement(sumWords(ip)));

  const dccp = record.subarray(RECORD_HEADER_SIZE + IP_HEADER_SIZE);
  dccp.set(packet.subarray(0, dccp.length));
  writeUint(dccp, 6, 2, 0);
  const pseudoHeader = sumWords(ip.subarray(12)) + PROTOCOL_DCCP + dccp.length;
  writeUint(dccp, 6, 2, complement(pseudoHeader + sumWords(covered(dccp))));
  return record;
}

/** RFC 4340 §9.2. */
function covered(dccp: Uint8Array): Uint8Array {
  const coverage = (dccp[5] ?? 0) & 15;
  return coverage === 0 ? dccp : dccp.subarray(0, ((dccp[4] ?? 0) + coverage - 1) * 4);
}

function sumWords(bytes: Uint8Array): number {
  let sum = 0;
  for (let i = 0; i < bytes.length; i += 2) sum += (bytes[i] as number) * 256 + (bytes[i + 1] ?? 0);
  return sum;
}

function complement(sum: number): number {
  let folded = sum;
  while (folded > 0xffff) folded = (folded & 0xffff) + Math.floor(folded / 0x10000);
  return 0xffff - folded;
}
