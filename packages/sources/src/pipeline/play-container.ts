import { setTimeout as sleep } from "node:timers/promises";
import { AV_CODEC_ID_H264, AV_PKT_DATA_NEW_EXTRADATA } from "node-av/constants";
import type { Frame, Packet } from "node-av/lib";
import type { Need } from "../need.ts";
import type { SourceOptions } from "../options.ts";
import type { ContainerInput } from "../process/messages.ts";
import { activity } from "./activity.ts";
import { nowMicros, stampOf, toStamp } from "./av.ts";
import { Backlog } from "./backlog.ts";
import { CatchUpBudget } from "./catch-up-budget.ts";
import { Copier } from "./copier.ts";
import { Decoder } from "./decoder.ts";
import type { Demuxed } from "./demux.ts";
import type { LadderEncoder } from "./ladder-encoder.ts";
import { looped } from "./loop.ts";
import { openContainer } from "./open-container.ts";
import { InputPacer } from "./pacer.ts";
import { pictureOf } from "./picture.ts";
import { Queue } from "./queue.ts";
import { Resampler } from "./resampler.ts";
import { Timeline, type TrackKind } from "./timeline.ts";
import type { Track } from "./tracks.ts";

/** What is read ahead on one track. Beyond it the sender waits. */
const READ_AHEAD = { bytes: 16 << 20, packets: 4096 };
/** Microseconds of a live input that are due and wait: with more, it is not encoded; with far more, not decoded. */
const BEHIND = { stale: 300_000, hopeless: 5_000_000 };
/** A stale picture is still shown this often. */
const STALE_INTERVAL = 500_000;
/** A file's sound that begins within this is announced at once. A second catalog would cost a keyframe. */
const ANNOUNCE_AHEAD = 2e6;
/** The most by which a picture is shown after its place in the stream. */
const MAX_REORDER = 60e6;

export interface ContainerSettings {
  readonly maxPixels: number;
  readonly options: SourceOptions;
  readonly need: Need;
  /** Resolves when a recording is to begin. */
  onOpen(): Promise<void>;
}

interface Placed {
  readonly track: Track;
  readonly packet: Packet;
  readonly size: number;
  readonly arrivedAt: number;
  /** On the timeline. Absent for a packet that is not to be shown. */
  readonly time: number | undefined;
}

/** Demux, then one timeline, then for each track: decode, wait until due, and encode. What nobody needs is not decoded. */
export async function playContainer(
  input: ContainerInput,
  encoder: LadderEncoder,
  settings: ContainerSettings,
): Promise<void> {
  const openedFrom = nowMicros();
  const demuxed = await openContainer(input, settings.need);
  const started = settings.onOpen();
  if (!input.live) await started;
  const packets = input.loop ? looped(demuxed, () => openContainer(input)) : demuxed;
  await new Player(input.live, encoder, settings).play(packets, openedFrom);
}

class Player {
  readonly #live: boolean;
  readonly #encoder: LadderEncoder;
  readonly #settings: ContainerSettings;
  readonly #timeline: Timeline;
  readonly #pacer: InputPacer;
  readonly #queues = { video: new Queue<Placed>(), audio: new Queue<Placed>() };
  readonly #queuedBytes = { video: 0, audio: 0 };
  readonly #catchUp = { video: new CatchUpBudget(), audio: new CatchUpBudget() };
  #shownAt = -Infinity;
  #played = false;
  #backlog: Backlog | undefined;
  /** The pictures up to this time came while a backlog was decoded, before anyone had been shown one. */
  #wokeAt = -Infinity;
  /** Once a picture has had to be encoded, the rest are: each change costs viewers a new catalog. */
  #copying: boolean;

  constructor(live: boolean, encoder: LadderEncoder, settings: ContainerSettings) {
    this.#live = live;
    this.#encoder = encoder;
    this.#settings = settings;
    this.#copying = settings.options.copy === true;
    this.#timeline = new Timeline(live, (what) => encoder.warn(`${what}; playing on`));
    this.#pacer = new InputPacer(live);
    // A still input has no next picture to bring this about.
    settings.need.on("change", () => settings.need.isNeeded && void this.#backlog?.decode());
  }

  async play(packets: AsyncIterable<Demuxed>, openedFrom: number): Promise<void> {
    await Promise.all([this.#read(packets, openedFrom), this.#playTrack("video"), this.#playTrack("audio")]);
    if (!this.#played && !this.#live) throw new Error("nothing in it could be decoded");
  }

  async #read(packets: AsyncIterable<Demuxed>, openedFrom: number): Promise<void> {
    for await (const { track, packet, dts, pts, duration, preroll } of packets) {
      activity.onInput();
      const [now, { kind }, { size }] = [nowMicros(), track, packet];
      const placed = preroll ? undefined : this.#timeline.place(kind, dts ?? pts, now);
      const reorder = (pts ?? 0) - (dts ?? pts ?? 0);
      const most = this.#live ? 1e6 : MAX_REORDER;
      const time = placed === undefined ? placed : placed + (reorder > 0 && reorder < most ? reorder : 0);
      // With no stated time to be shown, a picture gets one from the decoder, in order.
      Object.assign(packet, { dts: toStamp(placed), pts: toStamp(pts === undefined ? pts : time) });
      packet.duration = toStamp(duration);
      if (time !== undefined) this.#pacer.onArrival(time, now);
      if (time !== undefined && this.#live) this.#date(time, now, openedFrom);
      if (this.#pacer.holding) this.#encoder.warn("the input is faster than real time; slowing it down");
      const queue = this.#queues[kind];
      queue.put({ track, packet, size, time, arrivedAt: now });
      this.#queuedBytes[kind] += size;
      while (queue.items.length >= READ_AHEAD.packets || this.#queuedBytes[kind] >= READ_AHEAD.bytes)
        await queue.changed();
    }
    for (const queue of Object.values(this.#queues)) queue.end();
  }

  /** The first packets waited while the input was probed, so the promptest dates them all. A sender that rushes gains no more than that wait. */
  #date(time: number, now: number, openedFrom: number): void {
    const encoder = this.#encoder;
    encoder.origin = Math.max(openedFrom, Math.min(encoder.origin ?? Infinity, now - time));
  }

  async #playTrack(kind: TrackKind): Promise<void> {
    let current: { track: Track; play(packet: Packet | null): Promise<void> } | undefined;
    let skipping = false;
    for await (const { track, packet, size, arrivedAt, time = Infinity } of this.#queues[kind]) {
      this.#queuedBytes[kind] -= size;
      if (track !== current?.track) {
        if (kind === "video") this.#backlog?.drop();
        await current?.play(null);
        this.#encoder.expect(track.kinds);
        if (track.choice) this.#encoder.log("info", track.choice);
        current = { track, play: kind === "video" ? this.#videoPlayer(track) : this.#audioPlayer(track) };
      }
      if (this.#live && time < Infinity)
        this.#catchUp[kind].onPacket(
          -this.#pacer.waitFor(time, arrivedAt),
          -this.#pacer.waitFor(time, nowMicros()),
        );
      if (kind === "video") this.#encoder.expectPicture();
      skipping = this.#isBehind(kind, time, BEHIND.hopeless) || (skipping && !packet.isKeyframe);
      if (skipping && kind === "video") this.#lose(time);
      if (skipping) this.#encoder.warn("the input cannot be decoded in real time; skipping ahead");
      else await current.play(packet);
      packet.free();
    }
    await current?.play(null);
  }

  #videoPlayer(track: Track): (packet: Packet | null) => Promise<void> {
    const { maxPixels, options, need } = this.#settings;
    const decoder = new Decoder(track.parameters, maxPixels);
    let last = -Infinity;
    let copiedUntil = -Infinity;
    let hasShown = false;
    const timeOf = (frame: Frame): number =>
      stampOf(frame.pts) ?? stampOf(frame.bestEffortTimestamp) ?? Math.max(0, last + Number(frame.duration));
    const show = (frame: Frame): void => {
      hasShown = true;
      this.#shownAt = nowMicros();
      this.#encoder.pushPicture(pictureOf(frame, last, track.framing));
    };
    const backlog = new Backlog(decoder, (frame) => {
      this.#wokeAt = this.#queues.video.items.at(-1)?.time ?? -Infinity;
      if (!frame) return;
      last = timeOf(frame);
      show(frame);
    });
    this.#backlog = backlog;
    const decode = async (packet: Packet | null): Promise<void> => {
      // The first picture is needed for the catalog.
      if (packet && hasShown && !need.isNeeded && (await this.#rest(packet))) {
        await backlog.hold(packet);
        this.#encoder.skip("video");
        if (!need.isNeeded) return;
        return backlog.decode();
      }
      await backlog.decode();
      for await (const frame of decoder.decode(packet)) {
        last = timeOf(frame);
        await this.#until(last);
        await this.#encoder.readyToRecord();
        const isStale =
          this.#isBehind("video", last, BEHIND.stale) && nowMicros() - this.#shownAt < STALE_INTERVAL;
        if (isStale && last > copiedUntil) this.#lose(last);
        if (isStale || last <= copiedUntil) frame.free();
        else show(frame);
      }
    };
    if (!this.#copying) return decode;
    const giveUp = (why: string): void => {
      this.#copying = false;
      this.#encoder.warn(`the picture is encoded again, since ${why}`);
    };
    if (track.parameters.codecId !== AV_CODEC_ID_H264) {
      giveUp("it is not H.264");
      return decode;
    }
    const copier = new Copier(
      track,
      { ...options, maxPixels },
      {
        giveUp,
        decode,
        copy: async (frame, rendition) => {
          await this.#until(frame.timestamp);
          copiedUntil = frame.timestamp;
          this.#encoder.pushCopy(frame, rendition);
        },
      },
    );
    return (packet) => copier.push(packet);
  }

  #audioPlayer({ parameters }: Track): (packet: Packet | null) => Promise<void> {
    const decoder = new Decoder(parameters, this.#settings.maxPixels);
    const resampler = new Resampler();
    let first = true;
    return async (packet) => {
      const mayRest = packet && !first && !this.#settings.need.isNeeded;
      if (mayRest && !packet.getSideData(AV_PKT_DATA_NEW_EXTRADATA) && (await this.#rest(packet)))
        return this.#encoder.skip("audio");
      // A file waits for its picture, so its sound would begin and then pause.
      if (!this.#live && this.#settings.need.isNeeded) await this.#backlog?.decode();
      for await (const frame of decoder.decode(packet)) {
        for (const { samples, timestamp } of resampler.convert(frame)) {
          if (first && !this.#live && this.#pacer.waitFor(timestamp, nowMicros()) < ANNOUNCE_AHEAD)
            this.#encoder.announceAudio();
          await this.#until(timestamp);
          if (!this.#isBehind("audio", timestamp, BEHIND.stale))
            this.#encoder.pushAudio(samples, timestamp, first);
          first = false;
        }
      }
      if (!packet) resampler.free();
    };
  }

  /** Waits until `packet` is due, or the input is needed. Resolves with whether it is still not. */
  async #rest(packet: Packet): Promise<boolean> {
    const { need } = this.#settings;
    const time = stampOf(packet.dts);
    if (time !== undefined) await this.#until(time, () => need.isNeeded);
    return !need.isNeeded;
  }

  #lose(time: number): void {
    if (time > this.#wokeAt) activity.onPictureLost(time);
  }

  async #until(time: number, isOver?: () => boolean): Promise<void> {
    this.#played = true;
    // In steps, since a live input's backlog may turn out to be due at once.
    for (
      let wait = this.#pacer.waitFor(time, nowMicros());
      wait > 500 && !isOver?.();
      wait = this.#pacer.waitFor(time, nowMicros())
    )
      await sleep(Math.min(100, Math.ceil(wait / 1000)));
  }

  /** Whether something so much later than `time` is already due. */
  #isBehind(kind: TrackKind, time: number, limit: number): boolean {
    const catchUp = this.#catchUp[kind];
    const by = limit + (this.#encoder.isRecorded ? catchUp.allowance : 0);
    const newest = this.#queues[kind].items.at(-1)?.time ?? -Infinity;
    const isBehind = this.#live && newest > time + by && this.#pacer.waitFor(time + by, nowMicros()) <= 0;
    if (isBehind) catchUp.reset();
    return isBehind;
  }
}
