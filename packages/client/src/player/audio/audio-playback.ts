import type { Micros } from "@weir/dccp";
import { type AudioTrack, enqueue, type Frame, MAX_QUEUED_FRAMES } from "@weir/media";
import { type Scheduler, Task } from "@weir/session";
import { ClockOffset } from "../../worker/clock-offset.ts";
import { SAMPLE_RATE, toMicros, toSamples } from "../../worker/sample-rate.ts";
import type { SpeakerReport } from "../messages.ts";
import { RecentMedian } from "../recent-median.ts";
import type { AudioChunk } from "./jitter-buffer.ts";

/** Packets wait here until they are this close to being needed. The worklet's buffer holds a second. */
const DECODE_AHEAD: Micros = 200_000;
/** For the message to the worklet, and for a busy machine. */
const HANDOVER: Micros = 5000;
/** Audio starts once the jitter buffer has had time to allow for the output, or it would start with a gap. */
const SETTLING: Micros = 120_000;

interface Packet {
  readonly frame: Frame;
  playAt: Micros;
  submittedAt?: Micros;
}

export interface AudioListener {
  onDecoded(): void;
  onUnsupported(what: string): void;
}

/** The worker's end of the audio: decodes it, and tells the worklet when each packet is due. */
export class AudioPlayback {
  framesDecoded = 0;
  played: Micros = 0;
  concealed: Micros = 0;
  readonly #scheduler: Scheduler;
  readonly #listener: AudioListener;
  readonly #task = new Task((now) => this.#submit(now));
  readonly #waiting: Packet[] = [];
  /** Chromium numbers its output as if no packet were ever lost, so it is matched to the input by order. */
  #decoding: Packet[] = [];
  readonly #decodeTime = new RecentMedian();
  #track: AudioTrack | undefined;
  #decoder: AudioDecoder | undefined;
  #worklet: MessagePort | undefined;
  #report: SpeakerReport | undefined;
  /** From the output's clock to the earliest time that the worklet asks for a sample. */
  #outputClock = new ClockOffset();
  #outputLatency: Micros | undefined;
  #audibleFrom: Micros = 0;
  #plannedDelay: Micros = 0;

  constructor(scheduler: Scheduler, listener: AudioListener) {
    this.#scheduler = scheduler;
    this.#listener = listener;
  }

  /** How long before it is heard a packet must be here. Undefined while nothing can be heard. */
  get lead(): Micros | undefined {
    if (this.#outputLatency === undefined || !this.#track) return undefined;
    return this.#outputLatency + (this.#decodeTime.value ?? 0) + HANDOVER;
  }

  /** From a sample's timestamp to the time at which it is heard. */
  get delay(): Micros | undefined {
    if (this.lead === undefined || !this.#report?.played) return undefined;
    return this.#plannedDelay + toMicros(this.#report.lateness);
  }

  configure(track: AudioTrack | undefined): void {
    const unchanged = track?.channels === this.#track?.channels && track?.codec === this.#track?.codec;
    this.#track = track;
    if (!unchanged) this.#restart();
  }

  connect(worklet: MessagePort): void {
    this.#worklet?.close();
    this.#worklet = worklet;
    this.#report = undefined;
    this.#outputClock = new ClockOffset();
    worklet.onmessage = ({ data: report }: MessageEvent<SpeakerReport>) => {
      this.#outputClock.observe(toMicros(report.renderedTo), this.#scheduler.now());
      this.played += toMicros(report.played - (this.#report?.played ?? 0));
      this.concealed += toMicros(report.concealed - (this.#report?.concealed ?? 0));
      this.#report = report;
    };
  }

  /** From the worklet to the ear; undefined while the output is stopped. */
  setOutputLatency(latency: Micros | undefined): void {
    if (latency === undefined) this.#outputClock = new ClockOffset();
    if (this.#outputLatency === undefined) this.#audibleFrom = this.#scheduler.now() + SETTLING;
    this.#outputLatency = latency;
  }

  push(frame: Frame, playAt: Micros, now: Micros): void {
    if (this.#waiting.length >= MAX_QUEUED_FRAMES) this.#waiting.shift();
    enqueue(this.#waiting, { frame, playAt });
    this.#submit(now);
  }

  close(): void {
    this.configure(undefined);
    this.#scheduler.retire(this.#task);
    this.#worklet?.close();
  }

  #submit(now: Micros): void {
    const ahead = (this.lead ?? 0) + DECODE_AHEAD;
    for (let packet = this.#waiting[0]; packet && packet.playAt - ahead <= now; packet = this.#waiting[0]) {
      this.#waiting.shift();
      if (this.#decoder?.state !== "configured" || this.#isBehind(this.#decoder, now)) continue;
      const { data, timestamp } = packet.frame;
      packet.submittedAt = now;
      this.#decoding.push(packet);
      this.#decoder.decode(new EncodedAudioChunk({ type: "key", timestamp, data }));
    }
    this.#scheduler.schedule(this.#task, (this.#waiting[0]?.playAt ?? Infinity) - ahead);
  }

  /** On a starved machine the decoder's backlog would count as `lead`, and hold the video back by seconds. */
  #isBehind(decoder: AudioDecoder, now: Micros): boolean {
    const waited = now - (this.#decoding[0]?.submittedAt ?? now);
    return (
      this.#decoding.length >= MAX_QUEUED_FRAMES || (decoder.decodeQueueSize > 1 && waited > DECODE_AHEAD)
    );
  }

  #restart(): void {
    if (this.#decoder?.state === "configured") this.#decoder.close();
    this.#decoding = [];
    if (!this.#track) return;
    const { codec, channels } = this.#track;
    const giveUp = (): void => this.#listener.onUnsupported(`${codec} sound`);
    if (typeof AudioDecoder === "undefined") return void giveUp();
    this.#decoder = new AudioDecoder({
      output: (audio) => this.#onOutput(audio),
      // One bad packet closes a decoder.
      error: (error) => (error.name === "NotSupportedError" ? giveUp() : this.#restart()),
    });
    // An Opus decoder gives the rate that it is asked for, whatever the encoder was fed.
    this.#decoder.configure({ codec, sampleRate: SAMPLE_RATE, numberOfChannels: Math.min(2, channels) });
  }

  #onOutput(audio: AudioData): void {
    const packet = this.#decoding.shift();
    const renderOffset = this.#outputClock.value;
    const now = this.#scheduler.now();
    const audible = now >= this.#audibleFrom && Number.isFinite(renderOffset);
    if (packet && audible && this.#outputLatency !== undefined) {
      this.#decodeTime.add(now - (packet.submittedAt as Micros));
      this.#plannedDelay = packet.playAt - packet.frame.timestamp;
      const left = planeOf(audio, 0);
      this.#worklet?.postMessage({
        left,
        right: audio.numberOfChannels > 1 ? planeOf(audio, 1) : left,
        timestamp: toSamples(packet.frame.timestamp),
        dueAt: toSamples(packet.playAt - this.#outputLatency - renderOffset),
      } satisfies AudioChunk);
    }
    audio.close();
    this.framesDecoded++;
    this.#listener.onDecoded();
  }
}

function planeOf(audio: AudioData, planeIndex: number): Float32Array {
  const plane = new Float32Array(audio.numberOfFrames);
  audio.copyTo(plane, { planeIndex, format: "f32-planar" });
  return plane;
}
