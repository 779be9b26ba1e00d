import type { BytesPerSecond, Micros } from "@weir/dccp";
import type { Hello, Scheduler, Session, Welcome } from "@weir/session";

/** One use of a connection, as the hello names it. */
export type PartName = "watch" | "publish" | "join";

/** The worker's half of one use of a connection. It outlives the sessions that come and go under it. */
export interface Part {
  /** Called for each new session, before that starts. */
  attach(session: Session): void;
  /** What it adds to each hello. */
  hello?(): Hello;
  /** Before the connection is closed. The worker may live on, so it must let go of all that it holds. */
  close(): void;
  /** The server has let this session in. */
  onWelcome?(welcome: Welcome): void;
  /** What the path from the server was lately found to carry. Quick-Start is approved for no more. */
  pathRate?(now: Micros): BytesPerSecond | undefined;
}

export interface PartHost {
  /** To the page's half. */
  readonly port: MessagePort;
  readonly scheduler: Scheduler;
  /** Ends the connection for good, with this cause. */
  fail(error: unknown): void;
}

export type PartFactory = (host: PartHost) => Part;
