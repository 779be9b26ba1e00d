import { createSocket } from "node:dgram";
import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { onTestFinished } from "vitest";
import { publish } from "./ffmpeg.ts";

const DESCRIPTION =
  "v=0\r\ns=Camera\r\nt=0 0\r\nm=video 0 RTP/AVP 96\r\na=rtpmap:96 H264/90000\r\na=control:video\r\n";

/** An RTSP camera on loopback that wants a password, and sends ffmpeg's RTP over the same connection. */
export async function startCamera(credentials: string): Promise<{ port: number; drop(): void }> {
  const viewers = new Set<Socket>();
  const rtp = createSocket("udp4").bind(0, "127.0.0.1");
  await once(rtp, "listening");
  rtp.on("message", (packet) => {
    const header = Buffer.of(0x24, 0, packet.length >> 8, packet.length & 0xff);
    if ((packet.readUInt8(1) & 0x7f) === 96)
      for (const viewer of viewers) viewer.write(Buffer.concat([header, packet]));
  });
  publish(`rtp://127.0.0.1:${rtp.address().port}?rtcpport=${rtp.address().port}`, "rtp", "-an");

  const server = createServer((socket) => {
    socket.on("error", () => {}).on("close", () => viewers.delete(socket));
    socket.on("data", (bytes) => {
      const request = bytes.toString();
      const sequence = /CSeq: \d+/.exec(request)?.[0];
      const reply = (status: string, header: string, body = "") =>
        socket.write(
          `RTSP/1.0 ${status}\r\n${sequence}\r\n${header}\r\nContent-Length: ${body.length}\r\n\r\n${body}`,
        );
      if (!sequence) return;
      if (!request.includes(btoa(credentials)))
        reply("401 Unauthorized", 'WWW-Authenticate: Basic realm="camera"');
      else if (request.startsWith("DESCRIBE")) reply("200 OK", "Content-Type: application/sdp", DESCRIPTION);
      else reply("200 OK", "Session: 1\r\nTransport: RTP/AVP/TCP;unicast;interleaved=0-1");
      if (request.startsWith("PLAY")) viewers.add(socket);
    });
  }).listen(0, "127.0.0.1");
  await once(server, "listening");

  const drop = () => {
    for (const viewer of viewers) viewer.destroy();
  };
  onTestFinished(() => {
    drop();
    server.close();
    rtp.close();
  });
  return { port: (server.address() as AddressInfo).port, drop };
}
