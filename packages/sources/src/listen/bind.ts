import { messageOf, WeirError } from "@weir/session";

const BIND_ERRORS: Record<string, string> = {
  EADDRINUSE: "the port is in use",
  EACCES: "permission to use the port is denied",
  EADDRNOTAVAIL: "that is not an address of this machine",
  ENOTFOUND: "the host name is unknown",
};

export interface ListenAddress {
  /** An IP address. */
  readonly host: string;
  readonly port: number;
}

/** `label` is the listener's URL without its key. */
export function listenError(label: string, cause: unknown): WeirError {
  const reason = BIND_ERRORS[(cause as NodeJS.ErrnoException).code ?? ""] ?? messageOf(cause);
  return new WeirError("network", `cannot listen on ${label}: ${reason}`);
}
