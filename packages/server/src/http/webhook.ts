import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "@weir/session";
import type { LiveBroadcast } from "../broadcasts/live-broadcast.ts";
import type { Logger } from "../log.ts";
import { describeBroadcast, describeViewer } from "./api.ts";

/** Events that may wait their turn. Later ones are dropped. */
const MAX_WAITING = 10_000;
const TIMEOUT_MS = 5000;
/** Before each try. */
const DELAYS_MS = [0, 1000, 4000];
/** What a closing server gives the last events. */
const FAREWELL_MS = 2000;

/** Posts events to the operator's URL, in order. Each is sent by one node: the publisher's, or the viewer's. */
export class Webhook {
  readonly #url: URL;
  readonly #headers: Record<string, string>;
  readonly #log: Logger;
  readonly #closing = new AbortController();
  #work: Promise<void> = Promise.resolve();
  #waiting = 0;

  constructor(url: string, token: string | undefined, log: Logger) {
    const parsed = URL.parse(url);
    if (!parsed || !/^https?:$/.test(parsed.protocol) || parsed.username)
      throw new RangeError("webhook must be an http:// or https:// URL, with no user name");
    this.#url = parsed;
    this.#headers = {
      "content-type": "application/json",
      ...(token && { authorization: `Bearer ${token}` }),
    };
    this.#log = log;
  }

  follow(broadcast: LiveBroadcast, isOwn: boolean): void {
    const post = (event: string, viewer?: object): void =>
      this.#post({ event, time: new Date(), broadcast: describeBroadcast(broadcast), viewer });
    for (const event of ["join", "leave"] as const)
      broadcast.on(event, (viewer) => post(event, describeViewer(viewer)));
    if (!isOwn) return;
    post("start");
    broadcast.on("end", () => post("end"));
  }

  async close(): Promise<void> {
    const timer = setTimeout(() => this.#closing.abort(), FAREWELL_MS);
    await this.#work;
    clearTimeout(timer);
  }

  #post(event: object): void {
    if (this.#waiting >= MAX_WAITING)
      return void this.#log.warn({}, "the webhook is too slow; dropping an event");
    const body = JSON.stringify(event);
    this.#waiting++;
    this.#work = this.#work.then(() => this.#deliver(body)).finally(() => this.#waiting--);
  }

  async #deliver(body: string): Promise<void> {
    const { signal: closing } = this.#closing;
    let cause = "";
    for (const delay of DELAYS_MS) {
      try {
        if (delay > 0) await sleep(delay, undefined, { signal: closing });
        const signal = AbortSignal.any([closing, AbortSignal.timeout(TIMEOUT_MS)]);
        const response = await fetch(this.#url, {
          method: "POST",
          headers: this.#headers,
          body,
          signal,
          redirect: "error",
        });
        await response.body?.cancel();
        if (response.ok) return;
        cause = `status ${response.status}`;
      } catch (error) {
        cause = messageOf((error as Error).cause ?? error);
      }
    }
    // The URL may hold a secret.
    this.#log.warn({ host: this.#url.host, cause }, "the webhook failed; dropping an event");
  }
}
