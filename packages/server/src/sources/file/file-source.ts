import { closeSync, constants, fstatSync, openSync, readSync } from "node:fs";
import { resolve } from "node:path";
import { messageOf, WeirError } from "@weir/session";
import type { Decoding } from "../decode/decoding.ts";
import { FfmpegDecoder, SELF_CONTAINED } from "../decode/ffmpeg-decoder.ts";
import { ffmpegProblem } from "../decode/ffmpeg-process.ts";
import { playRecording } from "../decode/play.ts";
import { type Codecs, loadCodecs } from "../encode/codecs.ts";
import { EncodedSource } from "../encode/encoded-source.ts";
import { checkLadderOptions, type LadderOptions } from "../encode/ladder.ts";
import type { Source } from "../source.ts";
import { looped } from "./loop.ts";
import { findTruncation } from "./truncation.ts";

export interface FileOptions extends LadderOptions {
  /** Start again at the end, without a pause. */
  loop?: boolean;
}

const FILE_ERRORS: Record<string, string> = {
  ENOENT: "there is no such file",
  ENOTDIR: "there is no such file",
  EACCES: "permission to read it is denied",
};

/** Plays a video or sound file in real time. Rejects, naming the cause, if it cannot be played. */
export async function fileSource(path: string, options: FileOptions = {}): Promise<Source> {
  checkLadderOptions(options);
  const codecs = await loadCodecs();
  const fail = (cause: unknown): never => {
    const { code = "" } = cause as NodeJS.ErrnoException;
    const message = `cannot play ${JSON.stringify(path)}: ${FILE_ERRORS[code] ?? messageOf(cause)}`;
    throw new WeirError(code === "ENOENT" ? "not-found" : "unsupported", message, { cause });
  };
  const decoding = await decodeFile(resolve(path), codecs, options).catch(fail);
  return new EncodedSource(
    {
      play: (encoder, signal) => playRecording(decoding, encoder, signal).catch(fail),
      close: () => decoding.close(),
    },
    options,
  );
}

async function decodeFile(path: string, codecs: Codecs, options: FileOptions): Promise<Decoding> {
  checkWhole(path);
  const problem = await ffmpegProblem();
  const open = async (): Promise<Decoding> => {
    if (problem) return (await import("./built-in-decoder.ts")).decodeBuiltIn(path, codecs, options, problem);
    return new FfmpegDecoder({ url: `file:${path}`, protocols: "file", flags: SELF_CONTAINED }, options).open(
      codecs,
    );
  };
  return options.loop ? looped(await open(), open) : open();
}

function checkWhole(path: string): void {
  // Opening a named pipe would otherwise wait for its writer.
  const file = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  try {
    const stats = fstatSync(file);
    if (stats.isDirectory()) throw new Error("it is a directory");
    if (!stats.isFile()) throw new Error("it is not a regular file; give a pipe on standard input");
    if (stats.size === 0) throw new Error("it is empty");
    const truncation = findTruncation((position, length) => {
      const bytes = Buffer.alloc(length);
      return bytes.subarray(0, readSync(file, bytes, 0, length, position));
    }, stats.size);
    if (truncation) throw new Error(truncation);
  } finally {
    closeSync(file);
  }
}
