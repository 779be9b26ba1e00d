import { type ChildProcess, execFile, spawn } from "node:child_process";
import { promisify } from "node:util";
import { onTestFinished } from "vitest";

/** Runs ffmpeg. `flags` are split at spaces; `paths` are not. Resolves with what it printed. */
export async function ffmpeg(flags: string, ...paths: string[]): Promise<string> {
  const args = ["-nostdin", "-v", "error", "-y", ...flags.split(" ").filter(Boolean), ...paths];
  return (await promisify(execFile)("ffmpeg", args)).stderr;
}

/** Sends a small moving picture and a tone in real time, as OBS would, until the test ends. */
export function publish(
  url: string,
  format = url.startsWith("rtmp") ? "flv" : "mpegts",
  extra = "",
): ChildProcess {
  const flags =
    "-nostdin -v quiet -re -f lavfi -i testsrc2=s=160x90:r=30[out0];sine[out1] " +
    `-c:v libx264 -preset ultrafast -tune zerolatency -g 15 -c:a aac -flush_packets 1 ${extra} -f ${format}`;
  const child = spawn("ffmpeg", [...flags.split(/ +/), url], { stdio: ["ignore", "pipe", "ignore"] });
  onTestFinished(() => void child.kill("SIGKILL"));
  return child;
}
