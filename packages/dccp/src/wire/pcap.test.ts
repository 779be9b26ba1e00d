import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { samplePackets } from "../testing/victim.ts";
import { decodePacket, encodePacket } from "./codec.ts";
import { createPacket, PacketType } from "./packet.ts";
import { pcapHeader, pcapRecord } from "./pcap.ts";

const hasTshark = !spawnSync("tshark", ["--version"]).error;

test.skipIf(!hasTshark)("tshark reads each kind of packet that we send, with good checksums", () => {
  const oddLength = encodePacket(createPacket({ type: PacketType.Data, payload: Uint8Array.of(1, 2, 3) }));
  const packets = [...samplePackets(), oddLength];
  const directory = mkdtempSync(join(tmpdir(), "weir-pcap-"));
  onTestFinished(() => rmSync(directory, { recursive: true }));
  const path = join(directory, "dccp.pcap");
  const records = packets.map((packet, i) => pcapRecord(packet, i % 2 ? "in" : "out", 1.7e15 + i));
  writeFileSync(path, Buffer.concat([pcapHeader(), ...records]));

  const fields = [
    "dccp.type",
    "dccp.seq_raw",
    "dccp.checksum.status",
    "ip.checksum.status",
    "_ws.malformed",
    "_ws.expert",
  ];
  const flags = ["-n", "-r", path, "-o", "ip.check_checksum:TRUE", "-T", "fields", "-E", "separator=|"];
  const { stdout } = spawnSync("tshark", [...flags, ...fields.flatMap((field) => ["-e", field])], {
    encoding: "utf8",
  });
  const expected = packets.map(decodePacket).map(({ type, sequence }) => `${type}|${sequence}|1|1||`);
  expect(stdout.trim().split("\n")).toEqual(expected);
});
