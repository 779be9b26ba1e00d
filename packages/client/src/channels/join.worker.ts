import { watchPart } from "../player/watch-part.ts";
import { hostParts } from "../worker/host.ts";
import type { Part, PartHost } from "../worker/part.ts";
import type { ToRoomWorker } from "./messages.ts";
import { RoomPart } from "./room-part.ts";

function joinPart({ port }: PartHost): Part {
  let part: RoomPart | undefined;
  // The options are already waiting on the port, so they come before the first session, which takes a round trip.
  port.onmessage = ({ data }: MessageEvent<ToRoomWorker>) => {
    if (Array.isArray(data)) for (const command of data) part?.command(command);
    else part = new RoomPart(data.ccid, (events) => port.postMessage(events));
  };
  return {
    attach: (session) => part?.attach(session),
    hello: () => ({ resume: part?.resumeKey ?? "" }),
    close: () => part?.close(),
  };
}

hostParts({ join: joinPart, watch: watchPart });
