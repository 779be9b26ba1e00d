import { WeirError } from "@weir/session";
import { requireFfmpeg } from "./decode/ffmpeg-process.ts";
import { loadCodecs } from "./encode/codecs.ts";
import { EncodedSource } from "./encode/encoded-source.ts";
import { checkLadderOptions } from "./encode/ladder.ts";
import { type FileOptions, fileSource } from "./file/file-source.ts";
import { openListener } from "./listen/listener.ts";
import { openRtsp } from "./rtsp.ts";
import type { Source } from "./source.ts";
import { openStdin } from "./stdin.ts";

const SCHEMES = ["rtmp", "srt", "rtsp", "rtsps"];

/**
 * Opens a file, `-` for standard input, an rtmp:// or srt:// address to listen on, or an rtsp:// camera.
 * Rejects, naming the cause, if it cannot. `loop` applies to files.
 */
export async function openSource(input: string, options: FileOptions = {}): Promise<Source> {
  const scheme = /^([a-z][a-z\d+.-]+):\/\//i.exec(input)?.[1]?.toLowerCase();
  if (scheme === undefined && input !== "-") return fileSource(input, options);
  checkLadderOptions(options);
  const url = scheme === undefined ? undefined : parseUrl(input, scheme);
  await requireFfmpeg(scheme ? `${scheme}:// input` : "standard input");
  const codecs = await loadCodecs();
  if (!url) return new EncodedSource(await openStdin(codecs, options), options);
  const opening = url.protocol.startsWith("rtsp")
    ? openRtsp(url, codecs, options)
    : openListener(url, options);
  return new EncodedSource(await opening, options);
}

/** Its errors never quote the URL, which may hold a key. */
function parseUrl(input: string, scheme: string): URL {
  if (!SCHEMES.includes(scheme)) {
    throw new WeirError(
      "unsupported",
      `${scheme}:// is not an input; give a file, -, rtmp://, srt:// or rtsp://`,
    );
  }
  const url = URL.parse(input);
  if (!url?.hostname) throw new WeirError("unsupported", `the ${scheme}:// URL needs a valid host and port`);
  return url;
}
