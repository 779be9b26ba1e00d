import * as v from "valibot";
import { defineMessage, encodeControl, type MessageType, textUpTo } from "./control.ts";

export const WIRE_VERSION = 1;

/** What a client came for: any of the three, by name. */
export interface Hello {
  readonly token?: string;
  readonly watch?: string;
  readonly publish?: string;
  readonly join?: string;
  /** The application's own short strings, such as a player's name. */
  readonly params?: Readonly<Record<string, string>>;
  /** The key to its place in the room. Empty says only that it could come back with one. */
  readonly resume?: string;
}

const name = v.optional(textUpTo(256));

/** The client's first control message. */
export const HelloMessage: MessageType<Hello & { readonly version: number }> = defineMessage(
  "hello",
  v.object({
    version: v.number(),
    token: v.optional(textUpTo(8192)),
    watch: name,
    publish: name,
    join: name,
    params: v.optional(v.record(textUpTo(64), textUpTo(1024))),
    resume: v.optional(textUpTo(64)),
  }),
);

export interface Welcome {
  readonly version: number;
  readonly id: string;
  /** The server's setting, which a publisher follows. */
  readonly congestion?: string | undefined;
}

/** The server lets the client in. Until then it heeds only `hello`, `ping` and `close`. */
export const WelcomeMessage: MessageType<Welcome> = defineMessage(
  "welcome",
  v.object({ version: v.number(), id: textUpTo(64), congestion: v.optional(textUpTo(32)) }),
);

/** Before its `close`: the client has finished, and is not just moving to another carrier. */
export const EndMessage: MessageType<object> = defineMessage("end", v.object({}));

export function encodeHello(hello: Hello): Uint8Array {
  return encodeControl(HelloMessage, { version: WIRE_VERSION, ...hello });
}
