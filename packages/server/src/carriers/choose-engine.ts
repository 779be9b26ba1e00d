import { messageOf, WeirError } from "@weir/session";
import type { Logger } from "../log.ts";
import type { Engine } from "./engine.ts";
import { loadFailsEngine } from "./engine-fails.ts";
import { loadRwebtransportEngine } from "./engine-rwebtransport.ts";
import { loadWeirEngine } from "./engine-weir.ts";

export const ENGINES = ["default", "rwebtransport", "fails"] as const;
export type EngineName = (typeof ENGINES)[number];

/** The default is Weir's own engine, and rwebtransport where that cannot start. */
export async function chooseEngine(name: EngineName, log: Logger): Promise<Engine> {
  if (!ENGINES.includes(name)) {
    const names = ENGINES.map((one) => `"${one}"`).join(", ");
    throw new WeirError("unsupported", `the engine must be one of ${names}, not ${JSON.stringify(name)}`);
  }
  if (name === "fails") return loadFailsEngine();
  if (name === "rwebtransport") return loadRwebtransportEngine();
  try {
    return await loadWeirEngine();
  } catch (error) {
    const cause = `Weir's own WebTransport engine cannot start (${messageOf(error)})`;
    const fallback = await loadRwebtransportEngine().catch((second) => {
      throw new WeirError("unsupported", `${cause}, and ${messageOf(second)}`);
    });
    log.warn({}, `${cause}; using rwebtransport`);
    return fallback;
  }
}
