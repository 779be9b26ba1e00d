import { hostParts } from "../worker/host.ts";
import { watchPart } from "./watch-part.ts";

hostParts({ watch: watchPart });
