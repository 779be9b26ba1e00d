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

/** The values of a command, up to its first object or unknown type. A publisher's key comes before any. */
export function decodeLeadingAmf(bytes: Buffer): AmfValue[] {
  const values: AmfValue[] = [];
  for (let at = 0; at < bytes.length; ) {
    const type = bytes[at++];
    if (type === TYPE.null || type === TYPE.undefined) {
      values.push(null);
    } else if (type === TYPE.number && at + 8 <= bytes.length) {
      values.push(bytes.readDoubleBE(at));
      at += 8;
    } else if (type === TYPE.string && at + 2 <= bytes.length) {
      const end = at + 2 + bytes.readUInt16BE(at);
      if (end > bytes.length) break;
      values.push(bytes.toString("utf8", at + 2, end));
      at = end;
    } else {
      break;
    }
  }
  return values;
}

function encodeText(text: string): Buffer {
  const bytes = Buffer.from(`\0\0${text}`);
  bytes.writeUInt16BE(bytes.length - 2);
  return bytes;
}
