import { WeirError } from "@weir/session";
import { parseAddress } from "../worker/address.ts";
import { WorkerConnection } from "../worker/connection.ts";
import { inline } from "../worker/inline.ts";
import { requireWebCodecs } from "../worker/webcodecs.ts";
import { capturePicture, captureSound } from "./capture.ts";
import { encoderConfig, VIDEO_CODECS, type VideoCodec } from "./codecs.ts";
import { NO_STATS, type PublisherStats, type ToPublisher } from "./messages.ts";
import type { Publication, PublicationState, PublishOptions } from "./publish.ts";

/** No event tells that a track was stopped by the page itself. */
const TRACK_CHECK_MS = 250;

export async function startPublishing(
  url: string | URL,
  stream: MediaStream,
  { codec, bitrate = 2_500_000, audioBitrate = 64_000, token, carrier, params }: PublishOptions,
): Promise<Publication> {
  const { server, name } = parseAddress(url);
  checkRange("bitrate", bitrate, 20_000, 100_000_000);
  checkRange("audioBitrate", audioBitrate, 6000, 256_000);
  if (!(stream instanceof MediaStream)) throw new TypeError("what is published must be a MediaStream");
  const video = stream.getVideoTracks().find(isLive);
  const audio = stream.getAudioTracks().find(isLive);
  if (!video && !audio) throw new WeirError("ended", "the stream has no live track");
  if (audio) requireWebCodecs("AudioEncoder");
  const picture = video && { track: video, codec: await chooseCodec(codec) };

  const script = inline("./publish.worker.ts");
  const connection = new WorkerConnection({
    script,
    server,
    names: { publish: name },
    token,
    carrier,
    params,
  });
  const publication = new WorkerPublication(connection);
  try {
    if (picture) publication.sendPicture(picture.track, picture.codec, bitrate);
    await Promise.all([untilOpen(connection), audio && publication.sendSound(audio, audioBitrate)]);
    return publication;
  } catch (error) {
    publication.close();
    throw error;
  }
}

class WorkerPublication extends EventTarget implements Publication {
  readonly #connection: WorkerConnection;
  readonly #port: MessagePort;
  readonly #closing = new AbortController();
  readonly #tracks = new Set<MediaStreamTrack>();
  #stats = NO_STATS;

  constructor(connection: WorkerConnection) {
    super();
    this.#connection = connection;
    this.#port = connection.port("publish");
    this.#port.onmessage = ({ data }: MessageEvent<PublisherStats>) => {
      this.#stats = data;
    };
    const timer = setInterval(() => this.#dropEndedTracks(), TRACK_CHECK_MS);
    let announced = this.state;
    connection.onStatus(() => {
      if (this.state === announced) return;
      announced = this.state;
      if (announced === "closed") {
        clearInterval(timer);
        this.#closing.abort();
      }
      this.dispatchEvent(new Event("statechange"));
    });
  }

  get state(): PublicationState {
    const { state } = this.#connection.status;
    if (state === "open") return "live";
    return state === "closed" ? "closed" : "reconnecting";
  }

  get error(): WeirError | undefined {
    return this.#connection.status.error;
  }

  get stats(): PublisherStats {
    return { ...this.#stats, carrier: this.#connection.status.carrier };
  }

  close(): void {
    this.#connection.close();
  }

  sendPicture(track: MediaStreamTrack, codec: VideoCodec, bitrate: number): void {
    this.#tracks.add(track);
    const capture = capturePicture(track, this.#closing.signal);
    this.#send({ type: "picture", capture, codec, bitrate, contentHint: track.contentHint ?? "" });
  }

  async sendSound(track: MediaStreamTrack, bitrate: number): Promise<void> {
    this.#tracks.add(track);
    this.#send({ type: "sound", capture: await captureSound(track, this.#closing.signal), bitrate });
  }

  #dropEndedTracks(): void {
    for (const track of this.#tracks) {
      if (isLive(track)) continue;
      this.#tracks.delete(track);
      this.#send({ type: "ended", kind: track.kind });
    }
    if (this.#tracks.size === 0) this.close();
  }

  #send(message: ToPublisher): void {
    this.#port.postMessage(message, "capture" in message ? [message.capture] : []);
  }
}

function untilOpen(connection: WorkerConnection): Promise<void> {
  return new Promise((resolve, reject) => {
    connection.onStatus(({ state, error }) => {
      if (state === "open") resolve();
      else if (error || state === "closed") reject(error ?? new WeirError("ended", "the stream ended"));
    });
  });
}

async function chooseCodec(asked: VideoCodec | undefined): Promise<VideoCodec> {
  if (asked !== undefined && !VIDEO_CODECS.includes(asked)) {
    throw new WeirError("unsupported", `there is no codec "${asked}": use ${VIDEO_CODECS.join(", ")}`);
  }
  requireWebCodecs("VideoEncoder");
  const candidates: VideoCodec[] = asked ? [asked] : ["h264", "vp8"];
  for (const codec of candidates) {
    const { supported } = await VideoEncoder.isConfigSupported(
      encoderConfig(codec, { width: 640, height: 360 }),
    );
    if (supported) return codec;
  }
  throw new WeirError("unsupported", `this browser cannot encode ${candidates.join(" or ")}`);
}

function checkRange(name: string, value: number, least: number, most: number): void {
  if (Number.isInteger(value) && value >= least && value <= most) return;
  throw new RangeError(
    `${name} must be a whole number of bits per second from ${least} to ${most}, not ${value}`,
  );
}

function isLive(track: MediaStreamTrack): boolean {
  return track.readyState === "live";
}
