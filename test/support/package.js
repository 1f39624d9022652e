// The package as a user gets it.
import { execFileSync } from 'node:child_process'
import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { quietEnv, root } from '../../scripts/tools.js'

/** Without what npm adds for this project's scripts, which a user's shell does not have. */
export const plainEnv = Object.fromEntries(
  Object.entries(quietEnv).filter(([name]) => !/^npm_(?!config_registry)/.test(name)),
)

export const run = (cwd, command, args, env = plainEnv) =>
  execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' })

/** Packs the build that is there, since other tests are reading it. Gives the tarball's path. */
export function packInto(folder) {
  for (const file of ['dist', 'docs', 'package.json', 'README.md', 'LICENSE']) {
    cpSync(join(root, file), join(folder, file), { recursive: true })
  }
  run(folder, 'npm', ['pkg', 'delete', 'scripts.prepare'])
  return join(folder, run(folder, 'npm', ['pack', '--silent']).trim())
}
