import { hostParts } from "../worker/host.ts";
import { PublishPart } from "./publish-part.ts";

hostParts({ publish: (host) => new PublishPart(host) });
