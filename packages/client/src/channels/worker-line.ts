import { inline } from "../inline.ts";
import { playFrom } from "../player/element.ts";
import type { Address } from "../worker/address.ts";
import { WorkerConnection } from "../worker/connection.ts";
import type { Command, LineListener, RoomLine, ToRoomWorker } from "./messages.ts";
import type { JoinOptions } from "./types.ts";

/** Runs a room's network half in a worker, where a busy page cannot pass for congestion. */
export function openLine({ server, name }: Address, options: JoinOptions, listener: LineListener): RoomLine {
  const { token, params, carrier, ccid, watch } = options;
  const names = { join: name, watch: watch?.broadcast };
  const connection = new WorkerConnection({
    script: inline("./join.worker.ts"),
    server,
    names,
    token,
    carrier,
    params,
  });
  const port = connection.port("join");
  port.postMessage({ ccid } satisfies ToRoomWorker);
  port.onmessage = ({ data }) => listener.onEvents(data);
  connection.onStatus(({ state, error }) => error && listener.onFailure(error, state === "closed"));
  if (watch) playFrom(watch.player, connection);
  const commands: Command[] = [];
  const flush = (): void => port.postMessage(commands.splice(0) satisfies ToRoomWorker);
  return {
    // What one turn of the page sends goes over together, and so shares a packet.
    command: (command) => commands.push(command) === 1 && queueMicrotask(flush),
    close: () => connection.close(),
  };
}
