import { spawnSync } from 'node:child_process'
import { bin, quietEnv, root } from '../../scripts/tools.js'

/** What the type checker says of these files, as a strict user's project would check them. */
export function typeErrors(files, { cwd = root, flags = [] } = {}) {
  const strict = [
    '--ignoreConfig',
    '--noEmit',
    '--strict',
    '--noUncheckedIndexedAccess',
    '--skipLibCheck',
  ]
  const modern = ['--target', 'es2024', '--module', 'preserve', '--allowImportingTsExtensions']
  const { status, stdout, stderr } = spawnSync(
    bin('tsc'),
    [...strict, ...modern, ...flags, ...files],
    { cwd, env: quietEnv, encoding: 'utf8' },
  )
  return status === 0 ? '' : `${stdout}${stderr}` || `tsc ended with ${status}`
}
