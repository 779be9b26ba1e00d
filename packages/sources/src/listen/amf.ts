/** AMF0, the encoding of RTMP's commands. */
export type AmfValue = number | boolean | string | null | { [name: string]: AmfValue };

const TYPE = { number: 0, boolean: 1, string: 2, object: 3, null: 5, undefined: 6, end: 9 } as const;

export function encodeAmf(...values: AmfValue[]): Buffer {
  return Buffer.concat(
    values.flatMap((value): Buffer[] => {
      if (value === null) return [Buffer.of(TYPE.null)];
      if (typeof value === "boolean") return [Buffer.of(TYPE.boolean, Number(value))];
      if (typeof value === "string") return [Buffer.of(TYPE.string), encodeText(value)];
      if (typeof value === "number") {
        const bytes = Buffer.alloc(9, TYPE.number);
        bytes.writeDoubleBE(value, 1);
        return [bytes];
      }
      const fields = Object.entries(value).flatMap(([name, field]) => [encodeText(name), encodeAmf(field)]);
      return [Buffer.of(TYPE.object), ...fields, Buffer.of(0, 0, TYPE.end)];
    }),
  );
}

/** The values of a command, up to its first unknown type or nested object. What a publisher needs comes before any. */
export function decodeLeadingAmf(bytes: Buffer): AmfValue[] {
  let at = 0;
  const take = (count: number): Buffer | undefined => {
    at += count;
    return at <= bytes.length ? bytes.subarray(at - count, at) : undefined;
  };
  const text = (): string | undefined => take(take(2)?.readUInt16BE() ?? 0)?.toString();
  const plain = (type: number | undefined): AmfValue | undefined => {
    if (type === TYPE.null || type === TYPE.undefined) return null;
    if (type === TYPE.number) return take(8)?.readDoubleBE();
    if (type === TYPE.boolean) return take(1)?.includes(1);
    return type === TYPE.string ? text() : undefined;
  };
  const values: AmfValue[] = [];
  for (let value = plain(bytes[at++]); value !== undefined; value = plain(bytes[at++])) values.push(value);
  if (bytes[at - 1] !== TYPE.object) return values;
  const fields: Record<string, AmfValue> = Object.create(null);
  for (let name = text(); name; name = text()) {
    const value = plain(bytes[at++]);
    if (value === undefined) break;
    fields[name] = value;
  }
  return [...values, fields];
}

function encodeText(text: string): Buffer {
  const bytes = Buffer.from(`\0\0${text}`);
  bytes.writeUInt16BE(bytes.length - 2);
  return bytes;
}
