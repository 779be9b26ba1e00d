export type ErrorCode =
  | "bad-message"
  | "version"
  | "unauthorized"
  | "not-found"
  | "conflict"
  | "limit"
  | "handler"
  | "unsupported"
  | "ended"
  | "draining"
  | "overloaded"
  | "timeout"
  | "network";

/** An error whose `code` a program can act on and whose `message` a person can. */
export class WeirError extends Error {
  override readonly name: string = "WeirError";
  /** A later release may add codes. */
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

/** The message of anything thrown. */
export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}
