import { hostParts } from "../worker/host.ts";
import { Publisher } from "./publish-part.ts";

hostParts({ publish: (host) => new Publisher(host) });
