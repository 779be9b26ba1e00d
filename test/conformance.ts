/**
 * Checks the DCCP codec against captures of other implementations: npm run conformance -- FILE...
 * Each line of a file is a JSON object: a packet in `hex`, and another decoder's reading of it.
 */
import { readFileSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import { decodePacket, encodePacket, type Packet, PacketType } from "@weir/dccp";

const PADDING = 0;
const LOSS_EVENT_RATE = 192;
const RECEIVE_RATE = 194;
const SHOWN_PER_FILE = 20;

function rateOption(packet: Packet, type: number): number | null {
  const option = packet.options.find((candidate) => candidate.type === type && candidate.data.length === 4);
  return option ? Buffer.from(option.data).readUInt32BE() : null;
}

function fieldsOf(packet: Packet): Record<string, unknown> {
  return {
    type: packet.type,
    sequence: packet.sequence,
    ack: packet.type === PacketType.Request || packet.type === PacketType.Data ? null : packet.ack,
    ccval: packet.ccval,
    options: packet.options.map(({ type }) => type).filter((type) => type !== PADDING),
    payloadLength: packet.payload.length,
    lossEventRateField: rateOption(packet, LOSS_EVENT_RATE),
    receiveRate: rateOption(packet, RECEIVE_RATE),
  };
}

function parseRecord(line: string): Record<string, unknown> | undefined {
  try {
    return Object(JSON.parse(line));
  } catch {
    return undefined;
  }
}

function mismatchesIn(line: string): string[] {
  const expected = parseRecord(line);
  if (!expected) return ["not JSON"];
  const { hex } = expected;
  if (typeof hex !== "string" || hex.length % 2 !== 0 || /[^0-9a-f]/i.test(hex)) {
    return ['"hex" is missing, or is not whole bytes in hexadecimal'];
  }
  const bytes = Buffer.from(hex, "hex");
  const packet = decodePacket(bytes);
  if (!packet) return ["not a well-formed DCCP packet"];
  const mismatches = Object.entries(fieldsOf(packet))
    .filter(([name, value]) => !isDeepStrictEqual(value, expected[name] ?? null))
    .map(
      ([name, value]) =>
        `${name} is ${JSON.stringify(value)}, but the file says ${JSON.stringify(expected[name])}`,
    );
  const encoded = Buffer.from(encodePacket(packet));
  if (!encoded.equals(bytes)) mismatches.push(`re-encodes as ${encoded.toString("hex")}`);
  return mismatches;
}

/** The decoder drops a byte order mark. */
function readText(path: string): string {
  const bytes = readFileSync(path);
  const encoding = bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8";
  return new TextDecoder(encoding).decode(bytes);
}

function checkFile(path: string): boolean {
  let packets = 0;
  let failures = 0;
  for (const [i, line] of readText(path)
    .split(/\r\n?|\n/)
    .entries()) {
    if (line.trim() === "") continue;
    packets++;
    const mismatches = mismatchesIn(line.trim());
    if (mismatches.length > 0 && ++failures <= SHOWN_PER_FILE)
      console.error(`${path}:${i + 1}: ${mismatches.join("; ")}`);
  }
  if (packets === 0) throw new Error("it holds no packets");
  console.log(`${path}: ${packets - failures} of ${packets} packets match`);
  return failures === 0;
}

const paths = process.argv.slice(2).filter((argument) => argument !== "--");
if (paths.length === 0) {
  console.error("Usage: npm run conformance -- FILE...");
  process.exitCode = 2;
}
for (const path of paths) {
  try {
    if (!checkFile(path)) process.exitCode = 1;
  } catch (error) {
    console.error(`Cannot check ${path}: ${(error as Error).message}`);
    process.exitCode = 1;
  }
}
