import type { Crypto } from "../crypto.ts";
import type { Parameters } from "../wire/parameters.ts";
import type { PeerIds } from "./connection-ids.ts";
import type { Space } from "./space.ts";
import type { QuicConnectionHandler, QuicConnectionOptions } from "./types.ts";

/** What paths, streams and recovery may read of their connection's `State`. */
export interface Shared {
  readonly options: QuicConnectionOptions;
  readonly crypto: Crypto;
  readonly handler: QuicConnectionHandler;
  readonly isServer: boolean;
  readonly application: Space;
  readonly spaces: readonly [Space, Space, Space];
  readonly live: readonly Space[];
  readonly peerIds: PeerIds;
  readonly peer: Readonly<Parameters>;
  readonly confirmed: boolean;
}
