import { ApplicationError } from "../errors.ts";
import { encode, fromLatin1, QuicReader, toLatin1 } from "../wire/bytes.ts";
import { H3Error } from "./codes.ts";
import { decodeHuffman } from "./huffman.ts";
import { type Field, STATIC_TABLE } from "./static-table.ts";

/** Bytes, as sent and as RFC 9114 §4.2.2 counts them. It holds a URL with the longest hello. */
export const MAX_FIELD_SECTION: number = 24 * 1024;
const FIELD_OVERHEAD = 32;

/** The first bits of each kind of field line, for the static table (RFC 9204 §4.5). */
const INDEXED = 0xc0;
const INDEXED_NAME = 0x50;
const LITERAL_NAME = 0x20;
/** No dynamic table is offered, so every section has a Required Insert Count of 0. */
const PREFIX = Uint8Array.of(0, 0);

/** Text is one byte a character. Throws an `ApplicationError`. */
export function decodeFields(bytes: Uint8Array): Field[] {
  const reader = new QuicReader(bytes);
  const required = readInteger(reader, reader.byte(), 8);
  const base = reader.byte();
  readInteger(reader, base, 7);
  if (required > 0 || base & 0x80) throw undecodable("refer to a dynamic table");
  const fields: Field[] = [];
  let size = 0;
  while (reader.remaining > 0) {
    const field = readField(reader);
    size += field[0].length + field[1].length + FIELD_OVERHEAD;
    if (size > MAX_FIELD_SECTION) {
      throw new ApplicationError(H3Error.ExcessiveLoad, `headers may have ${MAX_FIELD_SECTION} bytes`);
    }
    fields.push(field);
  }
  if (reader.overrun) throw undecodable("are cut short");
  return fields;
}

export function encodeFields(fields: readonly Field[]): Uint8Array {
  const lines = fields.flatMap(([name, value]) => {
    const whole = STATIC_TABLE.findIndex((entry) => entry[0] === name && entry[1] === value);
    if (whole >= 0) return integer(INDEXED, 6, whole);
    const index = STATIC_TABLE.findIndex((entry) => entry[0] === name);
    const head = index >= 0 ? [integer(INDEXED_NAME, 4, index)] : literal(LITERAL_NAME, 3, name);
    return [...head, ...literal(0, 7, value)];
  });
  return encode(PREFIX, ...lines);
}

function readField(reader: QuicReader): Field {
  const first = reader.byte();
  if ((first & 0xc0) === INDEXED) return entryAt(readInteger(reader, first, 6));
  let name: string;
  if ((first & 0xd0) === INDEXED_NAME) [name] = entryAt(readInteger(reader, first, 4));
  else if ((first & 0xe0) === LITERAL_NAME) name = readString(reader, first, 3);
  else throw undecodable("refer to a dynamic table");
  return [name, readString(reader, reader.byte(), 7)];
}

function entryAt(index: number): Field {
  const field = STATIC_TABLE[index];
  if (!field) throw undecodable("refer to an entry that does not exist");
  return field;
}

/** RFC 7541 §5.1. It begins in the low `bits` of `first`. */
function readInteger(reader: QuicReader, first: number, bits: number): number {
  const most = (1 << bits) - 1;
  let value = first & most;
  if (value < most) return value;
  for (let shift = 0; shift < 63; shift += 7) {
    const byte = reader.byte();
    value += (byte & 0x7f) * 2 ** shift;
    if (byte < 0x80) return value;
  }
  throw undecodable("have a number that is too large");
}

/** RFC 9204 §4.1.2. The bit above the length says that it is in Huffman's code. */
function readString(reader: QuicReader, first: number, bits: number): string {
  const bytes = reader.take(readInteger(reader, first, bits));
  const text = first & (1 << bits) ? decodeHuffman(bytes) : toLatin1(bytes);
  if (text === undefined) throw undecodable("have a bad Huffman code");
  return text;
}

function integer(pattern: number, bits: number, value: number): Uint8Array {
  const most = (1 << bits) - 1;
  if (value < most) return Uint8Array.of(pattern | value);
  const bytes = [pattern | most];
  let rest = value - most;
  for (; rest >= 0x80; rest >>= 7) bytes.push(0x80 | (rest & 0x7f));
  return Uint8Array.of(...bytes, rest);
}

function literal(pattern: number, bits: number, text: string): Uint8Array[] {
  return [integer(pattern, bits, text.length), fromLatin1(text)];
}

function undecodable(fault: string): ApplicationError {
  return new ApplicationError(H3Error.Decompression, `the headers ${fault}`);
}
