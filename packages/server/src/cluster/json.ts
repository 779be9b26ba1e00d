import * as v from "valibot";

export function toJson(value: object): Uint8Array {
  return Buffer.from(JSON.stringify(value));
}

/** Throws if the message does not fit `schema`. */
export function fromJson<Value>(schema: v.GenericSchema<unknown, Value>, message: Uint8Array): Value {
  return v.parse(schema, JSON.parse(new TextDecoder().decode(message)));
}
