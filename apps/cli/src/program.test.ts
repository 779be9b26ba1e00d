import { expect, onTestFinished, test, vi } from "vitest";
import { run } from "./program.ts";
import { runServer } from "./serving/run.ts";

vi.mock("./serving/run.ts", () => ({ runServer: vi.fn() }));

/** Rejects with what the command would print. */
async function weir(line: string, environment = {}) {
  for (const [name, value] of Object.entries(environment)) vi.stubEnv(name, value);
  const printed = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  vi.spyOn(process, "exit").mockImplementation(() => {
    throw new Error(String(printed.mock.lastCall));
  });
  onTestFinished(() => void vi.unstubAllEnvs().restoreAllMocks());
  await run(line.split(" "));
}

test.each([
  ["serve --port 1 --port 2", "--port is given twice"],
  ["serve --webrtc-ports 1-2 --webrtc-ports 3-4", "--webrtc-ports is given twice"],
  ["sim --mbps 0:1 --mbps 0:2", "--mbps is given twice"],
  ["serve --input a.mp4 --input b.mp4", 'two inputs are named "live"'],
  ["serve --input door=a.mp4 --name yard", "--name does nothing"],
  ["serve --input rtsp://127.0.0.1/a --loop", "--loop needs --input with a file"],
  ["serve --input a.mp4 --input-ca a.pem", "--input-ca needs"],
  ["serve --input a.mp4 --on-demand", "--on-demand needs"],
  ["serve --max-height 360", "--max-height needs --input"],
  ["demo --copy", "--copy needs --input"],
  ["serve --max-capture-bytes 1", "needs --pcap"],
  ["sim --burst 3", "--burst needs --loss"],
  ["link --target 1 --pause-every 3", "--pause-every needs --pause"],
])("weir %s is refused", (line, cause) => expect(weir(line)).rejects.toThrow(cause));

test.each([
  "SECRET",
  "SECRET_FILE",
  "METRICS_TOKEN",
  "WEBHOOK_SECRET",
  "AUDIENCE",
  "ORIGINS",
  "OPEN",
  "CERT",
  "KEY",
  "CLOSE_ON_EXPIRY",
])("an empty WEIR_%s starts no server", (name) =>
  expect(weir("serve", { [`WEIR_${name}`]: "" })).rejects.toThrow(`WEIR_${name} is empty`),
);

test("lists add up, and a variable that is overridden, empty or of no use here is let off", async () => {
  const environment = { WEIR_SECRET: "", WEIR_PORT: "1", WEIR_NATS: "", WEIR_MAX_HEIGHT: "360" };
  await weir("serve --secret-file s --port 2 --open watch --open join", environment);
  expect(vi.mocked(runServer).mock.lastCall[0]).toMatchObject({ port: 2, open: ["watch", "join"] });
});

test.each([
  ["WEIR_SECERT", "WEIR_SECRET"],
  ["WEIR_SECRETFILE", "WEIR_SECRET_FILE"],
  ["weir_secret", "WEIR_SECRET"],
  ["WEIR_JWT_SECRET", "WEIR_SECRET"],
  ["WEIR_ORIGIN", "WEIR_ORIGINS"],
  ["WEIR_DELAY_MS", "WEIR_DELAY"],
  ["WEIR_WEBRTC", "WEIR_NO_WEBRTC"],
])("%s starts no server, and is taken for %s", (name, meant) =>
  expect(weir("serve", { [name]: "1" })).rejects.toThrow(`${name} is not a setting: did you mean ${meant}?`),
);

test("a variable like no flag is reported, unless it is another command's or Kubernetes's", async () => {
  const printed = vi.spyOn(console, "error").mockReturnValue();
  await weir("serve", {
    ...{ WEIR_VERSION: "1", WEIR_VIEWERS: "5", WEIR_SERVICE_HOST: "10.0.0.1" },
    ...{ WEIR_EDGE_PORT: "tcp://10.0.0.1:443", WEIR_EDGE_PORT_443_TCP_PORT: "443" },
  });
  expect(printed.mock.calls).toEqual([["weir: WEIR_VERSION is not a setting, and has no effect"]]);
});
