import { SentLog } from "../ccid/sent-log.ts";
import type { Path } from "../ccid/types.ts";
import type { Micros } from "../units.ts";
import { SEQUENCE_SPACE } from "../wire/sequence.ts";
import { Agreement } from "./agreement.ts";
import { Inbound } from "./inbound.ts";
import { Lifecycle } from "./lifecycle.ts";
import { Outbound } from "./outbound.ts";
import { RttSampler } from "./rtt-sampler.ts";
import { SequenceWindows } from "./sequence-windows.ts";
import { Timing } from "./timing.ts";
import type { ConnectionOptions } from "./types.ts";

/** The most that headers add to a payload: a DataAck, and the options that cannot wait for an Ack. */
export const MAX_DATA_OVERHEAD = 48;

/** The state of one end of a connection, which `Intake` and `Output` share. */
export class Endpoint {
  readonly options: ConnectionOptions;
  readonly isServer: boolean;
  readonly path: Path;
  readonly lifecycle: Lifecycle;
  readonly windows: SequenceWindows;
  readonly agreement: Agreement;
  readonly timing: Timing;
  readonly inbound: Inbound;
  readonly outbound: Outbound;
  readonly rttSampler: RttSampler;
  /** Init Cookies: a server's own, or those that a client must echo. */
  cookies: readonly Uint8Array[];

  constructor(options: ConnectionOptions, isServer: boolean, now: Micros) {
    this.options = options;
    this.isServer = isServer;
    this.path = {
      rttFloor: options.rttFloor ?? 0,
      timerGranularity: options.timerGranularity ?? 0,
      sent: new SentLog(),
      witness: options.witness ?? { rtt: 0, lossEventRate: 0 },
      weight: 1,
      maxPayload: options.maxPacketSize - MAX_DATA_OVERHEAD,
    };
    this.lifecycle = new Lifecycle(isServer, options.handshakeTimeout, now);
    this.windows = new SequenceWindows(
      options.initialSequence ?? Math.floor(options.random() * SEQUENCE_SPACE),
    );
    this.agreement = new Agreement(options, isServer, this.windows);
    this.timing = new Timing(now);
    this.inbound = new Inbound(options, this.path, this.agreement);
    this.outbound = new Outbound(options, this.path, this.agreement);
    this.rttSampler = new RttSampler(this.path, this.timing, this.outbound.sender);
    this.cookies = isServer && options.initCookie ? [options.initCookie] : [];
  }

  /** Init Cookies have no room beside a full payload, so a client that must echo them waits for OPEN. */
  get maySendData(): boolean {
    const { state } = this.lifecycle;
    const open = state === "open" || (state === "partopen" && this.cookies.length === 0);
    return open && this.agreement.maySend && !this.outbound.drops.peerStoppedListening;
  }
}
