import { WeirError } from "@weir/session";
import type { WorkerConnection } from "../worker/connection.ts";
import type { ToWatcher, WatcherReport } from "./messages.ts";
import { Speaker } from "./sound/speaker.ts";
import { NO_STATS, type PlayerStats } from "./stats.ts";
import { Surface } from "./surface.ts";

export type PlayerState = "idle" | "connecting" | "live" | "reconnecting" | "ended" | "error";

export interface PlaybackSettings {
  readonly muted: boolean;
  readonly volume: number;
  /** Milliseconds. */
  readonly latency: number;
}

/** The page's half of a player, for the life of one connection. */
export class Playback {
  readonly surface = new Surface();
  readonly #connection: WorkerConnection;
  readonly #port: MessagePort;
  readonly #onChange: () => void;
  readonly #stopping = new AbortController();
  #settings: PlaybackSettings | undefined;
  #report: WatcherReport | undefined;
  #speaker: Speaker | undefined;
  #surfaceIsOpen = false;
  #wasLive = false;
  #statsWereRead = false;

  constructor(connection: WorkerConnection, onChange: () => void) {
    this.#connection = connection;
    this.#port = connection.port("watch");
    this.#onChange = onChange;
    const { signal } = this.#stopping;
    if (document.readyState === "complete") this.#openSurface();
    const tellVisibility = (): void => this.#send({ type: "hidden", hidden: document.hidden });
    document.addEventListener("visibilitychange", tellVisibility, { signal });
    tellVisibility();
    this.#port.addEventListener("message", ({ data }) => this.#onReport(data), { signal });
    this.#port.start();
    connection.onStatus(() => signal.aborted || this.#update());
  }

  get state(): PlayerState {
    const { state, error } = this.#connection.status;
    if (state === "closed" || state === "error") return error && error.code !== "ended" ? "error" : "ended";
    if (state === "open" && this.#report?.unsupported) return "error";
    if (state === "open" && this.#report?.flowing) return "live";
    return this.#wasLive || state === "reconnecting" ? "reconnecting" : "connecting";
  }

  get error(): WeirError | undefined {
    const { state, error } = this.#connection.status;
    const unsupported = state === "open" && this.#report?.unsupported;
    return unsupported ? new WeirError("unsupported", `this browser cannot decode ${unsupported}`) : error;
  }

  /** The server is there, whether or not the broadcast has anything to show. */
  get connected(): boolean {
    return this.#connection.status.state === "open";
  }

  get tracks(): WatcherReport["tracks"] {
    return this.#report?.tracks;
  }

  get soundBlocked(): boolean {
    return this.#speaker?.blocked ?? false;
  }

  get stats(): PlayerStats {
    // The server sends its own figures only to a viewer who looks at them.
    if (!this.#statsWereRead) this.#send({ type: "want-sender-stats" });
    this.#statsWereRead = true;
    return { ...(this.#report?.stats ?? NO_STATS), carrier: this.#connection.status.carrier };
  }

  apply(settings: PlaybackSettings): void {
    this.#settings = settings;
    this.#send({ type: "latency", latency: settings.latency * 1000 });
    this.#fitSpeaker();
    if (this.#speaker) this.#speaker.volume = settings.volume;
  }

  /** Leaves the connection open, since it may be shared. */
  stop(): void {
    this.#stopping.abort();
    this.surface.close();
    this.#speaker?.close();
    this.#send({ type: "hidden", hidden: true });
  }

  #onReport(report: WatcherReport): void {
    this.#report = report;
    if (report.stats.firstFrameMs !== undefined || document.readyState === "complete") this.#openSurface();
    this.#update();
  }

  /** Until then the worker holds the newest picture. */
  #openSurface(): void {
    if (this.#surfaceIsOpen) return;
    this.#surfaceIsOpen = true;
    const handle = this.surface.open();
    this.#send({ type: "surface", handle }, [handle]);
  }

  #update(): void {
    this.#wasLive ||= this.state === "live";
    this.#fitSpeaker();
    this.#onChange();
  }

  #fitSpeaker(): void {
    const settings = this.#settings;
    if (settings && !settings.muted && this.tracks?.sound && this.#connection.status.state !== "closed") {
      this.#speaker ??= new Speaker(settings.volume, {
        send: (message, transfer) => this.#send(message, transfer),
        onChange: this.#onChange,
      });
    } else {
      this.#speaker?.close();
      this.#speaker = undefined;
    }
  }

  #send(message: ToWatcher, transfer: Transferable[] = []): void {
    this.#port.postMessage(message, transfer);
  }
}
