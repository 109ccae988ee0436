import module from 'node:module';
import { codeRoot } from '../engine/package-root.js';

/** The hooks that Node 22.15 and later run in the calling thread. */
interface InThreadHooks {
  registerHooks?: (hooks: { resolve: unknown; load: unknown }) => unknown;
}

/** Teaches `import` to load the script at `scriptUrl`, and the TypeScript files that it imports. */
export async function installScriptHooks(scriptUrl: string): Promise<void> {
  process.setSourceMapsEnabled(true);
  const { registerHooks } = module as InThreadHooks;
  if (registerHooks) {
    const { initialize, resolve, load } = await import('./script-hooks.js');
    initialize(scriptUrl);
    registerHooks({ resolve, load });
  } else {
    // Each import after this is a round trip to the hooks' thread.
    await import('../index.js');
    module.register('./src/cli/script-hooks.js', codeRoot.href, { data: scriptUrl });
  }
}
