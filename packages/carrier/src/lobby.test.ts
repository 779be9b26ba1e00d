import { expect, test } from "vitest";
import { Lobby } from "./lobby.ts";

test("a flood from a few networks ousts only its own, oldest first", () => {
  const lobby = new Lobby(8);
  lobby.enter("honest", "192.0.2.1");
  const ousted = Array.from({ length: 100 }, (_, index) =>
    lobby.enter(index, `2001:db8:${index % 3}::${index}`),
  );
  expect(ousted.slice(0, 8)).toEqual([...Array(7).fill(undefined), 0]);
  expect(ousted).not.toContain("honest");
  expect(lobby.size).toBe(8);
  lobby.leave("honest");
  expect(lobby.enter("next", "192.0.2.2")).toBeUndefined();
});
