import { createServer, type ServerOptions } from "@weir/server";
import { SyntheticEncoder, type SyntheticOptions } from "../../support/synthetic-encoder.ts";
import { expose } from "./process.ts";
import { usage } from "./usage.ts";

const api = {
  ...usage,
  async listen(stream: SyntheticOptions, { engine, limits }: ServerOptions = {}): Promise<string> {
    const server = await createServer({
      host: "127.0.0.1",
      port: 0,
      engine,
      limits: { maxConnectionsPerAddress: 2000, ...limits },
    });
    SyntheticEncoder.feeding(server.broadcast("live"), stream);
    return server.url;
  },
};
expose(api);
export type WeirServer = typeof api;
