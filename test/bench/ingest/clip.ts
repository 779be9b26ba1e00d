import { execFileSync } from "node:child_process";

export const FPS = 30;
/** The video's number is written along its top in this many cells, lowest bit first. */
export const CELLS = 12;

/** 720p H.264 as a camera makes it, with its audio twice: in AAC, and in G.711 for RTSP. */
export function makeClip(path: string, seconds: number): void {
  const box = (bit: number): string =>
    `drawbox=x=iw*${bit}/${CELLS}:w=iw/${CELLS}:h=ih/10:c=white:t=fill:enable='mod(floor(n/${2 ** bit}),2)'`;
  const boxes = Array.from({ length: CELLS }, (_, bit) => box(bit));
  const picture = [`testsrc2=s=1280x720:r=${FPS}:d=${seconds}`, "drawbox=h=ih/10:c=black:t=fill", ...boxes];
  const flags = [
    `-v error -y -f lavfi -i ${picture} -f lavfi -i sine=r=48000:d=${seconds} -map 0 -map 1 -map 1`,
    `-c:v libx264 -preset veryfast -tune zerolatency -b:v 3M -g ${2 * FPS} -x264-params repeat-headers=1`,
    "-c:a:0 aac -c:a:1 pcm_mulaw -filter:a:1 aresample=8000,asetnsamples=160",
  ];
  execFileSync("ffmpeg", [...flags.join(" ").split(" "), path]);
}
