import { QuicError, TransportError } from "../errors.ts";
import { encode, QuicReader, record } from "./bytes.ts";
import { MAX_STREAM_COUNT } from "./frames.ts";
import { DATAGRAM_SIZE, MAX_ID_SIZE, RESET_TOKEN_SIZE } from "./header.ts";

/** RFC 9000 §18.2 and RFC 9221 §3. Times are in milliseconds. */
const NUMBERS = {
  maxIdleTimeout: { id: 0x01, absent: 0 },
  maxUdpPayloadSize: { id: 0x03, absent: 65_527, min: DATAGRAM_SIZE },
  maxData: { id: 0x04, absent: 0 },
  maxStreamDataBidiLocal: { id: 0x05, absent: 0 },
  maxStreamDataBidiRemote: { id: 0x06, absent: 0 },
  maxStreamDataUni: { id: 0x07, absent: 0 },
  maxStreamsBidi: { id: 0x08, absent: 0, max: MAX_STREAM_COUNT },
  maxStreamsUni: { id: 0x09, absent: 0, max: MAX_STREAM_COUNT },
  ackDelayExponent: { id: 0x0a, absent: 3, max: 20 },
  maxAckDelay: { id: 0x0b, absent: 25, max: 2 ** 14 - 1 },
  activeConnectionIdLimit: { id: 0x0e, absent: 2, min: 2 },
  maxDatagramFrameSize: { id: 0x20, absent: 0 },
};

/** `min` and `max` bound the length. */
const STRINGS = {
  originalDestinationId: { id: 0x00, max: MAX_ID_SIZE, serverOnly: true },
  resetToken: { id: 0x02, min: RESET_TOKEN_SIZE, max: RESET_TOKEN_SIZE, serverOnly: true },
  disableActiveMigration: { id: 0x0c, max: 0 },
  preferredAddress: { id: 0x0d, min: 42, max: 41 + MAX_ID_SIZE, serverOnly: true },
  initialSourceId: { id: 0x0f, max: MAX_ID_SIZE },
  retrySourceId: { id: 0x10, max: MAX_ID_SIZE, serverOnly: true },
};

/** Bytes at the start of a preferred address: one of each family, with its port. */
const ADDRESSES_SIZE = 24;

interface Rule {
  readonly id: number;
  readonly absent?: number;
  readonly min?: number;
  readonly max?: number;
  readonly serverOnly?: boolean;
}

export type Parameters = Record<keyof typeof NUMBERS, number> &
  Partial<Record<keyof typeof STRINGS, Uint8Array>>;

const RULES = Object.entries({ ...NUMBERS, ...STRINGS }) as [keyof Parameters, Rule][];

export const DEFAULT_PARAMETERS: Readonly<Parameters> = Object.fromEntries(
  RULES.map(([name, { absent }]) => [name, absent]),
) as object as Parameters;

export function encodeParameters(parameters: Partial<Parameters>): Uint8Array {
  return encode(
    ...RULES.flatMap(([name, { id }]) => {
      const value = parameters[name];
      return value === undefined ? [] : record(id, typeof value === "number" ? encode(value) : value);
    }),
  );
}

/** Throws a `QuicError` for any that is invalid by itself. */
export function decodeParameters(bytes: Uint8Array, fromServer: boolean): Parameters {
  const parameters: Record<string, number | Uint8Array | undefined> = { ...DEFAULT_PARAMETERS };
  const seen = new Set<string>();
  for (const reader = new QuicReader(bytes); reader.remaining > 0; ) {
    const id = reader.varint();
    const field = new QuicReader(reader.take(reader.varint()));
    if (reader.overrun) throw badParameter("the last", "is cut short");
    const [name, rule] = RULES.find(([, known]) => known.id === id) ?? [];
    if (!name || !rule) continue;
    if (seen.has(name)) throw badParameter(name, "comes twice");
    if (rule.serverOnly && !fromServer) throw badParameter(name, "is for servers alone");
    seen.add(name);
    const value = rule.absent === undefined ? field.copy(field.end) : field.varint();
    const measure = typeof value === "number" ? value : value.length;
    if (field.offset !== field.end || measure < (rule.min ?? 0) || measure > (rule.max ?? Infinity)) {
      throw badParameter(name, "has a bad value");
    }
    parameters[name] = value;
  }
  checkPreferredAddress(parameters as Parameters);
  return parameters as Parameters;
}

/** It is never used, but neither its connection ID nor the server's may be empty (§18.2). */
function checkPreferredAddress({ preferredAddress: bytes, initialSourceId }: Parameters): void {
  if (!bytes) return;
  const reader = new QuicReader(bytes, ADDRESSES_SIZE);
  if (reader.byte() !== reader.remaining - RESET_TOKEN_SIZE || !initialSourceId?.length) {
    throw badParameter("preferredAddress", "has a bad value");
  }
}

export function badParameter(name: string, fault: string): QuicError {
  return new QuicError(TransportError.TransportParameter, `transport parameter: ${name} ${fault}`);
}
