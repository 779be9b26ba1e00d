// Holds the code to its layers, and finds what nothing uses.
import { inParallel, ROOT, shell } from "./workspace.ts";

await inParallel(["depcruise packages apps", "knip"], (command) => shell(command, ROOT));
console.log("The layers hold, with no import cycle and no dead code.");
