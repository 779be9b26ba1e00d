import type { Identity } from "../edge/identity.ts";
import type { Gate } from "./gate.ts";

export interface EngineOptions {
  /** A literal address. */
  readonly address: string;
  readonly port: number;
  readonly reusePort: boolean;
  readonly identity: Identity;
  readonly gate: Gate;
}

export interface RunningEngine {
  /** Resolves once the port is free. */
  close(): Promise<void>;
}

/** Serves WebTransport over HTTP/3 on one UDP socket. */
export type Engine = (options: EngineOptions) => Promise<RunningEngine>;
