import { execFileSync } from "node:child_process";
import { createHash, X509Certificate } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { getCACertificates, setDefaultCACertificates } from "node:tls";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { World } from "../testing/world.ts";
import { clientTls, nodeCrypto, serverContext } from "./crypto.ts";
import { loadEngine } from "./index.ts";

const directory = mkdtempSync(join(tmpdir(), "weir-test-"));
afterAll(() => rmSync(directory, { recursive: true }));

const KEYS = { ecdsa: ["ec", "-pkeyopt", "ec_paramgen_curve:P-256"], rsa: ["rsa:2048"] };

function issue(name, kind, issuer) {
  const signer = issuer ? ["-CA", `${issuer}.pem`, "-CAkey", `${issuer}.key`] : [];
  const subject = ["-subj", `/CN=${name}`, "-addext", "subjectAltName=DNS:weir.test,IP:127.0.0.1"];
  const files = ["-nodes", "-keyout", `${name}.key`, "-out", `${name}.pem`];
  execFileSync("openssl", ["req", "-x509", "-newkey", ...KEYS[kind], ...subject, ...signer, ...files], {
    cwd: directory,
    stdio: "ignore",
  });
  const [cert, key] = ["pem", "key"].map((ending) =>
    readFileSync(join(directory, `${name}.${ending}`), "utf8"),
  );
  return { cert, key, pin: createHash("sha256").update(new X509Certificate(cert).raw).digest() };
}

function serving(identity, suites) {
  const context = serverContext(identity, suites);
  onTestFinished(() => context.free());
  return new World({
    crypto: nodeCrypto,
    tls: (parameters) => context.begin(parameters),
    aeadLimits: { confidentiality: 60, integrity: 9 },
  });
}

function hasOpenssl() {
  try {
    return Boolean(execFileSync("openssl", ["version"]));
  } catch {
    return false;
  }
}

test("the engine passes its self-test here", async () => {
  expect(await loadEngine()).toHaveProperty("serve");
});

describe.skipIf(!hasOpenssl())("real TLS", () => {
  test.each(["TLS_AES_128_GCM_SHA256", "TLS_AES_256_GCM_SHA384", "TLS_CHACHA20_POLY1305_SHA256"])(
    "%s opens a session in two round trips, and carries data across key updates",
    (suite) => {
      const identity = issue("self", "ecdsa");
      const world = serving(identity, suite);
      const { client, near, far } = world.connect({ tls: clientTls("127.0.0.1", [identity.pin]) });
      expect(client.openedAt).toBe(200_000);
      for (let index = 0; index < 200; index++, world.run(0.02))
        far.carrier.sendDatagram(Uint8Array.of(index));
      world.run(1);
      expect(near.datagrams.map(([index]) => index)).toEqual([...Array(200).keys()]);
    },
  );

  test.each(["ecdsa", "rsa"])("an %s chain is trusted by its root, for its own names alone", (kind) => {
    const [root, middle, leaf] = [
      issue("root", kind),
      issue("middle", kind, "root"),
      issue("leaf", kind, "middle"),
    ];
    const world = serving({ cert: leaf.cert + middle.cert, key: leaf.key });
    const connect = (host) => world.connect({ tls: clientTls(host, []) });
    const before = getCACertificates();
    onTestFinished(() => setDefaultCACertificates(before));
    expect(() => connect("weir.test")).toThrow("certificate verify failed");
    setDefaultCACertificates([root.cert]);
    for (const host of ["weir.test", "127.0.0.1"]) expect(connect(host).far.cause).toBeUndefined();
    for (const host of ["other.test", "127.0.0.2"])
      expect(() => connect(host)).toThrow("certificate verify failed");
  });

  test("a server that is not the one pinned never sees the request", () => {
    const world = serving(issue("self", "ecdsa"));
    expect(() => world.connect({ tls: clientTls("127.0.0.1", [new Uint8Array(32)]) })).toThrow(
      "not the one expected",
    );
    world.run(1);
    expect(world.requests).toEqual([]);
  });

  test("a key that is not the certificate's is refused", () => {
    expect(() => serverContext({ cert: issue("a", "ecdsa").cert, key: issue("b", "ecdsa").key })).toThrow(
      "cannot use a key",
    );
  });

  test.each([
    ["another protocol", "\x00\x03\x02h3", "\x00\x03\x02h2", "0x178"],
    ["no protocol", "\x00\x10\x00\x05\x00\x03\x02h3", "\x7a\x7a\x00\x05\x00\x03\x02h3", "0x178"],
    ["no transport parameters", "\x00\x39\x00", "\x7a\x7a\x00", "0x16d"],
  ])("a ClientHello with %s is refused with the right alert", (_, from, to, code) => {
    const identity = issue("self", "ecdsa");
    const tls = (parameters) => {
      const handshake = clientTls("127.0.0.1", [identity.pin])(parameters);
      const edit = ({ bytes, ...event }) => ({
        ...event,
        bytes: Buffer.from(Buffer.from(bytes).toString("latin1").replace(from, to), "latin1"),
      });
      return {
        advance: (message) => (message ? [] : handshake.advance().map(edit)),
        free: () => handshake.free(),
      };
    };
    expect(() => serving(identity).connect({ tls })).toThrow(code);
  });
});
