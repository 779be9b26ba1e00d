export { launchChromium, launchFirefox, missing, openPage } from "./browser.ts";
export { buildPages, ROOT } from "./build.ts";
export { addPlayer, expectChangingPicture, expectSound, readPlayer, waitForPlayer } from "./player.ts";
export { type RunningWeir, startWeir } from "./weir-command.ts";
