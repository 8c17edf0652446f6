// The built page, in headless Chromium.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { serve } from "../tools/server.js";

const FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"];

function findChromium() {
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const paths = process.env.PATH.split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)));
  const path = process.env.CHROMIUM ?? paths.find((it) => existsSync(it));
  if (!path) throw new Error("Chromium is not on PATH; install it, or set CHROMIUM to where it is");
  return path;
}

export async function launch() {
  const browser = await chromium.launch({ executablePath: findChromium(), args: FLAGS });
  const { server, url } = await serve(0);
  const close = async () => {
    await browser.close();
    server.close();
  };
  return { browser, url, close };
}

/** Waits until the open view is that of the present text. */
export const settled = (page) => page.locator('#view[aria-busy="false"]').waitFor();
