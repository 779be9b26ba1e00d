import type { CarrierName, ErrorCode, Hello } from "@weir/session";
import type { LinkState } from "../link/state.ts";
import type { PartName } from "./part.ts";

export interface StartMessage {
  /** For all else that is said about this connection. The page's only message on it is the order to close. */
  readonly line: MessagePort;
  readonly server: string;
  readonly carrier: CarrierName | undefined;
  readonly hello: Hello;
  readonly saveData: boolean;
  readonly bridge: MessagePort;
  readonly ports: Partial<Record<PartName, MessagePort>>;
  /** For the first attempt, if it was at hand: the page may be too busy to answer soon. */
  readonly firstToken: TokenReply | undefined;
}

export interface TokenReply {
  readonly token?: string;
  readonly failure?: string;
}

export type FromHost =
  /** Comes with a port for the `TokenReply`. */
  | { readonly type: "token" }
  | {
      readonly type: "status";
      readonly state: LinkState;
      readonly carrier: CarrierName | undefined;
      readonly error: { readonly code: ErrorCode; readonly message: string } | undefined;
    };
