import { messageOf, WeirError } from "@weir/session";
import type { Source, SourceDetails, SourceSink } from "@weir/sources";
import * as werift from "werift";
import type { IceAddress } from "../carriers/ice-address.ts";
import { acceptOffer, createAnswer, iceLitePeer } from "../carriers/ice-lite.ts";
import { followSsrcs } from "../carriers/werift-repairs.ts";
import { type Feedback, Ingest, type RtpKind } from "./ingest.ts";
import { plainOffer } from "./offer.ts";

const TICK_MS = 20;
/** How long a publisher has to connect, and how long it may then send nothing at all. */
const SILENCE_MS = 10_000;
const REMB_MANTISSA_BITS = 18;

/** One WHIP publisher's peer connection. Its frames are passed on as they are. */
export class WhipSource implements Source, SourceDetails {
  readonly passesThrough = true;
  readonly #connection: werift.RTCPeerConnection;
  readonly #onClosed: () => void;
  readonly #kinds: RtpKind[] = [];
  #video: { receiver: werift.RTCRtpReceiver; ssrc: number } | undefined;
  #sink: SourceSink | undefined;
  #ingest: Ingest | undefined;
  #ticker: NodeJS.Timeout | undefined;
  #lastHeard = performance.now();
  #answering: Promise<unknown> | undefined;
  #closing: Promise<void> | undefined;

  constructor(address: IceAddress, onClosed: () => void) {
    this.#onClosed = onClosed;
    this.#connection = iceLitePeer(address, {
      bundlePolicy: "max-bundle",
      codecs: {
        audio: [werift.useOPUS()],
        video: [
          werift.useH264({
            parameters: "packetization-mode=1",
            rtcpFeedback: [werift.useNACK(), werift.usePLI(), werift.useREMB()],
          }),
        ],
      },
      headerExtensions: { audio: [], video: [] },
    });
    followSsrcs(this.#connection);
    this.#connection.ontrack = ({ track, receiver }) => this.#attach(track, receiver);
    this.#connection.connectionStateChange.subscribe((state) => {
      if (state === "closed") this.end();
      if (state === "failed") this.end(new Error("the connection to the WHIP publisher failed"));
    });
  }

  answer(offer: string): Promise<string> {
    const answer = acceptOffer(this.#connection, plainOffer(offer)).then(
      () => createAnswer(this.#connection),
      (error) => Promise.reject(new WeirError("bad-message", `the offer is malformed: ${messageOf(error)}`)),
    );
    this.#answering = answer.catch(() => {});
    return answer;
  }

  start(sink: SourceSink): void {
    this.#sink = sink;
    this.#ingest = new Ingest(this.#kinds, sink, this.#feedback);
    for (const transport of this.#connection.dtlsTransports) {
      transport.onStateChange.subscribe((state) => state === "closed" && this.end());
    }
    this.#ticker = setInterval(() => {
      const now = performance.now();
      if (now - this.#lastHeard > SILENCE_MS)
        this.end(new Error("nothing has come from the WHIP publisher for 10 s"));
      else this.#feed((ingest) => ingest.tick(now));
    }, TICK_MS);
  }

  requestKeyframe(): void {
    this.#feedback.pli();
  }

  setBitrate(_rendition: number, bitrate: number): void {
    this.#ingest?.setBitrate(bitrate);
  }

  setWatched(renditions: readonly number[]): void {
    this.#ingest?.setWatched(renditions.length > 0);
  }

  /** The publisher has left, or failed with `error`. */
  end(error?: Error): void {
    const sink = this.#sink;
    void this.close();
    sink?.end(error);
  }

  close(): Promise<void> {
    clearInterval(this.#ticker);
    this.#sink = this.#ingest = this.#video = undefined;
    this.#closing ??= Promise.resolve(this.#answering)
      .then(() => this.#connection.close())
      .then(this.#onClosed, this.#onClosed);
    return this.#closing;
  }

  #attach(track: werift.MediaStreamTrack, receiver: werift.RTCRtpReceiver): void {
    const kind = track.kind as RtpKind;
    this.#kinds.push(kind);
    track.onReceiveRtp.subscribe(({ header: { sequenceNumber, timestamp, marker, ssrc }, payload }) => {
      if (kind === "video" && this.#ingest && ssrc !== this.#video?.ssrc) this.#video = { receiver, ssrc };
      const now = performance.now();
      this.#lastHeard = now;
      this.#feed((ingest) =>
        ingest.receive(kind, { sequence: sequenceNumber, timestamp, marker, payload }, now),
      );
    });
    track.onReceiveRtcp.subscribe((packet) => {
      if (!("senderInfo" in packet)) return;
      this.#lastHeard = performance.now();
      this.#ingest?.onSenderReport(kind, packet.senderInfo.ntpTimestamp, packet.senderInfo.rtpTimestamp);
    });
  }

  #feed(work: (ingest: Ingest) => void): void {
    try {
      if (this.#ingest) work(this.#ingest);
    } catch (error) {
      this.end(new WeirError("unsupported", messageOf(error)));
    }
  }

  readonly #feedback: Feedback = {
    nack: (lost) =>
      this.#sendRtcp((senderSsrc, mediaSourceSsrc) => {
        const feedback = new werift.GenericNack({ senderSsrc, mediaSourceSsrc, lost });
        return new werift.RtcpTransportLayerFeedback({ feedback });
      }),
    pli: () =>
      this.#sendRtcp((senderSsrc, mediaSsrc) => {
        const feedback = new werift.PictureLossIndication({ senderSsrc, mediaSsrc });
        return new werift.RtcpPayloadSpecificFeedback({ feedback });
      }),
    remb: (bitrate) =>
      this.#sendRtcp((senderSsrc, mediaSsrc) => {
        const brExp = Math.max(0, 32 - Math.clz32(bitrate) - REMB_MANTISSA_BITS);
        const fields = { senderSsrc, mediaSsrc: 0, ssrcNum: 1, ssrcFeedbacks: [mediaSsrc] };
        const feedback = new werift.ReceiverEstimatedMaxBitrate({
          ...fields,
          brExp,
          brMantissa: bitrate >> brExp,
        });
        return new werift.RtcpPayloadSpecificFeedback({ feedback });
      }),
  };

  #sendRtcp(build: (ourSsrc: number, videoSsrc: number) => werift.RtcpPacket): void {
    if (!this.#video || this.#connection.connectionState !== "connected") return;
    const { receiver, ssrc } = this.#video;
    receiver.dtlsTransport.sendRtcp([build(receiver.rtcpSsrc, ssrc)]).catch(() => {});
  }
}
