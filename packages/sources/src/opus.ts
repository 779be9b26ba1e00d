import type { AudioTrack } from "@weir/media";

export const SAMPLE_RATE = 48_000;
export const PACKET_MICROS = 20_000;
export const PACKET_SAMPLES = (SAMPLE_RATE * PACKET_MICROS) / 1e6;

export function opusTrack(channels: number): AudioTrack {
  return { codec: "opus", sampleRate: SAMPLE_RATE, channels, bitrate: channels === 1 ? 32_000 : 64_000 };
}
