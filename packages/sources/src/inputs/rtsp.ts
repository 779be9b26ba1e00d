import { X509Certificate } from "node:crypto";
import { readFile } from "node:fs/promises";
import { resolve } from "node:path";
import { messageOf, WeirError } from "@weir/session";
import type { FileOptions } from "../options.ts";
import { PipelineProcess } from "../process/pipeline-process.ts";
import { type Input, restarting } from "../process/pipeline-source.ts";

const SILENCE_MICROS = 5_000_000;
const ENCODE_IT = "percent-encode any #, / or ? in the password, as %23, %2F or %3F";

/** Pulls from a camera. The first attempt must succeed; after that it reconnects for ever. */
export async function openRtsp(text: string, options: FileOptions): Promise<Input> {
  const url = URL.parse(text);
  // Such a password ends the host early, so what seem to be the host and the port may be the user and part of it.
  const mayBeCut = /^\w+:\/\/[^/?#]*:[^/?#]*[/?#].*@/.test(text);
  if (!url?.hostname || (mayBeCut && url.hash.includes("@"))) {
    const problem = mayBeCut ? `is malformed: ${ENCODE_IT}` : "needs a valid host and port";
    throw new WeirError("unsupported", `the camera's URL ${problem}`);
  }
  // Some cameras take their password in the path or the query, so neither is ever shown.
  const label = mayBeCut ? "the camera" : `${url.protocol}//${url.host}`;
  const flags = {
    protocol_whitelist: "tcp,tls,rtp,udp",
    rtsp_flags: "prefer_tcp",
    timeout: `${SILENCE_MICROS}`,
    ...(await trustIn(options.ca)),
  };
  const input = { kind: "container", url: url.href, format: "rtsp", flags, live: true } as const;
  const start = (): PipelineProcess => new PipelineProcess({ input, options, trusted: true });
  const first = start();
  await first.opened.catch((cause) => {
    const hint = mayBeCut ? `; ${ENCODE_IT}` : options.ca ? "; its certificate may not be the one given" : "";
    throw new WeirError("network", `cannot play ${label}: ${messageOf(cause)}${hint}`);
  });
  return restarting(label, first, start);
}

/** Cameras sign their own certificates, so with no authority named none is checked. */
async function trustIn(path: string | undefined): Promise<Record<string, string>> {
  if (path === undefined) return { tls_verify: "0" };
  try {
    new X509Certificate(await readFile(path));
  } catch (error) {
    throw new WeirError(
      "unsupported",
      `cannot read a certificate from ${JSON.stringify(path)}: ${messageOf(error)}`,
    );
  }
  return { tls_verify: "1", ca_file: resolve(path) };
}
