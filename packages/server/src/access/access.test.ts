import { WeirError } from "@weir/session";
import { SignJWT, UnsecuredJWT } from "jose";
import { expect, test } from "vitest";
import { recordingLog } from "../testing/fakes.ts";
import { Access, type AccessOptions } from "./access.ts";
import { ACTIONS, createToken, keyFrom } from "./token.ts";

const secret = "s".repeat(32);

async function allowed(options: AccessOptions, loopback: boolean, token?: string, name = "live") {
  const access = new Access(options, recordingLog());
  const results = await Promise.allSettled(
    ACTIONS.map((action) => access.check({ [action]: name }, { token, address: "192.0.2.1", loopback })),
  );
  return ACTIONS.filter((_, index) => results[index]?.status === "fulfilled").join();
}

test.each<[AccessOptions, boolean, string]>([
  [{}, true, "watch,publish,join"],
  [{}, false, "watch,join"],
  [{ secret }, true, ""],
  [{ secret, open: ["watch"] }, false, "watch"],
  [{ open: ["publish"] }, false, "publish"],
  [{ authorize: ({ action }) => action !== "join" }, false, "watch,publish"],
  [{ secret, authorize: () => true }, true, ""],
  [{ authorize: () => "yes" as never }, true, ""],
])("with %o, loopback %s, a client with no token may do: %s", async (options, loopback, actions) => {
  expect(await allowed(options, loopback)).toBe(actions);
});

test("a token covers its actions and names, and the hook may narrow that", async () => {
  const token = await createToken({ secret, watch: "*", publish: ["team-*"], join: "live", subject: "bot" });
  expect(await allowed({ secret }, false, token, "live")).toBe("watch,join");
  expect(await allowed({ secret }, false, token, "live2")).toBe("watch");
  expect(await allowed({ secret }, false, token, "team-a")).toBe("watch,publish");
  expect(await allowed({ secret, authorize: ({ claims }) => claims?.sub !== "bot" }, false, token)).toBe("");
});

test("every action of a hello must be allowed", async () => {
  const credentials = { token: await createToken({ secret, watch: "a" }), address: "::1", loopback: true };
  const access = new Access({ secret }, recordingLog());
  await expect(access.check({ watch: "a", publish: "a" }, credentials)).rejects.toThrow("publish");
});

test("a bad token is refused with the cause", async () => {
  const sign = (claims: object, alg = "HS256") =>
    new SignJWT({ watch: "live", ...claims }).setProtectedHeader({ alg }).sign(keyFrom(secret));
  const exp = Date.now() / 1000 + 60;
  const cases = {
    "has expired": await sign({ exp: 1 }),
    'has no valid "exp" claim': await sign({}),
    "is not valid yet": await sign({ exp, nbf: exp }),
    "was not signed with": await createToken({ secret: "x".repeat(32), watch: "live" }),
    "is not a JWT": new UnsecuredJWT({ watch: "live", exp }).encode(),
    HS256: await sign({ exp }, "HS512"),
    "does not allow": await sign({ exp, watch: [{}, 7, null] }),
  };
  const access = new Access({ secret }, recordingLog());
  for (const [cause, token] of Object.entries(cases)) {
    await expect(access.check({ watch: "live" }, { token, address: "::1", loopback: true })).rejects.toThrow(
      cause,
    );
  }
});

test("what the hook throws is logged without the token, and only a WeirError reaches the client", async () => {
  const log = recordingLog();
  const check = (error: Error) =>
    new Access({ authorize: () => Promise.reject(error) }, log).check(
      { watch: "live" },
      { token: "t0k3n", address: "::1", loopback: true },
    );
  await expect(check(new Error("no row for t0k3n"))).rejects.toThrow("the server's access check failed");
  await expect(check(new WeirError("limit", "sold out"))).rejects.toMatchObject({ code: "limit" });
  expect(log.lines).toEqual([expect.stringContaining("no row for [token]")]);
});

test("a weak secret, a bad name and an empty token are not signed", async () => {
  await expect(createToken({ secret: "short", watch: "a" })).rejects.toThrow("32 bytes");
  await expect(createToken({ secret, watch: "a*b" })).rejects.toThrow("is not a name");
  await expect(createToken({ secret })).rejects.toThrow("needs something");
});
