import { type Channels, resolveChannelLimits, type Scheduler, type Session, WeirError } from "@weir/session";
import type { Bus } from "../cluster/bus.ts";
import type { Logger } from "../log.ts";
import { checkName } from "../names.ts";
import { LocalRoom } from "./local-room.ts";
import type { Identity, Room, RoomOptions } from "./types.ts";

export interface RoomsOptions {
  readonly scheduler: Scheduler;
  readonly log: Logger;
  readonly bus?: Bus | undefined;
}

type AnyRoom = Pick<LocalRoom<Channels>, "attach" | "close"> & { readonly peers: { readonly size: number } };

/** A server's rooms, by name. */
export class Rooms {
  readonly #options: RoomsOptions;
  readonly #epoch: number;
  readonly #rooms = new Map<string, AnyRoom>();

  constructor(options: RoomsOptions) {
    this.#options = options;
    this.#epoch = Date.now() - options.scheduler.now() / 1000;
  }

  /** In all rooms together. */
  get members(): number {
    return [...this.#rooms.values()].reduce((count, room) => count + room.peers.size, 0);
  }

  room<C extends Channels>(name: string, channels: C, { ccid, limits }: RoomOptions = {}): Room<C> {
    checkName(name, "room");
    if (this.#rooms.has(name)) throw new WeirError("conflict", `room "${name}" is already open`);
    if (ccid !== undefined && ![2, 3, 4].includes(ccid))
      throw new RangeError(`ccid must be 2, 3 or 4, not ${ccid}`);
    const { scheduler, log, bus } = this.#options;
    const room = new LocalRoom(name, channels, {
      scheduler,
      log,
      bus,
      ccid,
      epoch: this.#epoch,
      limits: resolveChannelLimits(limits),
      onClose: () => this.#rooms.delete(name),
    });
    this.#rooms.set(name, room);
    return room;
  }

  /** Throws unless the room is open. */
  check(name: string): void {
    if (!this.#rooms.has(name)) throw new WeirError("not-found", `there is no room "${name}"`);
  }

  /** Call this right after the welcome. */
  attach(name: string, session: Session, identity: Identity): void {
    this.check(name);
    this.#rooms.get(name)?.attach(session, identity);
  }

  /** Members are told to come back, since another server may take them. */
  close(): void {
    for (const room of [...this.#rooms.values()])
      room.close(new WeirError("draining", "the server is shutting down"));
  }
}
