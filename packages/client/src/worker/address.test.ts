import { afterEach, expect, test, vi } from "vitest";
import { parseAddress } from "./address.ts";

afterEach(() => vi.unstubAllGlobals());

test.each([
  ["https://live.example.com/lobby", "https://live.example.com", "lobby"],
  [" HTTPS://Live.Example.com:443/Lobby/?x=1#y\n", "https://live.example.com", "Lobby"],
  ["http://[::1]:4433/a%2Db", "http://[::1]:4433", "a-b"],
  ["/lobby", "https://page.example.com", "lobby"],
  ["lobby", "https://page.example.com", "lobby"],
  ["//other.example.com/100%", "https://other.example.com", "100%"],
])("reads %j", (address, server, name) => {
  vi.stubGlobal("document", { baseURI: "https://page.example.com/talks/today.html" });
  expect(parseAddress(address)).toEqual({ server, name });
});

test.each([
  ["/lobby", /must be a URL/],
  ["wss://example.com/lobby", /must be a URL/],
  ["localhost:4433/lobby", /must be a URL/],
  ["https://example.com/?token=secret", /needs a name, as in https:\/\/example.com\/live$/],
])("says what is wrong with %j", (address, cause) => {
  expect(() => parseAddress(address)).toThrow(cause);
});
