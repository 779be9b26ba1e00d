import type { Scheduler } from "@weir/session";
import type { Worker } from "../cluster/worker.ts";
import type { TlsIdentity } from "../net/identity.ts";
import type { Gate } from "./gate.ts";

export interface EngineOptions {
  /** A literal address. */
  readonly address: string;
  readonly port: number;
  /** With it, the port is shared among the workers. */
  readonly worker: Worker | undefined;
  readonly identity: TlsIdentity;
  readonly scheduler: Scheduler;
  readonly gate: Gate;
}

export interface RunningEngine {
  /** For new connections. An engine without this must be restarted. */
  setIdentity?(identity: TlsIdentity): void;
  /** Resolves once the port is free. */
  close(): Promise<void>;
}

/** Serves WebTransport over HTTP/3 on one UDP socket. */
export type Engine = (options: EngineOptions) => Promise<RunningEngine>;
