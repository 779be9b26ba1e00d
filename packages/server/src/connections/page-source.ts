import {
  type Attachment,
  asWeirError,
  cueBudget,
  MediaReceiver,
  RemoteEncoder,
  UplinkMessage,
  type UplinkReport,
  WeirError,
} from "@weir/session";
import type { PageSink, PublishRequest } from "../broadcasts/local-publisher.ts";
import type { Limits } from "../limits.ts";
import { rounded, toBitrate, toMs } from "../stats/units.ts";

/** A client pings after 250 ms of quiet, so this much means that its path has failed. */
const SILENT_PUBLISHER = 1_000_000;
/** Well over what a publisher allows itself, since the network may bunch its cues up. */
const CUE_BURST_SECONDS = 10;

/** A page that publishes, as a source. */
export function pagePublishRequest(attachment: Attachment, limits: Limits): PublishRequest {
  const { session, scheduler } = attachment;
  const { maxFrameSize, maxReassemblyBytes } = limits;
  const spendOnCue = cueBudget(CUE_BURST_SECONDS);
  let receiver: MediaReceiver | undefined;
  let uplink: UplinkReport | undefined;
  attachment.on(UplinkMessage, (report) => {
    uplink = report;
  });
  const encoder = new RemoteEncoder(attachment, (rendition) => receiver?.requestKeyframe(rendition));
  const start = (sink: PageSink): void => {
    // The end of its session may be a page that is reloading, or moving to a better carrier.
    attachment.onClose(() => (attachment.hasEnded ? sink.finish() : sink.end()));
    receiver = new MediaReceiver(
      attachment,
      {
        onCatalog(catalog, epoch): void {
          const { heardOffset } = session.peerClock;
          // A page stamps its frames by the clock of its pings. The first frames wait for its encoders to start.
          if (heardOffset !== undefined) sink.setClock?.(scheduler.now() + heardOffset);
          encoder.onCatalog(catalog, epoch);
          sink.setCatalog(catalog);
        },
        onVideo: (frame) => sink.pushVideo(frame, frame.rendition),
        onAudio: (frame) => sink.pushAudio(frame),
        onCue(cue): void {
          spendOnCue(cue.json, scheduler.now());
          sink.pushCue(cue);
        },
      },
      { maxFrameSize, maxReassemblyBytes },
    );
  };
  return {
    kind: "page",
    source: Object.assign(encoder, { passesThrough: true, start, close: () => {} }),
    isSilent: () => scheduler.now() - session.lastHeardAt > SILENT_PUBLISHER,
    linkStats() {
      const { rtt, lossEventRate = 0 } = receiver?.stats ?? {};
      return {
        carrier: session.carrier.name,
        rttMs: toMs(rtt || undefined),
        queueDelayMs: toMs(uplink?.queueDelay),
        lossEventRate: rounded(lossEventRate, 4),
        allowedBitrate: toBitrate(uplink?.allowedRate),
        targetBitrate: toBitrate(uplink?.targetRate),
        framesDropped: uplink?.framesDropped,
        limitedBy: uplink?.limitedBy,
      };
    },
    dismiss: (error = new WeirError("unauthorized", "the server ended this broadcast")) =>
      attachment.close(asWeirError(error, "internal")),
  };
}
