import type { Ccid } from "../ccid/types.ts";
import type { FeatureOption, Violation } from "../wire/received-options.ts";
import { Feature } from "./feature-table.ts";
import { Features } from "./features.ts";
import type { SequenceWindows } from "./sequence-windows.ts";
import type { ConnectionOptions } from "./types.ts";

const ALL_CCIDS: readonly Ccid[] = [3, 4, 2];
/** The carrier authenticates packets, so a wide window risks nothing, and spares a Sync after an outage. */
const DEFAULT_SEQUENCE_WINDOW = 4096;

/** What we ask for in feature negotiation, and what has been agreed so far. */
export class Agreement {
  readonly features: Features;
  receiveCcid: Ccid = 2;
  /** Our CCID is agreed. */
  maySend = false;
  /** The peer's CCID is agreed, and it knows that we cannot read ECN (RFC 4340 §12.1). */
  mayReceive = false;
  sendsNdpCount = false;
  receivesNdpCount = false;
  sendsAckVector = false;
  sendsRttEstimate = false;
  receivesRttEstimate = false;
  /** How many of the peer's data packets we may answer with one Ack. */
  peerAckRatio = 2;
  readonly #options: ConnectionOptions;
  readonly #windows: SequenceWindows;
  readonly #receiveCcids: readonly Ccid[];
  #ackRatio = 2;
  #askedForRttEstimate = false;

  constructor(options: ConnectionOptions, isServer: boolean, windows: SequenceWindows) {
    this.#options = options;
    this.#windows = windows;
    this.#receiveCcids = options.receiveCcids ?? ALL_CCIDS;
    this.features = new Features(isServer);
    this.features.prefer("local", Feature.Ccid, [options.sendCcid]);
    this.features.prefer("remote", Feature.Ccid, this.#receiveCcids);
    this.features.prefer("local", Feature.EcnIncapable, [1]);
    if (isServer) return;
    // The Request speaks for both ends, so that the Response settles all that data has to wait for.
    this.features.propose("local", Feature.Ccid, [options.sendCcid], true);
    this.features.propose("remote", Feature.Ccid, this.#receiveCcids, true);
    this.features.propose("remote", Feature.EcnIncapable, [1, 0]);
    this.features.propose("local", Feature.SendNdpCount, [1]);
    this.askForTheRest();
  }

  /** Opens whatever negotiation the Request has left to do. */
  askForTheRest(): void {
    const { features } = this;
    const { sendCcid, sequenceWindow = DEFAULT_SEQUENCE_WINDOW } = this.#options;
    features.ensure("local", Feature.Ccid, [sendCcid], true);
    features.ensure("remote", Feature.Ccid, this.#receiveCcids, true);
    features.ensure("local", Feature.EcnIncapable, [1], true);
    features.ensure("remote", Feature.SendNdpCount, [1]);
    features.ensure("remote", sendCcid === 2 ? Feature.SendAckVector : Feature.SendLossEventRate, [1]);
    features.ensure("local", Feature.SequenceWindow, [sequenceWindow]);
    this.#windows.localWidth = sequenceWindow;
    this.#refresh();
  }

  receive(options: readonly FeatureOption[], index: number, ack: number): Violation | undefined {
    const violation = this.features.receive(options, index, ack);
    this.#refresh();
    return violation;
  }

  /** A half-connection keeps its CCID once it has carried data. */
  pinReceiveCcid(): void {
    this.features.prefer("remote", Feature.Ccid, [this.receiveCcid]);
  }

  setAckRatio(ratio: number): void {
    if (ratio !== this.#ackRatio) this.features.ensure("local", Feature.AckRatio, [ratio]);
  }

  /** RFC 4340 §7.5.2: keeps our Sequence Window above five times the packets in flight. */
  onFlight(packets: number): void {
    if (5 * packets <= this.#windows.localWidth || this.#options.sequenceWindow !== undefined) return;
    if (!this.features.isStable("local", Feature.SequenceWindow)) return;
    this.#windows.localWidth = 10 * packets;
    this.features.propose("local", Feature.SequenceWindow, [this.#windows.localWidth]);
  }

  #refresh(): void {
    const { features } = this;
    this.receiveCcid = features.value("remote", Feature.Ccid) as Ccid;
    this.maySend = features.value("local", Feature.Ccid) === this.#options.sendCcid;
    this.mayReceive =
      this.#receiveCcids.includes(this.receiveCcid) && features.value("local", Feature.EcnIncapable) === 1;
    this.sendsNdpCount = features.value("local", Feature.SendNdpCount) === 1;
    this.receivesNdpCount = features.value("remote", Feature.SendNdpCount) === 1;
    this.sendsAckVector = features.value("local", Feature.SendAckVector) === 1;
    this.sendsRttEstimate = features.value("local", Feature.SendRttEstimate) === 1;
    this.receivesRttEstimate = features.value("remote", Feature.SendRttEstimate) === 1;
    this.#ackRatio = features.value("local", Feature.AckRatio);
    this.peerAckRatio = features.value("remote", Feature.AckRatio);
    this.#windows.remoteWidth = features.value("remote", Feature.SequenceWindow);
    if (this.receiveCcid !== 2 && this.#options.sendRttEstimate !== false && !this.#askedForRttEstimate) {
      this.#askedForRttEstimate = true;
      features.ensure("remote", Feature.SendRttEstimate, [1], true);
    }
  }
}
