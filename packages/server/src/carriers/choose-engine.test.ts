import { expect, test, vi } from "vitest";
import { chooseEngine } from "./choose-engine.ts";
import { loadRwebtransportEngine } from "./engine-rwebtransport.ts";

vi.mock("@fails-components/webtransport-transport-http3-quiche", () => {
  throw new Error("no binary");
});

test("the fails engine without its addon says what to install", async () => {
  await expect(chooseEngine("fails", console)).rejects.toThrow(
    "npm install @fails-components/webtransport-transport-http3-quiche",
  );
});

test("rwebtransport on a Node that it has no binary for says so", async () => {
  await expect(loadRwebtransportEngine("22.20.0")).rejects.toThrow(
    "needs Node 24 or 26; this is Node 22.20.0",
  );
});
