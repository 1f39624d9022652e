#!/usr/bin/env node
// The entry point of the `preroute` command. It parses the arguments, runs a subcommand from the
// table below, and exits with its status. Start at a subcommand's `run…` function to follow it.
// Each subcommand is NAME/command.ts. They load a site through site/.
import { readFileSync } from 'node:fs'
import process from 'node:process'
import { runBuild } from './build/command.ts'
import { runCheck } from './check/command.ts'
import { CommandError, describeError, fail } from './errors.ts'
import { runExplain } from './explain/command.ts'
import { HELP } from './help.ts'
import { runInit } from './init/command.ts'
import { type Flags, parseCommandLine } from './options.ts'
import { runServe } from './serve/command.ts'
import { print, printNote, red } from './terminal.ts'
import { runVerify } from './verify/command.ts'

interface Command {
  /** The name of the argument that must come before PATH, if there is one. */
  requiredArgument?: string
  /** Whether that argument may be given several times. */
  isRepeatable?: boolean
  /** The flags that take the place of that argument. */
  replacingFlags?: (keyof Flags)[]
  /** The flags that it takes besides SITE_FLAGS. */
  flags: (keyof Flags)[]
  /** Returns the exit status. */
  run(flags: Flags, ...args: string[]): Promise<number>
}

/** The flags that describe the site. Every subcommand takes them, unless it loads no site. */
const SITE_FLAGS: (keyof Flags)[] = ['files', 'dialect', 'columns', 'config', 'app']

const COMMANDS = new Map<string, Command>([
  ['init', { flags: ['target'], run: runInit }],
  ['build', { flags: ['json', 'accept', 'target'], run: runBuild }],
  ['check', { flags: ['json', 'accept'], run: runCheck }],
  ['explain', { requiredArgument: 'URL', flags: ['json', 'method', 'header'], run: runExplain }],
  [
    'verify',
    {
      requiredArgument: 'LIST',
      isRepeatable: true,
      replacingFlags: ['since', 'links'],
      flags: [
        'json',
        'html',
        'host',
        'max-hops',
        'all',
        'encoding',
        'since',
        'links',
        'gone',
        'suggest',
        'origin',
        'concurrency',
        'timeout',
      ],
      run: runVerify,
    },
  ],
  ['serve', { flags: ['port'], run: runServe }],
])

const ERROR_STATUS = 2

async function main(argv: string[]): Promise<number> {
  const { flags, positionals } = parseCommandLine(argv)
  const [name, ...args] = positionals
  if (flags.version) {
    // The command runs as dist/cli.js, so this is the package's own package.json.
    print(JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8')).version)
    return 0
  }
  if (flags.help || name === 'help') {
    for (const line of HELP.split('\n')) print(line)
    return 0
  }
  if (name === undefined) {
    for (const line of HELP.split('\n')) printNote(line)
    return ERROR_STATUS
  }
  const command =
    COMMANDS.get(name) ??
    fail(`There is no command "${name}". Use one of ${[...COMMANDS.keys()].join(', ')}`)
  checkArguments(name, command, flags, args)
  for (const flag of Object.keys(flags) as (keyof Flags)[]) {
    if (!SITE_FLAGS.includes(flag) && !command.flags.includes(flag)) {
      fail(`${name} takes no --${flag}. See preroute --help`)
    }
  }
  return command.run(flags, ...args)
}

function checkArguments(name: string, command: Command, flags: Flags, args: string[]): void {
  const replacingFlag = command.replacingFlags?.find((flag) => flags[flag])
  const requiredArgument = replacingFlag ? undefined : command.requiredArgument
  const usage = replacingFlag
    ? `preroute ${name} [PATH], because --${replacingFlag} takes the place of ${command.requiredArgument}`
    : `preroute ${name} ${requiredArgument ? `${requiredArgument} ` : ''}[PATH]`
  if (requiredArgument && args.length === 0) {
    fail(`The ${requiredArgument} is missing. Write ${usage}`)
  }
  if (requiredArgument && command.isRepeatable) return
  const maxCount = requiredArgument ? 2 : 1
  if (args.length > maxCount) fail(`"${args[maxCount]}" is one argument too many. Write ${usage}`)
}

/** Prints an error that stopped the command, and returns the exit status. */
function reportError(error: unknown): number {
  const text =
    error instanceof CommandError
      ? error.message
      : `This is a bug in preroute itself: ${Object(error).stack ?? error}`
  for (const [index, line] of text.split('\n').entries()) {
    printNote(red(index === 0 ? 'error: ' : '     | '), line)
  }
  return ERROR_STATUS
}

const flush = (stream: NodeJS.WriteStream): Promise<unknown> =>
  new Promise((resolve) => stream.write('', resolve))

// A reader such as `head` may close the pipe early, which is not an error.
process.stdout.on('error', () => {})
// A Promise that the user's app leaves rejected must not crash the command.
process.on('unhandledRejection', (reason) =>
  console.error(`Unhandled rejection: ${describeError(reason)}`),
)
const status = await main(process.argv.slice(2)).catch(reportError)
// The app may have left a timer running, so the process is ended here, once its output is written.
await Promise.all([flush(process.stdout), flush(process.stderr)])
process.exit(status)
