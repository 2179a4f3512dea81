import { homedir } from "node:os";
import { join } from "node:path";
import { type Browser, chromium } from "playwright-core";
import { findOrInstall } from "../../scripts/find-or-install.js";

export { findOrInstall };

/** Where suites keep what they download, so that every clone shares it. */
export const cacheDirectory = join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "wirelock");

/** Starts a headless Chromium that makes no connections of its own. */
export function launchChromium(): Promise<Browser> {
  const executablePath = findOrInstall({
    commands: ["chromium", "chromium-browser", "google-chrome"],
    debianPackages: ["chromium", "fonts-dejavu-core"],
    variable: "CHROMIUM_PATH",
  });
  const disabled = ["gpu", "quic", "background-networking", "component-update", "sync"];
  return chromium.launch({ executablePath, args: disabled.map((feature) => `--disable-${feature}`) });
}
