import { Scheduler, timerClock } from "@weir/session";
import { keepConnected } from "../link/keep-connected.ts";
import type { Address } from "../worker/address.ts";
import type { LineListener, RoomLine } from "./messages.ts";
import { RoomPart } from "./room-part.ts";
import type { JoinOptions } from "./types.ts";

/** One for the process, however many bots it runs. */
const scheduler = new Scheduler(timerClock(globalThis));

/** Runs a room's network half on this thread: in Node, or in a worker of the user's own. */
export function openLine({ server, name }: Address, options: JoinOptions, listener: LineListener): RoomLine {
  const { token, params, carrier, ccid } = options;
  const part = new RoomPart(ccid, listener.onEvents);
  const link = keepConnected({
    url: server,
    carrier,
    scheduler,
    hello: async () => ({
      join: name,
      params,
      resume: part.resumeKey,
      token: typeof token === "function" ? await token() : token,
    }),
    attach: (session) => part.attach(session),
    onState: (state, error) => error && listener.onFailure(error, state === "closed"),
  });
  return {
    command: (command) => part.command(command),
    close(): void {
      part.close();
      link.close();
    },
  };
}
