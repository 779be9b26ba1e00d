import { type Counters, observe } from "./observer.ts";
import { HEIGHT, WIDTH } from "./picture.ts";
import { AUDIO_BITRATE, startSource, VIDEO_BITRATE } from "./source.ts";

/** No STUN or TURN. Apart from the codec and the caps, everything is left at Chromium's defaults. */
let peer: RTCPeerConnection;

/** Gives the offer without its candidates, and the loopback port that the relay must lead to. */
export async function offer(): Promise<{ sdp: string; port: number }> {
  peer = new RTCPeerConnection({ bundlePolicy: "max-bundle" });
  const stream = startSource();
  for (const track of stream.getTracks()) {
    const isVideo = track.kind === "video";
    const transceiver = peer.addTransceiver(track, {
      direction: "sendonly",
      streams: [stream],
      sendEncodings: [{ maxBitrate: isVideo ? VIDEO_BITRATE : AUDIO_BITRATE }],
    });
    if (isVideo) transceiver.setCodecPreferences(h264WithRepair());
  }
  const port = new Promise<number>((resolve, reject) => {
    peer.onicecandidate = ({ candidate }): void => {
      if (!candidate) reject(new Error("Chromium offered no UDP candidate on 127.0.0.1"));
      else if (candidate.protocol === "udp" && candidate.address === "127.0.0.1")
        resolve(candidate.port as number);
    };
  });
  const { sdp = "" } = await peer.createOffer();
  await peer.setLocalDescription({ type: "offer", sdp });
  return { sdp, port: await port };
}

export async function answer(offered: string, muted: boolean): Promise<string> {
  peer = new RTCPeerConnection({ bundlePolicy: "max-bundle" });
  const video = Object.assign(document.createElement("video"), {
    autoplay: true,
    muted,
    width: WIDTH,
    height: HEIGHT,
  });
  document.body.append(video);
  peer.ontrack = ({ streams }): void => {
    video.srcObject ??= streams[0] ?? null;
  };
  await peer.setRemoteDescription({ type: "offer", sdp: offered });
  const { sdp = "" } = await peer.createAnswer();
  await peer.setLocalDescription({ type: "answer", sdp });
  observe(() => video, counters);
  return sdp;
}

export function accept(sdp: string): Promise<void> {
  return peer.setRemoteDescription({ type: "answer", sdp });
}

/** The relay is the only candidate that either end is told of, so no packet can go round it. */
export function dial(relayPort: number): Promise<void> {
  return peer.addIceCandidate({
    candidate: `candidate:1 1 udp 2122260223 127.0.0.1 ${relayPort} typ host`,
    sdpMLineIndex: 0,
  });
}

function h264WithRepair(): RTCRtpCodec[] {
  const codecs = RTCRtpReceiver.getCapabilities("video")?.codecs ?? [];
  const h264 = codecs.filter(({ sdpFmtpLine = "" }) =>
    /packetization-mode=1;profile-level-id=42e0/.test(sdpFmtpLine),
  );
  if (h264.length === 0) throw new Error("this Chromium has no H.264 for WebRTC");
  return [...h264, ...codecs.filter(({ mimeType }) => /\/(rtx|red|ulpfec|flexfec)/.test(mimeType))];
}

async function counters(): Promise<Counters> {
  const inbound = [...(await peer.getStats()).values()].filter(({ type }) => type === "inbound-rtp");
  const [video = {}, audio = {}] = ["video", "audio"].map((kind) =>
    inbound.find((stats) => stats.kind === kind),
  );
  const { bytesReceived = 0, retransmittedBytesReceived = 0, fecBytesReceived = 0 } = video;
  const { packetsReceived = 1, retransmittedPacketsReceived = 0, packetsLost = 0 } = video;
  // The statistics do not tell a useful retransmission from padding. Each loss is credited with one.
  const useful = Math.max(0, Math.min(packetsLost, retransmittedPacketsReceived));
  const repaired = 1 + useful / (packetsReceived - retransmittedPacketsReceived);
  return {
    videoBytes: (bytesReceived - retransmittedBytesReceived - fecBytesReceived) * repaired,
    audioGapMs: audio.concealedSamples / 48,
    audioMs: audio.totalSamplesReceived / 48,
  };
}
