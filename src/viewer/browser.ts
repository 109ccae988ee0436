import { chromium, type Browser } from 'playwright-core';
import { findProgram, installCommand } from '../engine/build-tools.js';
import { ScreeError } from '../scene/errors.js';

const names = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];

/** Without a display, and drawing in software. */
export async function launchBrowser(): Promise<Browser> {
  const chosen = process.env.SCREE_BROWSER;
  const executablePath = (chosen ? [chosen] : names).map(findProgram).find(Boolean);
  if (!executablePath) {
    throw new ScreeError(
      `Rendering needs Chromium or Chrome, and there is no ${chosen ?? 'such program'}. Run ${installCommand(['chromium'])}, ` +
        'or name yours in SCREE_BROWSER.',
    );
  }
  const args = [
    '--use-angle=swiftshader',
    '--enable-unsafe-swiftshader',
    '--disable-quic',
    '--disable-background-networking',
  ];
  try {
    // Chromium's sandbox does not start as root.
    return await chromium.launch({ executablePath, args, chromiumSandbox: process.getuid?.() !== 0 });
  } catch (cause) {
    throw new ScreeError(
      `${executablePath} does not start. Try it with --headless, or name another in SCREE_BROWSER.\n${(cause as Error).message}`,
      { cause },
    );
  }
}
